import { atom, OK, type Pid, type Reference, type Term } from '@beamscope/term';
import { Versioned } from '../../state/history.ts';
import { framed } from '../framing.ts';
import { Refusal } from './protocol.ts';
import { errorOf, type Sender } from './socket.ts';
import type { TcpSocket } from './tcp.ts';
import { packetNameOf } from './tcp-input.ts';

/** This much counts as being in the operating system's buffer, and only the rest as the port's queue. */
const SYSTEM_BUFFER_BYTES = 262_144;
/** No request has this id. */
export const SEND_TIMER = -1;

/** The sending half of a connection. A sender gets its reply when the queue is short enough. */
export class TcpOutput extends Versioned {
  /** After a shutdown or an error. */
  isEnded = false;
  private unsentBytes = 0;
  private waiting: readonly Sender[] = [];
  private timer: Reference | undefined = undefined;
  /** Those who are told when the queue is empty. */
  private subscribers: readonly Pid[] = [];

  constructor(private readonly socket: TcpSocket) {
    super(socket.history);
  }

  get queuedBytes(): number {
    return Math.max(0, this.unsentBytes - SYSTEM_BUFFER_BYTES);
  }

  send(sender: Sender, bytes: Uint8Array): void {
    const { socket } = this;
    if (this.isEnded) throw new Refusal('closed');
    if (!this.write(bytes)) throw new Refusal('emsgsize');
    // A tick is empty, and must not wait.
    if (!socket.port.isBusy || bytes.length === 0) {
      socket.reply(sender, OK);
      return;
    }
    const timeout = socket.options.values.send_timeout;
    this.waiting = [...this.waiting, sender];
    if (timeout !== -1) this.timer ??= socket.port.startTimer(timeout >>> 0, SEND_TIMER);
  }

  /** Gives false if the bytes are too many for the packet's header. */
  write(bytes: Uint8Array): boolean {
    const { socket } = this;
    const { packet, high_watermark } = socket.options.values;
    const name = packetNameOf(packet);
    const output = framed({ packet: typeof name === 'number' ? name : undefined }, bytes);
    if (output === undefined) return false;
    this.willChange();
    socket.sent.note(output.length);
    if (output.length === 0 || this.isEnded) return true;
    this.unsentBytes += output.length;
    socket.network.write(socket.number, output);
    if (this.queuedBytes > 0 && this.queuedBytes >= high_watermark) socket.port.setBusy(true);
    return true;
  }

  noteSent(size: number): void {
    this.willChange();
    this.unsentBytes = Math.max(0, this.unsentBytes - size);
    if (this.queuedBytes <= this.socket.options.values.low_watermark) this.answerAll(OK);
    if (this.queuedBytes > 0) return;
    for (const pid of this.subscribers) this.socket.port.send(pid, [atom('empty_out_q'), this.socket.port.id]);
    this.subscribers = [];
  }

  subscribe(pid: Pid): void {
    this.willChange();
    if (this.queuedBytes > 0) this.subscribers = [...this.subscribers, pid];
  }

  shutdown(): void {
    this.willChange();
    if (!this.isEnded) this.socket.network.shutdown(this.socket.number);
    this.isEnded = true;
  }

  /** What is queued will never leave. */
  abandon(reason: string): void {
    this.willChange();
    this.isEnded = true;
    this.answerAll(errorOf(reason));
    this.noteSent(this.unsentBytes);
  }

  answerAll(result: Term): void {
    const { socket, waiting } = this;
    this.willChange();
    socket.port.cancelTimer(this.timer);
    this.timer = undefined;
    this.waiting = [];
    for (const sender of waiting) socket.reply(sender, result);
    socket.port.setBusy(false);
  }
}
