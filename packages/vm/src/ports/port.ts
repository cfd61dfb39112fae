import { atom, binaryOf, listOf, type Pid, Port, type Reference, type Term, UNDEFINED } from '@beamscope/term';
import { concatBytes } from '@noble/hashes/utils.js';
import type { Connection } from '../distribution/connection.ts';
import type { Node } from '../node.ts';
import { Addressee, type ExitCause } from '../processes/addressee.ts';
import { announceExit } from '../processes/exit.ts';
import { hold, release } from '../processes/holding.ts';
import { NORMAL, type Process } from '../processes/process.ts';
import { Cell, VersionedMap } from '../state/containers.ts';
import { Queue } from '../state/queue.ts';
import { tracePortOpening, tracePortRequest, tracePortSend } from '../tracing/port-events.ts';
import { dataOf, type Framing, framed, nextMessage } from './framing.ts';
import { Loopback } from './loopback.ts';
import type { Network, PortEvent } from './outside.ts';

/** The caller of `port_control/3` waits, until the driver releases it with the answer. */
export const LATER = Symbol('later');

/** What a kind of port does. Any state that it has is `Versioned`. */
export interface Driver {
  output(port: OpenPort, bytes: Uint8Array, caller: Pid): void;
  /** The answer to `port_control/3`, or `undefined` to refuse it. */
  control(port: OpenPort, operation: number, bytes: Uint8Array, caller: Process): Term | typeof LATER | undefined;
  /** Output from the runtime itself, if the port carries a connection to another node. */
  writeFrame?(frame: Uint8Array): void;
  handle?(port: OpenPort, event: PortEvent): void;
  /** A timer from `startTimer` is due. */
  timeout?(port: OpenPort, id: number): void;
  stop?(port: OpenPort): void;
  readonly heldBytes?: number;
  /** Output that has not left. */
  readonly queuedBytes?: number;
  readonly osPid?: number;
}

export interface PortSettings extends Framing {
  /** Whether data arrives as binaries, as opposed to lists. */
  readonly binary: boolean;
  /** Whether the end of input is a message, as opposed to the end of the port. */
  readonly eof: boolean;
}

const NO_BYTES = new Uint8Array(0);

export class OpenPort extends Addressee {
  bytesIn = 0;
  bytesOut = 0;
  /** What `port_set_data/2` stored. */
  data: Term = UNDEFINED;
  /** Its driver has too much output queued. */
  isBusy = false;
  private heldSenders: readonly Process[] = [];
  /** The connection to another node that it carries. */
  private connection: Connection | undefined = undefined;
  private isOpen = true;
  /** The start of a line or a packet. */
  private unfinished: Uint8Array = NO_BYTES;

  constructor(
    node: Node,
    private readonly port: Port,
    readonly description: string,
    readonly driver: Driver,
    readonly settings: PortSettings,
    public owner: Pid,
  ) {
    super(node);
  }

  get id(): Port {
    return this.port;
  }

  get isAlive(): boolean {
    return this.isOpen;
  }

  command(bytes: Uint8Array, caller: Pid): void {
    this.willChange();
    const output = framed(this.settings, bytes);
    this.bytesOut += bytes.length;
    if (output === undefined) this.close(atom('einval'));
    else this.driver.output(this, output, caller);
  }

  setBusy(isBusy: boolean): void {
    if (isBusy === this.isBusy) return;
    this.willChange();
    this.isBusy = isBusy;
    if (isBusy) return;
    for (const sender of this.heldSenders) release(sender);
    this.heldSenders = [];
    this.connection?.noteRoom();
  }

  holdWhileBusy(sender: Process): void {
    if (!this.isBusy) return;
    this.willChange();
    hold(sender);
    this.heldSenders = [...this.heldSenders, sender];
  }

  /** From now on its input is frames from another node. */
  carry(connection: Connection): void {
    this.willChange();
    this.connection = connection;
  }

  writeFrame(frame: Uint8Array): void {
    this.willChange();
    if (this.driver.writeFrame === undefined) this.command(frame, this.owner);
    else {
      this.bytesOut += frame.length;
      this.driver.writeFrame(frame);
    }
  }

  startTimer(milliseconds: number, id: number): Reference {
    const { timers } = this.node;
    const reference = this.node.makeReference();
    timers.startMessageTimer(reference, timers.deadlineAfter(milliseconds), this, id);
    return reference;
  }

  cancelTimer(reference: Reference | undefined): void {
    const timer = reference && this.node.timers.find(reference);
    if (timer !== undefined) this.node.timers.cancel(timer);
  }

  timeOut(id: number): void {
    if (this.isOpen) this.driver.timeout?.(this, id);
  }

  /** Passes input on to the owner. The first `headSize` bytes come as a list also from a binary port. */
  emit(bytes: Uint8Array, headSize = 0): void {
    this.willChange();
    this.bytesIn += bytes.length;
    if (this.connection !== undefined) {
      this.node.distribution.receive(this.connection, bytes);
      return;
    }
    const isList = !this.settings.binary || headSize > bytes.length;
    const data = isList ? listOf(bytes) : listOf(bytes.subarray(0, headSize), binaryOf(bytes.subarray(headSize)));
    this.tell(this.owner, [atom('data'), data]);
  }

  /** Takes input that is cut into messages as the settings say. */
  receiveStream(bytes: Uint8Array): void {
    const { settings } = this;
    if (settings.packet === undefined && settings.line === undefined) {
      this.emit(bytes);
      return;
    }
    this.willChange();
    this.bytesIn += bytes.length;
    this.unfinished = concatBytes(this.unfinished, bytes);
    for (;;) {
      const message = nextMessage(settings, this.unfinished, settings.binary);
      if (message === undefined) return;
      this.unfinished = this.unfinished.subarray(message[1]);
      this.tell(this.owner, [atom('data'), message[0]]);
    }
  }

  tell(to: Pid, what: Term): void {
    this.send(to, [this.port, what]);
  }

  send(to: Pid, message: Term): void {
    if (this.tracee !== undefined) tracePortSend(this, to, message);
    this.node.send(to, message);
  }

  endInput(): void {
    const { unfinished, settings } = this;
    this.willChange();
    this.unfinished = NO_BYTES;
    if (settings.line !== undefined && unfinished.length > 0)
      this.tell(this.owner, [atom('data'), [atom('noeol'), dataOf(unfinished, settings.binary)]]);
    if (this.settings.eof) this.tell(this.owner, atom('eof'));
    else this.close(NORMAL);
  }

  receiveExit(from: Pid | Port, reason: Term, cause: ExitCause): void {
    if (reason === NORMAL && from !== this.owner) return;
    tracePortRequest(this, from, 'close');
    this.close(cause === 'explicit' && reason === atom('kill') ? atom('killed') : reason);
  }

  /** As `driver_exit` does: the owner gets no exit signal. */
  closeQuietly(reason: Term): void {
    this.node.processes.find(this.owner)?.unlink(this);
    this.close(reason);
  }

  close(reason: Term): void {
    if (!this.isOpen) return;
    this.willChange();
    this.isOpen = false;
    this.node.ports.remove(this);
    this.driver.stop?.(this);
    this.setBusy(false);
    this.tracee?.noteEvent('closed', reason);
    announceExit(this, reason);
  }
}

export class PortTable {
  readonly network: Network;
  readonly posted: Queue<PortEvent>;
  private readonly byNumber: VersionedMap<number, OpenPort>;
  private readonly openedCount: Cell<number>;

  constructor(private readonly node: Node) {
    const { history, host } = node;
    this.byNumber = new VersionedMap(history);
    this.openedCount = new Cell(history, 0);
    this.posted = new Queue(history);
    this.network = host.network ?? new Loopback(history, host.hostname, host.clock).join((event) => this.post(event));
  }

  get nextNumber(): number {
    return this.openedCount.value;
  }

  /** The port gets the event before the next time slice, if it is still open. */
  post(event: PortEvent): void {
    this.posted.add(event);
  }

  handlePosted(): void {
    while (this.posted.length > 0) {
      const event = this.posted.take() as PortEvent;
      const port = this.byNumber.get(event.port);
      port?.driver.handle?.(port, event);
    }
  }

  /** Opens a port that is linked to its owner. */
  openFor(owner: Process, description: string, driver: Driver, settings: PortSettings): OpenPort {
    const port = this.open(description, driver, settings, owner.pid);
    owner.link(port);
    tracePortOpening(owner, port);
    return port;
  }

  open(description: string, driver: Driver, settings: PortSettings, owner: Pid): OpenPort {
    const port = new OpenPort(
      this.node,
      new Port(this.node.origin, this.openedCount.value++),
      description,
      driver,
      settings,
      owner,
    );
    this.byNumber.set(port.id.number, port);
    return port;
  }

  find(port: Port): OpenPort | undefined {
    return port.origin === this.node.origin ? this.byNumber.get(port.number) : undefined;
  }

  all(): OpenPort[] {
    return this.byNumber.values();
  }

  remove(port: OpenPort): void {
    this.byNumber.delete(port.id.number);
  }
}
