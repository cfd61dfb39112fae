import { Atom, type Reference, type Term } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { OpenPort } from '../ports/port.ts';
import { NumberedTable } from '../state/containers.ts';
import { Versioned } from '../state/history.ts';
import { CLOCK_SERVICE, NANOSECONDS_PER_MILLISECOND } from '../time.ts';
import type { Process } from './process.ts';
import { referenceKey } from './references.ts';

/** The end of time for ERTS, in milliseconds. */
const LONGEST_TIMER = 9_223_372_035_303;

export const isTimerLength = (term: Term): term is number =>
  typeof term === 'number' && term >= 0 && term <= LONGEST_TIMER;

export interface Timer {
  /** In milliseconds of monotonic time. */
  readonly deadline: number;
  /** Timers with one deadline fire in the order in which they were started. */
  readonly sequence: number;
  /** A process, a port whose driver waits, or a registered name that is looked up when the timer fires. */
  readonly receiver: Process | OpenPort | Atom;
  /** The key of its reference and its message, unless it is the timer of a `receive`. */
  readonly key: number;
  readonly message: Term | undefined;
}

const isEarlier = (left: Timer, right: Timer): boolean =>
  left.deadline < right.deadline || (left.deadline === right.deadline && left.sequence < right.sequence);

/** A binary heap. A stopped timer stays in it until it reaches the top or too many have gathered. */
export class Timers extends Versioned {
  private heap: Timer[] = [];
  private stoppedCount = 0;
  private startedCount = 0;
  private readonly byReference: NumberedTable<Timer>;

  constructor(private readonly node: Node) {
    super(node.history);
    this.byReference = new NumberedTable(node.history);
  }

  /** When the next timer is due, in nanoseconds on the host's clock. */
  get nextDeadline(): number | undefined {
    const timer = this.earliest();
    return timer && timer.deadline * NANOSECONDS_PER_MILLISECOND;
  }

  /** A timer never fires early, so the present millisecond does not count. */
  deadlineAfter(milliseconds: number): number {
    const now = this.node.host.clock.now() / NANOSECONDS_PER_MILLISECOND;
    return milliseconds === 0 ? Math.floor(now) : Math.ceil(now) + milliseconds;
  }

  startReceiveTimer(process: Process, milliseconds: number): Timer {
    return this.add(this.deadlineAfter(milliseconds), process, -1, undefined);
  }

  startMessageTimer(reference: Reference, deadline: number, receiver: Process | OpenPort | Atom, message: Term): void {
    const key = referenceKey(reference, this.node.origin);
    this.byReference.set(key, this.add(deadline, receiver, key, message));
  }

  /** A timer to a process ends with that process. */
  find(reference: Reference): Timer | undefined {
    const timer = this.byReference.get(referenceKey(reference, this.node.origin));
    return timer !== undefined && (timer.receiver instanceof Atom || timer.receiver.isAlive) ? timer : undefined;
  }

  cancel(timer: Timer): void {
    this.byReference.delete(timer.key);
    this.noteStopped(timer);
  }

  noteStopped(timer: Timer): void {
    this.willChange();
    // A call that is answered at once stops the very timer that was started last.
    if (this.heap[this.heap.length - 1] === timer) {
      this.heap.pop();
    } else if (++this.stoppedCount > 64 && this.stoppedCount * 2 > this.heap.length) {
      // A sorted array is a heap.
      this.heap = this.heap
        .filter((other) => this.isPending(other))
        .sort((left, right) => (isEarlier(left, right) ? -1 : 1));
      this.stoppedCount = 0;
    }
  }

  pending(): Timer[] {
    return this.heap.filter((timer) => this.isPending(timer));
  }

  /** Frees the timers whose receivers have ended, which would otherwise stay until they are due. */
  dropOrphans(): void {
    for (const timer of this.pending()) {
      if (timer.message !== undefined && !(timer.receiver instanceof Atom || timer.receiver.isAlive))
        this.cancel(timer);
    }
  }

  fireDue(): void {
    if (this.heap.length === 0) return;
    const now = this.node.host.clock.now() / NANOSECONDS_PER_MILLISECOND;
    while (this.heap.length > 0 && this.heap[0].deadline <= now) {
      const timer = this.removeTop();
      if (this.isPending(timer)) this.fire(timer);
    }
  }

  override snapshot(): object {
    return { ...this, heap: this.heap.slice() };
  }

  private fire({ receiver, key, message }: Timer): void {
    if (message === undefined) {
      (receiver as Process).timeOut();
      return;
    }
    this.byReference.delete(key);
    const found = receiver instanceof Atom ? this.node.processes.whereis(receiver) : receiver;
    if (found !== undefined && 'driver' in found) found.timeOut(message as number);
    else found?.deliver(message, false, CLOCK_SERVICE);
  }

  private isPending(timer: Timer): boolean {
    return timer.message === undefined
      ? (timer.receiver as Process).timer === timer
      : this.byReference.get(timer.key) === timer;
  }

  private earliest(): Timer | undefined {
    while (this.heap.length > 0 && !this.isPending(this.heap[0])) this.removeTop();
    return this.heap[0];
  }

  private add(deadline: number, receiver: Process | OpenPort | Atom, key: number, message: Term | undefined): Timer {
    this.willChange();
    const timer: Timer = { deadline, sequence: this.startedCount++, receiver, key, message };
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && isEarlier(timer, heap[(at - 1) >> 1]); at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = timer;
    return timer;
  }

  private removeTop(): Timer {
    this.willChange();
    const { heap } = this;
    const top = heap[0];
    const last = heap.pop() as Timer;
    if (last === top) return top;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && isEarlier(heap[child + 1], heap[child])) child++;
      if (!isEarlier(heap[child], last)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = last;
    return top;
  }
}
