import { atom, binaryOf, listOf, type Pid, Port, type Term, UNDEFINED } from '@beamscope/term';
import { concatBytes } from '@noble/hashes/utils.js';
import type { Node } from '../node.ts';
import { Addressee, type ExitCause } from '../processes/addressee.ts';
import { announceExit } from '../processes/exit.ts';
import { NORMAL } from '../processes/process.ts';
import { Cell, VersionedMap } from '../state/containers.ts';
import { tracePortRequest, tracePortSend } from '../tracing/port-events.ts';
import { dataOf, type Framing, framed, nextMessage } from './framing.ts';

/** What a kind of port does. Any state that it has is `Versioned`. */
export interface Driver {
  output(port: OpenPort, bytes: Uint8Array): void;
  /** The answer to `port_control/3`, or `undefined` to refuse it. */
  control(port: OpenPort, operation: number, bytes: Uint8Array): Term | undefined;
  stop?(port: OpenPort): void;
  readonly heldBytes?: number;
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

  command(bytes: Uint8Array): void {
    this.willChange();
    const output = framed(this.settings, bytes);
    this.bytesOut += bytes.length;
    if (output === undefined) this.close(atom('einval'));
    else this.driver.output(this, output);
  }

  /** Passes input on to the owner. The first `headSize` bytes come as a list also from a binary port. */
  emit(bytes: Uint8Array, headSize = 0): void {
    this.willChange();
    this.bytesIn += bytes.length;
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
    tracePortSend(this, to, what);
    this.node.send(to, [this.port, what]);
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

  close(reason: Term): void {
    if (!this.isOpen) return;
    this.willChange();
    this.isOpen = false;
    this.node.ports.remove(this);
    this.driver.stop?.(this);
    this.tracee?.noteEvent('closed', reason);
    announceExit(this, reason);
  }
}

export class PortTable {
  private readonly byNumber: VersionedMap<number, OpenPort>;
  private readonly nextNumber: Cell<number>;

  constructor(private readonly node: Node) {
    this.byNumber = new VersionedMap(node.history);
    this.nextNumber = new Cell(node.history, 0);
  }

  open(description: string, driver: Driver, settings: PortSettings, owner: Pid): OpenPort {
    const port = new OpenPort(
      this.node,
      new Port(this.node.origin, this.nextNumber.value++),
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
