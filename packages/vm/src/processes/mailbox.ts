import type { Term } from '@beamscope/term';
import { Versioned } from '../state/history.ts';

/** No message that had arrived before the reference was made can hold it. */
interface Marker {
  readonly reference: Term;
  readonly receivedBefore: number;
  readonly older: Marker | undefined;
}

const MOST_MARKERS = 8;
/** Taken messages leave a gap at the front, which is closed once it is this long and half the queue. */
const SMALLEST_GAP_TO_CLOSE = 64;

export class Mailbox extends Versioned {
  /** How many messages have ever arrived. */
  receivedCount = 0;
  private readonly queue: (Term | undefined)[] = [];
  private first = 0;
  /** The next message that the present `receive` will look at. */
  private next = 0;
  /** How many messages at the front came with priority. */
  private priorityCount = 0;
  private markers: Marker | undefined = undefined;

  get length(): number {
    return this.queue.length - this.first;
  }

  messages(): Term[] {
    return this.queue.slice(this.first) as Term[];
  }

  add(message: Term): void {
    this.willChange();
    this.queue.push(message);
    this.receivedCount++;
  }

  /** It goes after the other priority messages, and before the rest. A `receive` under way looks again. */
  addWithPriority(message: Term): void {
    this.willChange();
    const at = this.first + this.priorityCount++;
    this.queue.splice(at, 0, message);
    this.next = Math.min(this.next, at);
    this.receivedCount++;
  }

  peek(): Term | undefined {
    return this.next < this.queue.length ? this.queue[this.next] : undefined;
  }

  skip(): void {
    this.willChange();
    this.next++;
  }

  /** Removes the message that `peek` gives, and ends the `receive`. */
  take(): void {
    this.willChange();
    this.removeAt(this.next);
    this.next = this.first;
  }

  rewind(): void {
    this.willChange();
    this.next = this.first;
  }

  /** Removes the first message that satisfies the test, among those since `reference` was made if it has a marker. */
  flush(reference: Term, matches: (message: Term) => boolean): boolean {
    for (let at = this.startFor(reference); at < this.queue.length; at++) {
      if (!matches(this.queue[at] as Term)) continue;
      this.willChange();
      this.removeAt(at);
      this.next = this.first;
      return true;
    }
    return false;
  }

  bindMarker(receivedBefore: number, reference: Term): void {
    // With nothing to pass over, a marker would only cost time.
    if (this.length === 0) return;
    this.willChange();
    this.markers = {
      reference,
      receivedBefore,
      older: countMarkers(this.markers) < MOST_MARKERS ? this.markers : undefined,
    };
  }

  useMarker(reference: Term): void {
    if (this.markers === undefined) return;
    this.willChange();
    this.next = this.startFor(reference);
  }

  clearMarker(reference: Term): void {
    if (this.markers?.reference !== reference) return;
    this.willChange();
    this.markers = this.markers.older;
  }

  override snapshot(): object {
    return { ...this, queue: this.queue.slice() };
  }

  /** If later messages have been taken, this is a little early, which does no harm. */
  private startFor(reference: Term): number {
    let marker = this.markers;
    while (marker !== undefined && marker.reference !== reference) marker = marker.older;
    if (marker === undefined || this.priorityCount > 0) return this.first;
    return Math.max(this.first, this.queue.length - (this.receivedCount - marker.receivedBefore));
  }

  private removeAt(at: number): void {
    const { queue } = this;
    if (at < this.first + this.priorityCount) this.priorityCount--;
    if (at === queue.length - 1) queue.pop();
    else if (at === this.first) queue[this.first++] = undefined;
    else queue.splice(at, 1);
    if (this.first >= SMALLEST_GAP_TO_CLOSE && this.first * 2 >= queue.length) {
      queue.splice(0, this.first);
      this.first = 0;
    }
  }
}

const countMarkers = (marker: Marker | undefined): number =>
  marker === undefined ? 0 : 1 + countMarkers(marker.older);
