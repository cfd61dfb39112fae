import {
  type Atom,
  atom,
  binaryOf,
  decodeTerm,
  ERROR,
  encodeUtf8,
  listOf,
  type Pid,
  type Reference,
  type Term,
} from '@beamscope/term';
import type { Node } from '../../node.ts';
import { release } from '../../processes/holding.ts';
import type { Process } from '../../processes/process.ts';
import { Versioned } from '../../state/history.ts';
import type { Endpoint, Network, NetworkInterface, PortEvent } from '../outside.ts';
import { type Driver, LATER, type OpenPort } from '../port.ts';
import { anyAddress } from './addresses.ts';
import { SocketOptions } from './options.ts';
import {
  endpointBytes,
  Family,
  failure,
  familyOf,
  int16,
  int32,
  MAGIC_NUMBER,
  Refusal,
  Request,
  RequestReader,
  STATUS,
  success,
} from './protocol.ts';
import { reportStatistics, Traffic } from './statistics.ts';

export type Answer = Term | typeof LATER;

/** A request that an `inet_async` message will answer. */
export interface Pending {
  readonly caller: Process;
  readonly id: number;
  readonly timer: Reference | undefined;
}

/** A send that an `inet_reply` message will answer. */
export interface Sender {
  readonly caller: Pid;
  readonly tag: Term | undefined;
}

export const errorOf = (reason: string): Term => [ERROR, atom(reason)];

/** The flags up, running and loopback, or else broadcast and multicast. */
const interfaceFlags = ({ isLoopback }: NetworkInterface): number => 0x11 | (isLoopback ? 0x04 : 0x22);
const INTERFACE_ITEM = { address: 1, netmask: 5, flags: 6 };

const interfaceBytes = (entry: NetworkInterface): number[] => [
  ...[...encodeUtf8(entry.name), 0],
  ...[INTERFACE_ITEM.flags, ...int32(interfaceFlags(entry))],
  ...[INTERFACE_ITEM.address, familyOf(entry.ip), ...entry.ip],
  ...[INTERFACE_ITEM.netmask, familyOf(entry.ip), ...entry.netmask],
  0,
];

/** What the drivers `tcp_inet` and `udp_inet` have in common. */
export abstract class Socket extends Versioned implements Driver {
  readonly port: OpenPort;
  readonly node: Node;
  readonly options: SocketOptions;
  readonly received: Traffic;
  readonly sent: Traffic;
  protected addressSize = 4;
  protected local: Endpoint | undefined = undefined;
  protected remote: Endpoint | undefined = undefined;
  /** Those whose `port_control` returns once the network has given the socket its address. */
  protected awaitingAddress: readonly Process[] = [];
  private lastRequestId = 0;

  constructor(
    owner: Process,
    private readonly protocol: 'tcp' | 'udp',
  ) {
    super(owner.history);
    const { node, history } = owner;
    this.node = node;
    this.options = new SocketOptions(history, node.release.inet.bufferSize);
    this.received = new Traffic(history);
    this.sent = new Traffic(history);
    this.port = node.ports.openFor(owner, `${protocol}_inet`, this, { binary: true, eof: false });
  }

  abstract get queuedBytes(): number;
  abstract handle(port: OpenPort, event: PortEvent): void;
  abstract timeout(port: OpenPort, id: number): void;
  protected abstract get status(): number;
  protected abstract request(request: Request, reader: RequestReader, caller: Process): Answer;
  protected abstract send(sender: Sender, reader: RequestReader): void;
  /** Passes on what input it can. */
  protected abstract passInput(): void;
  protected abstract noteSettings(): void;

  get network(): Network {
    return this.node.ports.network;
  }

  get number(): number {
    return this.port.id.number;
  }

  control(_port: OpenPort, operation: number, bytes: Uint8Array, caller: Process): Answer {
    this.willChange();
    try {
      return this.request(operation - MAGIC_NUMBER, new RequestReader(bytes), caller);
    } catch (error) {
      if (error instanceof Refusal) return failure(error.message);
      throw error;
    }
  }

  output(port: OpenPort, bytes: Uint8Array, caller: Pid): void {
    const reader = new RequestReader(bytes);
    let sender: Sender | undefined;
    this.willChange();
    try {
      sender = { caller, tag: this.node.release.inet.tagsReplies ? this.readTag(reader) : undefined };
      this.send(sender, reader);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (sender === undefined) port.close(atom(error.message));
      else this.reply(sender, errorOf(error.message));
    }
  }

  stop(): void {
    this.answerAwaiting(failure('einval'));
  }

  tellOwner(tag: string | Atom, ...details: Term[]): void {
    this.port.send(this.port.owner, [typeof tag === 'string' ? atom(tag) : tag, this.port.id, ...details]);
  }

  /** After each message in an active mode. */
  countMessage(): void {
    if (this.options.countMessage()) this.tellOwner(`${this.protocol}_passive`);
  }

  /** As the options `mode` and `header` ask. */
  dataOf(bytes: Uint8Array): Term {
    const { mode, header } = this.options.values;
    if (mode === 0 || header > bytes.length) return listOf(bytes);
    return header === 0 ? binaryOf(bytes) : listOf(bytes.subarray(0, header), binaryOf(bytes.subarray(header)));
  }

  begin(caller: Process, timeout: number | undefined): Pending {
    this.willChange();
    this.lastRequestId = (this.lastRequestId + 1) & 0xffff;
    const id = this.lastRequestId;
    return { caller, id, timer: timeout === undefined ? undefined : this.port.startTimer(timeout, id) };
  }

  finish({ caller, id, timer }: Pending, result: Term): void {
    this.port.cancelTimer(timer);
    this.port.send(caller.pid, [atom('inet_async'), this.port.id, id, result]);
  }

  reply({ caller, tag }: Sender, result: Term): void {
    this.port.send(caller, [atom('inet_reply'), this.port.id, result, ...(tag === undefined ? [] : [tag])]);
  }

  protected awaitAddress(caller: Process): Answer {
    this.awaitingAddress = [...this.awaitingAddress, caller];
    return LATER;
  }

  protected answerAwaiting(answer: Term): void {
    this.willChange();
    for (const caller of this.awaitingAddress) release(caller, answer);
    this.awaitingAddress = [];
  }

  protected get localOrAny(): Endpoint {
    return this.local ?? { ip: anyAddress(this.addressSize), port: 0 };
  }

  protected commonRequest(request: Request, reader: RequestReader): Answer {
    switch (request) {
      case Request.Open: {
        const family = reader.byte();
        if (family !== Family.Inet && family !== Family.Inet6) return failure('eafnosupport');
        this.addressSize = family === Family.Inet ? 4 : 16;
        return success();
      }
      case Request.SetOptions:
        return this.setOptions(reader);
      case Request.GetOptions:
        return success(this.options.report(reader));
      case Request.Name:
      case Request.GetLocalAddresses:
        return success(endpointBytes(this.localOrAny));
      case Request.Peer:
      case Request.GetPeerAddresses:
        return this.remote === undefined ? failure('enotconn') : success(endpointBytes(this.remote));
      case Request.GetStatistics:
        return success(reportStatistics(reader, this.received, this.sent, this.queuedBytes));
      case Request.GetStatus:
        return success(int32(this.status | (this.port.isBusy ? STATUS.busy : 0)));
      case Request.GetType:
        return success([...int32(familyOf(this.localOrAny.ip)), ...int32(this.protocol === 'tcp' ? 1 : 2)]);
      case Request.Subscribe:
        return success([reader.byte(), ...int32(this.queuedBytes)]);
      case Request.GetHostname:
        return success(encodeUtf8(this.node.host.hostname));
      case Request.GetInterfaces:
        return success(this.network.interfaces().flatMap(interfaceBytes));
      case Request.GetInterfaceNames:
        return success(this.network.interfaces().flatMap(({ name }) => [...encodeUtf8(name), 0]));
      default:
        return failure('enotsup');
    }
  }

  private setOptions(reader: RequestReader): Answer {
    const before = this.options.values;
    while (!reader.isAtEnd) if (this.options.setNext(reader)) this.tellOwner(`${this.protocol}_passive`);
    const after = this.options.values;
    if ((['nodelay', 'keepalive', 'broadcast', 'ttl'] as const).some((name) => before[name] !== after[name]))
      this.noteSettings();
    this.passInput();
    return success();
  }

  private readTag(reader: RequestReader): Term {
    const decoded = decodeTerm(reader.bytes(reader.unsigned16()), this.node.decodingContext(true));
    if (decoded === undefined) throw new Refusal('einval');
    return decoded.term;
  }
}

/** The answer that tells a caller which `inet_async` message to wait for. */
export const ticketFor = ({ id }: Pending): Term => success(int16(id));
