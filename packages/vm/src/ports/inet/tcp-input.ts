import { atom, type Bitstring, binaryOf, bytesOf, isTuple, MAX_BIT_SIZE, OK, type Term } from '@beamscope/term';
import { INVALID, PACKET_TYPES, type PacketType, UNKNOWN } from '../../bifs/data/packets.ts';
import type { Process } from '../../processes/process.ts';
import { Versioned } from '../../state/history.ts';
import { ByteQueue } from '../byte-queue.ts';
import { Active } from './options.ts';
import { Refusal } from './protocol.ts';
import { errorOf, type Pending } from './socket.ts';
import type { TcpSocket } from './tcp.ts';

/** By the value of the option `packet`. */
const PACKET_NAMES = [
  'raw',
  1,
  2,
  4,
  'asn1',
  'sunrm',
  'cdr',
  'fcgi',
  'line',
  'tpkt',
  'http',
  'httph',
  'ssl_tls',
  'http_bin',
  'httph_bin',
] as const;

export const packetNameOf = (value: number): string | number => PACKET_NAMES[value] ?? 'raw';

/** How much is taken from the network before anyone asks for it. */
const READ_AHEAD_BYTES = 65_536;
const LARGEST_RECEIVE = 64 * 2 ** 20;
const [TCP, HTTP] = [atom('tcp'), atom('http')];

/** The receiving half of a connection: it cuts the stream into packets, and gives each to whoever wants one. */
export class TcpInput extends Versioned {
  readonly unread: ByteQueue;
  /** Why no more will come: `closed`, or an error. It is told when the input before it has been read. */
  private ending: string | undefined = undefined;
  private hasToldEnding = false;
  private receiver: Pending | undefined = undefined;
  private wantedSize = 0;
  /** The size of a packet whose start has been seen, and the type that it was measured as. */
  private awaited: { readonly size: number; readonly packet: number } | undefined = undefined;
  /** An HTTP message's first line has been read, and not yet its last header. */
  private isInHeaders = false;
  private isReading = false;

  constructor(private readonly socket: TcpSocket) {
    super(socket.history);
    this.unread = new ByteQueue(socket.history);
  }

  add(bytes: Uint8Array): void {
    if (this.ending === undefined) this.unread.add(bytes);
    this.pass();
  }

  putBack(bytes: Uint8Array): void {
    this.willChange();
    this.awaited = undefined;
    this.unread.putBack(bytes);
    this.pass();
  }

  end(reason: string): void {
    this.willChange();
    this.ending ??= reason;
    this.pass();
  }

  receive(caller: Process, size: number, timeout: number | undefined): Pending {
    const { socket } = this;
    const { active, packet } = socket.options.values;
    if (active !== Active.Passive || (size !== 0 && packet !== 0)) throw new Refusal('einval');
    if (size < 0 || size > LARGEST_RECEIVE) throw new Refusal('enomem');
    if (this.receiver?.caller.isAlive) throw new Refusal('ealready');
    this.answer(errorOf('closed'));
    const receiver = socket.begin(caller, timeout);
    this.receiver = receiver;
    this.wantedSize = size;
    this.pass();
    return receiver;
  }

  timeOut(id: number): void {
    if (this.receiver?.id === id) this.answer(errorOf('timeout'));
  }

  /** Ends the `recv` that may be waiting. */
  answer(result: Term): void {
    const { receiver } = this;
    this.willChange();
    this.receiver = undefined;
    this.wantedSize = 0;
    if (receiver !== undefined) this.socket.finish(receiver, result);
  }

  pass(): void {
    const { socket, unread } = this;
    this.willChange();
    while (socket.isConnected && this.isWanted) {
      const size = this.measure();
      if (size === INVALID) {
        unread.take(unread.size);
        this.tellEnding('emsgsize');
      } else if (size !== UNKNOWN) this.deliver(unread.take(size));
      else if (this.ending !== undefined) this.tellEnding(this.ending);
      if (size === INVALID || size === UNKNOWN) break;
    }
    const shouldRead = this.isWanted || unread.size < READ_AHEAD_BYTES;
    if (!socket.isConnected || shouldRead === this.isReading) return;
    this.isReading = shouldRead;
    socket.network.setReading(socket.number, shouldRead);
  }

  private get isWanted(): boolean {
    return this.receiver !== undefined || this.socket.options.values.active !== Active.Passive;
  }

  private get type(): PacketType {
    const name = packetNameOf(this.socket.options.values.packet);
    const inHeaders = name === 'http' ? 'httph' : name === 'http_bin' ? 'httph_bin' : name;
    return PACKET_TYPES.get(this.isInHeaders ? inHeaders : name) as PacketType;
  }

  /** The size of the next packet if all of it has come. */
  private measure(): number {
    const { unread, awaited, wantedSize } = this;
    const { packet, buffer, packet_size, line_delimiter } = this.socket.options.values;
    if (unread.size === 0) return UNKNOWN;
    if (packet === 0)
      return wantedSize === 0 ? Math.min(unread.size, buffer) : wantedSize <= unread.size ? wantedSize : UNKNOWN;
    if (awaited?.packet === packet && unread.size < awaited.size) return UNKNOWN;
    // With a `packet_size`, a line may outgrow the buffer.
    const size = this.type.measure(unread.peek(), {
      packet_size,
      line_length: Math.max(buffer, packet_size),
      line_delimiter,
    });
    if (size > Math.min(this.socket.node.memory.limit / 2, MAX_BIT_SIZE / 8)) return INVALID;
    this.awaited = size > unread.size ? { size, packet } : undefined;
    return size > unread.size ? UNKNOWN : size;
  }

  private deliver(bytes: Uint8Array): void {
    const { socket } = this;
    const { packet, deliver, header } = socket.options.values;
    const name = packetNameOf(packet);
    const decoded = this.type.decode?.(binaryOf(bytes)) ?? binaryOf(bytes);
    const isHttp = typeof name === 'string' && name.startsWith('http');
    const body = isHttp || name === 'ssl_tls' ? undefined : bytesOf(decoded as Bitstring);
    socket.received.note(bytes.length);
    if (isHttp) this.isInHeaders = isTuple(decoded) && (this.isInHeaders || decoded[0] !== atom('http_error'));
    if (this.receiver === undefined && deliver === 0) {
      socket.port.emit(body ?? bytes, socket.options.values.mode === 0 ? Number.POSITIVE_INFINITY : header);
      socket.countMessage();
      return;
    }
    const data =
      body !== undefined ? socket.dataOf(body) : isHttp ? decoded : (decoded as Term[]).with(1, socket.port.id);
    if (this.receiver !== undefined) {
      this.answer([OK, data]);
      return;
    }
    if (name === 'ssl_tls') socket.port.send(socket.port.owner, data);
    else socket.tellOwner(isHttp ? HTTP : TCP, data);
    socket.countMessage();
  }

  private tellEnding(ending: string): void {
    const { socket } = this;
    const { show_econnreset, exit_on_close } = socket.options.values;
    const isHidden = ending === 'epipe' || (ending === 'econnreset' && show_econnreset === 0);
    const reason = isHidden ? 'closed' : ending;
    const isActive = this.receiver === undefined;
    if (!isActive) this.answer(errorOf(reason));
    else if (!this.hasToldEnding) {
      this.hasToldEnding = true;
      if (reason !== 'closed') socket.tellOwner('tcp_error', atom(reason));
      socket.tellOwner('tcp_closed');
    }
    this.ending = 'closed';
    if (exit_on_close === 0) return;
    if (isActive) socket.port.closeQuietly(atom(reason === 'closed' || reason === 'econnreset' ? 'normal' : reason));
    else socket.disconnect();
  }
}
