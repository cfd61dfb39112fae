import { atom, OK } from '@beamscope/term';
import type { Process } from '../../processes/process.ts';
import { Queue } from '../../state/queue.ts';
import type { Endpoint, PortEvent } from '../outside.ts';
import type { OpenPort } from '../port.ts';
import { isAnyAddress } from './addresses.ts';
import { Active } from './options.ts';
import { failure, int16, Refusal, Request, type RequestReader, STATUS, success } from './protocol.ts';
import { type Answer, errorOf, type Pending, type Sender, Socket, ticketFor } from './socket.ts';
import { TcpInput } from './tcp-input.ts';
import { SEND_TIMER, TcpOutput } from './tcp-output.ts';

type State = 'open' | 'binding' | 'listening' | 'connecting' | 'connected' | 'disconnected';

const SHUTDOWN = { read: 0, write: 1 };

/** The driver `tcp_inet`. */
export class TcpSocket extends Socket {
  private state: State = 'open';
  private readonly input: TcpInput = new TcpInput(this);
  private readonly outgoing: TcpOutput = new TcpOutput(this);
  private connector: Pending | undefined = undefined;
  private acceptors: readonly Pending[] = [];
  private readonly unaccepted = new Queue<{ readonly local: Endpoint; readonly remote: Endpoint }>(this.history);

  constructor(owner: Process) {
    super(owner, 'tcp');
  }

  get isConnected(): boolean {
    return this.state === 'connected';
  }

  get queuedBytes(): number {
    return this.outgoing.queuedBytes;
  }

  get heldBytes(): number {
    return this.input.unread.size + this.queuedBytes;
  }

  writeFrame(frame: Uint8Array): void {
    if (this.isConnected && !this.outgoing.write(frame)) this.port.close(atom('emsgsize'));
  }

  handle(_port: OpenPort, event: PortEvent): void {
    this.willChange();
    if (event.kind === 'data') this.input.add(event.bytes);
    else if (event.kind === 'sent') this.outgoing.noteSent(event.size);
    else if (event.kind === 'end') this.input.end('closed');
    else if (event.kind === 'failed') this.fail(event.error);
    else if (event.kind === 'incoming') {
      this.unaccepted.add(event);
      this.acceptWaiting();
    } else if (event.kind === 'bound') {
      this.state = 'listening';
      this.local = event.local;
      this.answerAwaiting(success());
    } else if (event.kind === 'connected' && this.connector !== undefined) {
      this.finish(this.connector, OK);
      this.connector = undefined;
      this.becomeConnected(event.local, event.remote);
    }
  }

  timeout(_port: OpenPort, id: number): void {
    this.willChange();
    const acceptor = this.acceptors.find((each) => each.id === id);
    if (id === SEND_TIMER) {
      this.outgoing.answerAll(errorOf('timeout'));
      if (this.options.values.send_timeout_close !== 0) this.fail('closed');
    } else if (this.connector?.id === id) this.fail('timeout');
    else if (acceptor === undefined) this.input.timeOut(id);
    else {
      this.acceptors = this.acceptors.filter((each) => each !== acceptor);
      this.finish(acceptor, errorOf('timeout'));
    }
  }

  override stop(): void {
    super.stop();
    for (const pending of [...this.acceptors, ...(this.connector ? [this.connector] : [])])
      this.finish(pending, errorOf('closed'));
    this.input.answer(errorOf('closed'));
    this.disconnect();
  }

  /** Gives up the socket, and leaves the port open. */
  disconnect(): void {
    const { linger, lingerTime } = this.options.values;
    this.willChange();
    if (this.state !== 'disconnected') this.network.close(this.number, linger !== 0 && lingerTime === 0);
    this.state = 'disconnected';
    this.remote = undefined;
    this.outgoing.abandon('closed');
  }

  protected get status(): number {
    const { open, listening, accepting, connecting, connected } = STATUS;
    const byState = { open: 0, binding: 0, listening, connecting, connected };
    if (this.state === 'disconnected') return 0;
    return open | byState[this.state] | (this.acceptors.length > 0 ? accepting : 0);
  }

  protected request(request: Request, reader: RequestReader, caller: Process): Answer {
    switch (request) {
      // A host binds when it listens or connects, so that is when a bad address shows.
      case Request.Bind:
        this.require('open', 'einval');
        this.local = reader.endpoint(this.addressSize);
        return success(int16(this.local.port));
      case Request.Listen:
        this.require('open', 'einval');
        this.network.listen(this.number, this.localOrAny, reader.unsigned16(), this.options.settings);
        this.state = 'binding';
        return this.awaitAddress(caller);
      case Request.Accept: {
        this.require('listening', 'einval');
        const acceptor = this.begin(caller, reader.timeout());
        this.acceptors = [...this.acceptors, acceptor];
        this.acceptWaiting();
        return ticketFor(acceptor);
      }
      case Request.Connect:
        return this.connect(caller, reader.timeout(), reader.endpoint(this.addressSize));
      case Request.Receive: {
        this.require('connected', 'enotconn');
        const timeout = reader.timeout();
        return ticketFor(this.input.receive(caller, reader.signed32(), timeout));
      }
      case Request.Unreceive:
        this.require('connected', 'enotconn');
        this.input.putBack(reader.bytes());
        return success();
      case Request.Shutdown: {
        this.require('connected', 'enotconn');
        const how = reader.byte();
        if (how !== SHUTDOWN.read) this.outgoing.shutdown();
        if (how !== SHUTDOWN.write) this.input.end('closed');
        return success();
      }
      case Request.Subscribe:
        this.outgoing.subscribe(caller.pid);
        return this.commonRequest(request, reader);
      default:
        return this.commonRequest(request, reader);
    }
  }

  protected send(sender: Sender, reader: RequestReader): void {
    this.require('connected', this.state === 'disconnected' ? 'closed' : 'enotconn');
    this.outgoing.send(sender, reader.bytes());
  }

  protected passInput(): void {
    this.input.pass();
  }

  protected noteSettings(): void {
    if (this.isConnected) this.network.configure(this.number, this.options.settings);
  }

  private require(state: State, refusal: string): void {
    if (this.state !== state) throw new Refusal(refusal);
  }

  private connect(caller: Process, timeout: number | undefined, remote: Endpoint): Answer {
    if (this.state !== 'open') return failure(this.isConnected ? 'eisconn' : 'einval');
    const { local } = this;
    this.state = 'connecting';
    this.connector = this.begin(caller, timeout);
    this.network.connect(this.number, remote, local?.port === 0 && isAnyAddress(local.ip) ? undefined : local);
    return ticketFor(this.connector);
  }

  private becomeConnected(local: Endpoint, remote: Endpoint): void {
    this.state = 'connected';
    this.local = local;
    this.remote = remote;
    this.noteSettings();
    this.input.pass();
  }

  private acceptWaiting(): void {
    while (this.acceptors.length > 0 && this.unaccepted.first !== undefined) {
      const [acceptor, ...rest] = this.acceptors;
      this.acceptors = rest;
      if (!acceptor.caller.isAlive) continue;
      const { local, remote } = this.unaccepted.first;
      this.unaccepted.take();
      const socket = new TcpSocket(acceptor.caller);
      socket.addressSize = this.addressSize;
      // `prim_inet` itself passes `active` on, once the caller has the socket.
      socket.options.change({ ...this.options.values, active: Active.Passive, activeCount: 0 });
      this.network.accept(this.number, socket.number);
      socket.becomeConnected(local, remote);
      this.finish(acceptor, [OK, socket.port.id]);
    }
  }

  private fail(reason: string): void {
    if (this.isConnected) {
      const isShown = reason === 'econnreset' && this.options.values.show_econnreset !== 0;
      this.outgoing.abandon(isShown ? reason : 'closed');
      if (reason === 'closed') this.network.close(this.number, false);
      this.input.end(reason);
      return;
    }
    this.answerAwaiting(failure(reason));
    if (this.connector !== undefined) this.finish(this.connector, errorOf(reason));
    this.connector = undefined;
    this.disconnect();
  }
}
