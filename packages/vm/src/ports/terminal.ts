import { atom, type Term } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { OpenPort } from './port.ts';

/** A process that `prim_tty` lets wait for input, with the message that tells it of some. */
interface Selector {
  readonly process: Process;
  readonly notice: Term;
}

/** The node's standard input: what has come, and who reads it. */
export class Terminal extends Versioned {
  private unread: readonly Uint8Array[] = [];
  private hasEnded = false;
  private reader: OpenPort | Selector | undefined = undefined;

  constructor(private readonly node: Node) {
    super(node.history);
  }

  /** The host calls this between slices. */
  input(bytes: Uint8Array): void {
    this.willChange();
    this.unread = [...this.unread, bytes];
    this.notify();
  }

  endInput(): void {
    this.willChange();
    this.hasEnded = true;
    this.notify();
  }

  readThrough(port: OpenPort): void {
    this.setReader(port);
  }

  /** Sends one `select` message, as soon as `read` has something to give. */
  select(process: Process, terminal: Term, reference: Term): void {
    this.setReader({ process, notice: [atom('select'), terminal, reference, atom('ready_input')] });
  }

  /** The next piece of input, which is empty if there is none yet, and `undefined` at the end. */
  read(most = Number.POSITIVE_INFINITY): Uint8Array | undefined {
    const [first, ...rest] = this.unread;
    if (first === undefined) return this.hasEnded ? undefined : new Uint8Array(0);
    this.willChange();
    this.unread = first.length > most ? [first.subarray(most), ...rest] : rest;
    return first.subarray(0, most);
  }

  private setReader(reader: OpenPort | Selector): void {
    this.willChange();
    this.reader = reader;
    this.node.host.streams.startReading();
    this.notify();
  }

  private notify(): void {
    const { reader } = this;
    if (reader instanceof OpenPort) {
      while (reader.isAlive && this.unread.length > 0) reader.receiveStream(this.read() as Uint8Array);
      if (reader.isAlive && this.hasEnded) reader.endInput();
    } else if (reader !== undefined && (this.unread.length > 0 || this.hasEnded)) {
      this.reader = undefined;
      reader.process.deliver(reader.notice);
    }
  }
}
