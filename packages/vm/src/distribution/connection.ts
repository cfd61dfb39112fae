import { type Atom, atom, EncodingTooLarge, encodeTerm, type Term, TRUE } from '@beamscope/term';
import { chargeReductions } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import type { OpenPort } from '../ports/port.ts';
import { hold, release } from '../processes/holding.ts';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import { type EncodedSignal, FrameReader, framesOf } from './frames.ts';
import { RemoteLinks } from './links.ts';
import { RemoteMonitors } from './monitors.ts';
import { Capability, hasCapability } from './protocol.ts';
import { SpawnRequests } from './spawn-requests.ts';

/** `dist_buf_busy_limit`. */
const BUSY_LIMIT = 1_048_576;
const BYTES_PER_REDUCTION = 32;
const NO_PAYLOAD = new Uint8Array(0);
const ASYNC_DIST = atom('async_dist');

interface EarlySignal extends EncodedSignal {
  readonly needs: Capability | undefined;
}

/** One attempt to reach another node, from the first signal for it until it is lost. It is never used again. */
export class Connection extends Versioned {
  state: 'pending' | 'up' | 'closed' = 'pending';
  /** What the two nodes agreed on. */
  flags = 0;
  /** Which incarnation of the other node it reached. */
  creation = 0;
  /** What carries the frames. A port is written to, and a process fetches them. */
  controller: Process | OpenPort | undefined = undefined;
  inputHandler: Process | undefined = undefined;
  /** The option `get_size`. */
  givesSize = false;
  framesIn = 0;
  framesOut = 0;
  /** How Erlang code names it. */
  readonly handle: Term;
  readonly reader: FrameReader;
  readonly links: RemoteLinks;
  readonly monitors: RemoteMonitors;
  readonly spawnRequests: SpawnRequests;
  private readonly earlySignals: Queue<EarlySignal>;
  private readonly frames: Queue<Uint8Array>;
  private readonly heldSenders: Queue<Process>;
  private queuedBytes = 0;
  private wantsNotice = false;
  private lastSequence = 0;

  constructor(
    readonly node: Node,
    readonly name: Atom,
    readonly id: number,
  ) {
    super(node.history);
    this.handle = [id, node.makeReference(this)];
    this.reader = new FrameReader(node);
    this.links = new RemoteLinks(this);
    this.monitors = new RemoteMonitors(this);
    this.spawnRequests = new SpawnRequests(this);
    this.earlySignals = new Queue(node.history);
    this.frames = new Queue(node.history);
    this.heldSenders = new Queue(node.history);
  }

  get type(): 'visible' | 'hidden' {
    return this.can(Capability.Published) ? 'visible' : 'hidden';
  }

  get pendingBytes(): number {
    return this.queuedBytes + (this.port?.driver.queuedBytes ?? 0);
  }

  get isBusy(): boolean {
    return this.pendingBytes >= BUSY_LIMIT;
  }

  private get port(): OpenPort | undefined {
    return this.controller !== undefined && 'driver' in this.controller ? this.controller : undefined;
  }

  /** False while the connection is pending. */
  can(capability: Capability): boolean {
    return hasCapability(this.flags, capability);
  }

  /** Gives the signal's size. It is dropped if the other node lacks what it `needs`. */
  send(control: Term, payload?: Term, needs?: Capability): number {
    if (this.state === 'closed') return 0;
    const [head, body] = [this.encode(control), payload === undefined ? NO_PAYLOAD : this.encode(payload)];
    if (head === undefined || body === undefined) {
      // To go on without the signal would break the promise of order.
      this.node.distribution.abort(this, 'a signal for it is too large to encode');
      return 0;
    }
    const signal = { control: head, payload: body, needs };
    const size = head.length + body.length;
    this.willChange();
    if (this.state === 'up') this.transmit(signal);
    else {
      this.earlySignals.add(signal);
      this.queuedBytes += size;
    }
    return size;
  }

  /** The running process pays for what it sends, and waits if too much is queued. */
  sendFor(sender: Process, control: Term, payload: Term, needs?: Capability): void {
    chargeReductions(this.send(control, payload, needs) / BYTES_PER_REDUCTION);
    if (!this.isBusy || sender === this.controller || sender.tuning.get(ASYNC_DIST) === TRUE) return;
    hold(sender);
    this.heldSenders.add(sender);
  }

  establish(controller: Process | OpenPort, flags: number): void {
    this.willChange();
    this.state = 'up';
    this.controller = controller;
    this.flags = flags;
    this.queuedBytes = 0;
    this.port?.carry(this);
    for (const signal of this.earlySignals.takeAll()) this.transmit(signal);
    if (!this.can(Capability.Spawn)) this.spawnRequests.failAll(atom('notsup'));
    this.noteRoom();
  }

  /** For a controller that is a process. */
  takeFrame(): Uint8Array | undefined {
    const frame = this.frames.take();
    if (frame === undefined) return undefined;
    this.willChange();
    this.queuedBytes -= frame.length;
    this.framesOut++;
    this.noteRoom();
    return frame;
  }

  /** The controller gets one `dist_data`, as soon as there is a frame. */
  requestNotice(): void {
    this.willChange();
    this.wantsNotice = true;
    this.notifyController();
  }

  noteRoom(): void {
    if (this.heldSenders.length > 0 && (this.state === 'closed' || !this.isBusy))
      for (const sender of this.heldSenders.takeAll()) release(sender);
  }

  /** Tells all that depended on it. */
  close(): void {
    this.willChange();
    this.state = 'closed';
    this.earlySignals.takeAll();
    this.frames.takeAll();
    this.reader.dropFragments();
    this.queuedBytes = 0;
    this.spawnRequests.failAll();
    this.monitors.triggerAll();
    this.links.breakAll();
    this.noteRoom();
  }

  private encode(term: Term): Uint8Array | undefined {
    const { node } = this;
    try {
      return encodeTerm(term, {
        localOrigin: node.origin,
        shortPorts: true,
        noteMagicReference: (reference) => node.keepEncodedReference(reference),
      });
    } catch (error) {
      if (error instanceof EncodingTooLarge) return undefined;
      throw error;
    }
  }

  private transmit(signal: EarlySignal): void {
    if (signal.needs !== undefined && !this.can(signal.needs)) return;
    const { port } = this;
    for (const frame of framesOf(signal, this.flags, ++this.lastSequence)) {
      if (port === undefined) {
        this.frames.add(frame);
        this.queuedBytes += frame.length;
      } else {
        this.framesOut++;
        port.writeFrame(frame);
      }
    }
    this.notifyController();
  }

  private notifyController(): void {
    if (!this.wantsNotice || this.frames.length === 0) return;
    this.wantsNotice = false;
    (this.controller as Process).deliver(atom('dist_data'));
  }
}
