import type { Clock } from '../host.ts';
import { Cell, VersionedMap } from '../state/containers.ts';
import type { History } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import { isAnyAddress, isLoopbackAddress, loopbackAddress } from './inet/addresses.ts';
import type { Endpoint, IpAddress, Network, NetworkInterface, PortEvent } from './outside.ts';
import { type Destination, Route, type RouteState } from './route.ts';
import { StreamEnd } from './stream-end.ts';

const [FIRST_FREE_PORT, LAST_PORT] = [49_152, 65_535];
const LARGEST_DATAGRAM = 65_507;

type Post = (event: PortEvent) => void;

type Datagram = Pick<PortEvent & { kind: 'datagram' }, 'bytes' | 'remote'>;

/** A socket that holds a port number: a listener, or one for datagrams. */
class Binding implements Destination<Datagram> {
  readonly unaccepted: Queue<StreamEnd>;

  constructor(
    readonly station: Station,
    readonly port: number,
    readonly local: Endpoint,
    readonly table: VersionedMap<number, Binding>,
  ) {
    this.unaccepted = new Queue(table.history);
  }

  receive(datagram: Datagram): void {
    this.station.post({ kind: 'datagram', port: this.port, ...datagram });
  }
}

/** A network with only the loopback interface, and all its state in a history. Any nodes on that history can share it. */
export class Loopback {
  readonly listeners: VersionedMap<number, Binding>;
  readonly receivers: VersionedMap<number, Binding>;
  private readonly stations: Cell<readonly Station[]>;
  /** Those that have a delay, or had one. */
  private readonly slowRoutes: Cell<readonly Route[]>;
  private readonly lastPort: Cell<number>;

  constructor(
    readonly history: History,
    readonly hostname: string,
    private readonly clock: Pick<Clock, 'now'>,
  ) {
    this.listeners = new VersionedMap(history);
    this.receivers = new VersionedMap(history);
    this.stations = new Cell<readonly Station[]>(history, []);
    this.slowRoutes = new Cell<readonly Route[]>(history, []);
    this.lastPort = new Cell(history, LAST_PORT);
  }

  /** When on the clock something that is delayed arrives next. */
  get nextArrival(): number | undefined {
    const arrivals = this.slowRoutes.value.flatMap(({ nextArrival }) => nextArrival ?? []);
    return arrivals.length === 0 ? undefined : Math.min(...arrivals);
  }

  /** The network of one node. `post` must only queue the event, as `Node.ports.post` does. */
  join(post: Post): Station {
    const station = new Station(this, post);
    for (const other of this.stations.value) {
      const route = new Route(this.history, this.clock);
      station.routes.set(other, route);
      other.routes.set(station, route);
    }
    this.stations.value = [...this.stations.value, station];
    return station;
  }

  /** Closes its sockets, as an operating system does for a program that has ended. */
  leave(station: Station): void {
    station.closeAll();
    this.stations.value = this.stations.value.filter((other) => other !== station);
    for (const other of this.stations.value) other.routes.delete(station);
  }

  /** A cut resets the connections between the two, and refuses new ones. */
  changeRoute(one: Station, other: Station, state: RouteState): void {
    const route = one.routes.get(other) as Route;
    route.change(state);
    if (state.isCut) for (const station of [one, other]) station.severOn(route);
    if (state.delay > 0) this.slowRoutes.value = [...new Set([...this.slowRoutes.value, route])];
  }

  deliverDue(): void {
    for (const route of this.slowRoutes.value) route.deliverDue();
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

/** One node's sockets on a loopback. */
export class Station implements Network {
  readonly routes: VersionedMap<Station, Route>;
  private readonly streams: VersionedMap<number, StreamEnd>;
  private readonly bindings: VersionedMap<number, Binding>;

  constructor(
    private readonly loopback: Loopback,
    readonly post: Post,
  ) {
    this.routes = new VersionedMap(loopback.history);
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
    const route = listener && this.routes.get(listener.station);
    if (listener === undefined || route?.isCut || !isHere(wanted.ip)) {
      const error = !isHere(wanted.ip) ? 'enetunreach' : route ? 'ehostunreach' : 'econnrefused';
      this.post({ kind: 'failed', port, error });
      return;
    }
    const remote = concrete(wanted);
    const local = concrete({
      ip: from?.ip ?? loopbackAddress(remote.ip.length),
      port: from?.port || (this.loopback.freePort() ?? 0),
    });
    const [near, far] = [this, listener.station].map(({ post }) => new StreamEnd(history, post, route));
    near.peer = far;
    far.peer = near;
    this.adopt(near, port);
    listener.unaccepted.add(far);
    listener.station.post({ kind: 'incoming', port: listener.port, local: remote, remote: local });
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
    if (sender !== undefined && receiver !== undefined) {
      const [route, datagram] = [this.routes.get(receiver.station), { bytes, remote: concrete(sender.local) }];
      if (route === undefined) receiver.receive(datagram);
      else route.carry(receiver, datagram);
    }
    this.post({ kind: 'sent', port, size: bytes.length, error });
  }

  /** No setting makes a difference on a loopback. */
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

  closeAll(): void {
    for (const port of [...this.streams.keys(), ...this.bindings.keys()]) this.close(port, false);
  }

  severOn(route: Route): void {
    const unaccepted = this.bindings.values().flatMap((binding) => binding.unaccepted.all());
    for (const end of [...this.streams.values(), ...unaccepted]) if (end.route === route) end.sever();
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
    const binding = new Binding(this, port, local, table);
    table.set(number, binding);
    this.bindings.set(port, binding);
    this.post({ kind: 'bound', port, local });
  }
}
