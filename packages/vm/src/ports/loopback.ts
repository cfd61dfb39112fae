import { Cell, VersionedMap } from '../state/containers.ts';
import { type History, Versioned } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import { isAnyAddress, isLoopbackAddress, loopbackAddress } from './inet/addresses.ts';
import type { Endpoint, IpAddress, Network, NetworkInterface, PortEvent } from './outside.ts';

const [FIRST_FREE_PORT, LAST_PORT] = [49_152, 65_535];
const LARGEST_DATAGRAM = 65_507;

type Post = (event: PortEvent) => void;

/** A socket that holds a port number: a listener, or one for datagrams. */
interface Binding {
  readonly post: Post;
  readonly port: number;
  readonly local: Endpoint;
  readonly table: VersionedMap<number, Binding>;
  readonly unaccepted: Queue<StreamEnd>;
}

/** One end of a connection. */
class StreamEnd extends Versioned {
  peer: StreamEnd = this;
  /** Absent until it is accepted. */
  port: number | undefined = undefined;
  private isReading = false;
  private isClosed = false;
  private isShutDown = false;
  private readonly unread: Queue<Uint8Array | 'end' | 'reset'>;

  constructor(
    history: History,
    private readonly post: Post,
  ) {
    super(history);
    this.unread = new Queue(history);
  }

  setReading(isReading: boolean): void {
    this.willChange();
    this.isReading = isReading;
    this.pass();
  }

  write(bytes: Uint8Array): void {
    if (this.peer.isClosed) this.fail('epipe');
    else this.peer.receive(bytes);
  }

  shutdown(): void {
    if (!this.isShutDown) this.peer.receive('end');
    this.willChange();
    this.isShutDown = true;
  }

  /** As in TCP, closing with unread data resets the connection. */
  close(isReset: boolean): void {
    this.willChange();
    this.isClosed = true;
    if (this.unread.takeAll().some((item) => item instanceof Uint8Array)) this.peer.fail('econnreset');
    else if (isReset) this.peer.receive('reset');
    else this.shutdown();
  }

  private fail(error: 'epipe' | 'econnreset'): void {
    if (this.port === undefined) this.receive('reset');
    else if (!this.isClosed) this.post({ kind: 'failed', port: this.port, error });
  }

  private receive(item: Uint8Array | 'end' | 'reset'): void {
    if (this.isClosed) return;
    this.unread.add(item);
    this.pass();
  }

  private pass(): void {
    const { port, peer } = this;
    if (port === undefined || !this.isReading) return;
    for (const item of this.unread.takeAll()) {
      if (item === 'end') this.post({ kind: 'end', port });
      else if (item === 'reset') this.fail('econnreset');
      else {
        this.post({ kind: 'data', port, bytes: item });
        peer.post({ kind: 'sent', port: peer.port as number, size: item.length });
      }
    }
  }
}

/** A network with only the loopback interface, and all its state in a history. Any nodes on that history can share it. */
export class Loopback {
  readonly listeners: VersionedMap<number, Binding>;
  readonly receivers: VersionedMap<number, Binding>;
  private readonly lastPort: Cell<number>;

  constructor(
    readonly history: History,
    readonly hostname: string,
  ) {
    this.listeners = new VersionedMap(history);
    this.receivers = new VersionedMap(history);
    this.lastPort = new Cell(history, LAST_PORT);
  }

  /** The network of one node. `post` must only queue the event, as `Node.ports.post` does. */
  join(post: Post): Network {
    return new Member(this, post);
  }

  freePort(): number | undefined {
    for (let tries = FIRST_FREE_PORT; tries <= LAST_PORT; tries++) {
      const port = this.lastPort.value === LAST_PORT ? FIRST_FREE_PORT : this.lastPort.value + 1;
      this.lastPort.value = port;
      if (!this.listeners.has(port) && !this.receivers.has(port)) return port;
    }
    return undefined;
  }
}

const isHere = (ip: IpAddress): boolean => isAnyAddress(ip) || isLoopbackAddress(ip);
const concrete = ({ ip, port }: Endpoint): Endpoint => ({
  ip: isAnyAddress(ip) ? loopbackAddress(ip.length) : ip,
  port,
});

function bindingAt(table: VersionedMap<number, Binding>, remote: Endpoint): Binding | undefined {
  const binding = table.get(remote.port);
  const ip = binding?.local.ip ?? [];
  const hears = ip.length === remote.ip.length && (isAnyAddress(ip) || `${ip}` === `${concrete(remote).ip}`);
  return hears ? binding : undefined;
}

class Member implements Network {
  private readonly streams: VersionedMap<number, StreamEnd>;
  private readonly bindings: VersionedMap<number, Binding>;

  constructor(
    private readonly loopback: Loopback,
    private readonly post: Post,
  ) {
    this.streams = new VersionedMap(loopback.history);
    this.bindings = new VersionedMap(loopback.history);
  }

  listen(port: number, local: Endpoint): void {
    this.claim(this.loopback.listeners, port, local);
  }

  bind(port: number, local: Endpoint): void {
    this.claim(this.loopback.receivers, port, local);
  }

  accept(listener: number, port: number): void {
    this.adopt(this.bindings.get(listener)?.unaccepted.take() as StreamEnd, port);
  }

  connect(port: number, wanted: Endpoint, from: Endpoint | undefined): void {
    const { history, listeners } = this.loopback;
    const listener = bindingAt(listeners, wanted);
    if (listener === undefined || !isHere(wanted.ip)) {
      this.post({ kind: 'failed', port, error: isHere(wanted.ip) ? 'econnrefused' : 'enetunreach' });
      return;
    }
    const remote = concrete(wanted);
    const local = concrete({
      ip: from?.ip ?? loopbackAddress(remote.ip.length),
      port: from?.port || (this.loopback.freePort() ?? 0),
    });
    const [near, far] = [new StreamEnd(history, this.post), new StreamEnd(history, listener.post)];
    near.peer = far;
    far.peer = near;
    this.adopt(near, port);
    listener.unaccepted.add(far);
    listener.post({ kind: 'incoming', port: listener.port, local: remote, remote: local });
    this.post({ kind: 'connected', port, local, remote });
  }

  setReading(port: number, isReading: boolean): void {
    this.streams.get(port)?.setReading(isReading);
  }

  write(port: number, bytes: Uint8Array): void {
    this.streams.get(port)?.write(bytes);
  }

  shutdown(port: number): void {
    this.streams.get(port)?.shutdown();
  }

  sendTo(port: number, remote: Endpoint, bytes: Uint8Array): void {
    const sender = this.bindings.get(port);
    const error = !isHere(remote.ip) ? 'enetunreach' : bytes.length > LARGEST_DATAGRAM ? 'emsgsize' : undefined;
    const receiver = error === undefined ? bindingAt(this.loopback.receivers, remote) : undefined;
    if (sender !== undefined)
      receiver?.post({ kind: 'datagram', port: receiver.port, bytes, remote: concrete(sender.local) });
    this.post({ kind: 'sent', port, size: bytes.length, error });
  }

  /** Nothing is delayed, routed or lost here, so no setting makes a difference. */
  configure(): void {}

  close(port: number, isReset: boolean): void {
    this.streams.get(port)?.close(isReset);
    this.streams.delete(port);
    const binding = this.bindings.get(port);
    if (binding === undefined) return;
    this.bindings.delete(port);
    binding.table.delete(binding.local.port);
    for (const end of binding.unaccepted.takeAll()) end.close(true);
  }

  resolve(port: number, request: number, subject: string | IpAddress, addressSize: 4 | 16): void {
    const isName = typeof subject === 'string';
    const isKnown = isName ? ['localhost', this.loopback.hostname].includes(subject) : isLoopbackAddress(subject);
    const addresses = isKnown ? [isName ? loopbackAddress(addressSize) : subject] : [];
    this.post({ kind: 'resolved', port, request, name: isName ? subject : 'localhost', addresses });
  }

  interfaces(): NetworkInterface[] {
    return [
      { name: 'lo', isLoopback: true, ip: loopbackAddress(4), netmask: [255, 0, 0, 0] },
      { name: 'lo', isLoopback: true, ip: loopbackAddress(16), netmask: new Array(16).fill(255) },
    ];
  }

  private adopt(end: StreamEnd, port: number): void {
    end.willChange();
    end.port = port;
    this.streams.set(port, end);
  }

  private claim(table: VersionedMap<number, Binding>, port: number, wanted: Endpoint): void {
    const number = wanted.port || this.loopback.freePort();
    if (!isHere(wanted.ip) || number === undefined || table.has(number)) {
      this.post({ kind: 'failed', port, error: isHere(wanted.ip) ? 'eaddrinuse' : 'eaddrnotavail' });
      return;
    }
    const local = { ip: wanted.ip, port: number };
    const binding = { post: this.post, port, local, table, unaccepted: new Queue<StreamEnd>(this.loopback.history) };
    table.set(number, binding);
    this.bindings.set(port, binding);
    this.post({ kind: 'bound', port, local });
  }
}
