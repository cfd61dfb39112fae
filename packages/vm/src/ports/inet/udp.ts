import { binaryOf, listOf, OK, type Term } from '@beamscope/term';
import type { Process } from '../../processes/process.ts';
import { Queue } from '../../state/queue.ts';
import type { Endpoint, PortEvent } from '../outside.ts';
import type { OpenPort } from '../port.ts';
import { addressTuple, isAnyAddress } from './addresses.ts';
import { Active } from './options.ts';
import { endpointBytes, failure, int16, Refusal, Request, type RequestReader, STATUS, success } from './protocol.ts';
import { type Answer, errorOf, type Pending, type Sender, Socket, ticketFor } from './socket.ts';

interface Datagram {
  readonly remote: Endpoint;
  readonly bytes: Uint8Array;
}

/** Unread datagrams beyond this, or beyond `recbuf`, are dropped. Each costs some bytes beside its own. */
const [LEAST_BUFFER_BYTES, DATAGRAM_BYTES] = [212_992, 256];

/** The driver `udp_inet`. */
export class UdpSocket extends Socket {
  heldBytes = 0;
  readonly queuedBytes = 0;
  /** Every boot opens a socket just to ask for the host's name, so one on any port is bound when it is first used. */
  private state: 'unused' | 'binding' | 'bound' = 'unused';
  /** Whether those who await the address asked for it, as opposed to binding. */
  private isNameAwaited = false;
  private receiver: Pending | undefined = undefined;
  private readonly unread = new Queue<Datagram>(this.history);
  private readonly senders = new Queue<Sender>(this.history);

  constructor(owner: Process) {
    super(owner, 'udp');
    this.options.change({ recbuf: LEAST_BUFFER_BYTES, sndbuf: LEAST_BUFFER_BYTES });
  }

  handle(_port: OpenPort, event: PortEvent): void {
    this.willChange();
    if (event.kind === 'datagram') this.add(event);
    else if (event.kind === 'sent') {
      const sender = this.senders.take();
      if (sender !== undefined) this.reply(sender, event.error === undefined ? OK : errorOf(event.error));
    } else if (event.kind === 'bound') {
      this.state = 'bound';
      this.local = event.local;
      this.noteSettings();
      this.answerAwaiting(success(this.isNameAwaited ? endpointBytes(event.local) : int16(event.local.port)));
    } else if (event.kind === 'failed') {
      this.answerAwaiting(failure(event.error));
      for (const sender of this.senders.takeAll()) this.reply(sender, errorOf(event.error));
    }
  }

  timeout(_port: OpenPort, id: number): void {
    if (this.receiver?.id === id) this.answer(errorOf('timeout'));
  }

  override stop(): void {
    super.stop();
    this.answer(errorOf('closed'));
    for (const sender of this.senders.takeAll()) this.reply(sender, errorOf('closed'));
    if (this.state !== 'unused') this.network.close(this.number, false);
  }

  protected get status(): number {
    return STATUS.open | (this.remote ? STATUS.connected : 0);
  }

  protected request(request: Request, reader: RequestReader, caller: Process): Answer {
    switch (request) {
      case Request.Bind:
        if (this.state !== 'unused') return failure('einval');
        this.local = reader.endpoint(this.addressSize);
        if (this.local.port === 0 && isAnyAddress(this.local.ip)) return success(int16(0));
        this.bind();
        return this.awaitAddress(caller);
      case Request.Name:
      case Request.GetLocalAddresses:
        if (this.state === 'bound') return this.commonRequest(request, reader);
        this.bind();
        this.isNameAwaited = true;
        return this.awaitAddress(caller);
      case Request.Connect: {
        reader.timeout();
        this.remote = reader.endpoint(this.addressSize);
        const connector = this.begin(caller, undefined);
        this.finish(connector, OK);
        return ticketFor(connector);
      }
      case Request.ReceivePacket: {
        if (this.options.values.active !== Active.Passive) return failure('einval');
        if (this.receiver?.caller.isAlive) return failure('ealready');
        const receiver = this.begin(caller, reader.timeout());
        this.receiver = receiver;
        this.passInput();
        return ticketFor(receiver);
      }
      default:
        return this.commonRequest(request, reader);
    }
  }

  protected send(sender: Sender, reader: RequestReader): void {
    const given = reader.endpoint(this.addressSize);
    if (reader.signed32() !== 0) throw new Refusal('enotsup');
    const remote = this.remote ?? given;
    if (remote.port === 0) throw new Refusal('einval');
    const bytes = reader.bytes();
    this.bind();
    this.sent.note(bytes.length);
    this.senders.add(sender);
    this.network.sendTo(this.number, remote, bytes);
  }

  protected passInput(): void {
    while (this.receiver !== undefined || this.options.values.active !== Active.Passive) {
      const datagram = this.unread.take();
      if (datagram === undefined) return;
      const { remote } = datagram;
      const { buffer, mode } = this.options.values;
      const bytes = datagram.bytes.subarray(0, buffer);
      this.heldBytes -= datagram.bytes.length + DATAGRAM_BYTES;
      this.received.note(bytes.length);
      if (this.receiver === undefined) {
        this.tellOwner('udp', addressTuple(remote.ip), remote.port, this.dataOf(bytes));
        this.countMessage();
      } else this.answer([OK, listOf(endpointBytes(remote), mode === 0 ? listOf(bytes) : binaryOf(bytes))]);
    }
  }

  protected noteSettings(): void {
    if (this.state === 'bound') this.network.configure(this.number, this.options.settings);
  }

  private bind(): void {
    if (this.state !== 'unused') return;
    this.state = 'binding';
    this.network.bind(this.number, this.localOrAny, this.options.settings);
  }

  private add(datagram: Datagram): void {
    const isFromStranger =
      this.remote !== undefined && `${endpointBytes(this.remote)}` !== `${endpointBytes(datagram.remote)}`;
    if (isFromStranger || this.heldBytes > Math.max(LEAST_BUFFER_BYTES, this.options.values.recbuf)) return;
    this.heldBytes += datagram.bytes.length + DATAGRAM_BYTES;
    this.unread.add(datagram);
    this.passInput();
  }

  private answer(result: Term): void {
    const { receiver } = this;
    this.willChange();
    this.receiver = undefined;
    if (receiver !== undefined) this.finish(receiver, result);
  }
}
