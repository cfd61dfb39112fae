import { createSocket, type Socket as DatagramSocket } from 'node:dgram';
import { lookup, lookupService } from 'node:dns';
import { type AddressInfo, connect, createServer, type Server, type Socket } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Endpoint, IpAddress, Network, NetworkInterface, SocketSettings } from '@beamscope/vm';
import { endpointOf, formatAddress, parseAddress } from './addresses.ts';
import { type Post, posixErrorOf, postData, writeAndPost } from './streams.ts';

/** How long a closed socket keeps output that its peer does not read. */
const LINGER_MS = 180_000;

const endsOf = (socket: Socket): { local: Endpoint; remote: Endpoint } => ({
  local: endpointOf(socket.localAddress, socket.localPort),
  remote: endpointOf(socket.remoteAddress, socket.remotePort),
});

const boundTo = ({ address, port }: AddressInfo): Endpoint => endpointOf(address, port);

/** The operating system's TCP, UDP and resolver. */
export class RealNetwork implements Network {
  private readonly streams = new Map<number, Socket>();
  private readonly listeners = new Map<number, { readonly server: Server; readonly unaccepted: Socket[] }>();
  private readonly datagrams = new Map<number, DatagramSocket>();

  constructor(private readonly post: Post) {}

  listen(port: number, local: Endpoint, backlog: number, { ipv6Only }: SocketSettings): void {
    const unaccepted: Socket[] = [];
    const server = createServer({ allowHalfOpen: true, pauseOnConnect: true }, (socket) => {
      // An error before it is accepted is found then.
      unaccepted.push(socket.on('error', () => {}));
      this.post({ kind: 'incoming', port, ...endsOf(socket) });
    });
    this.listeners.set(port, { server, unaccepted });
    server.on('error', (error) => server.listening || this.fail(port, error));
    server.listen({ host: formatAddress(local.ip), port: local.port, backlog, ipv6Only }, () => {
      if (this.listeners.has(port)) this.post({ kind: 'bound', port, local: boundTo(server.address() as AddressInfo) });
      else server.close();
    });
  }

  accept(listener: number, port: number): void {
    const socket = this.listeners.get(listener)?.unaccepted.shift() as Socket;
    this.adopt(port, socket);
    if (socket.errored) this.fail(port, socket.errored);
  }

  connect(port: number, remote: Endpoint, local: Endpoint | undefined): void {
    const from = local && { localAddress: formatAddress(local.ip), localPort: local.port };
    const socket = connect({ host: formatAddress(remote.ip), port: remote.port, allowHalfOpen: true, ...from });
    socket.on('connect', () => this.post({ kind: 'connected', port, ...endsOf(socket) }));
    this.adopt(port, socket);
  }

  setReading(port: number, isReading: boolean): void {
    if (isReading) this.streams.get(port)?.resume();
    else this.streams.get(port)?.pause();
  }

  write(port: number, bytes: Uint8Array): void {
    const socket = this.streams.get(port);
    if (socket !== undefined) writeAndPost(this.post, port, socket, bytes);
  }

  shutdown(port: number): void {
    this.streams.get(port)?.end();
  }

  bind(port: number, local: Endpoint, { reuseAddress, ipv6Only }: SocketSettings): void {
    const isIpv4 = local.ip.length === 4;
    const socket = createSocket({
      type: isIpv4 ? 'udp4' : 'udp6',
      reuseAddr: reuseAddress,
      ipv6Only: ipv6Only && !isIpv4,
    });
    this.datagrams.set(port, socket);
    socket.on('error', (error) => this.fail(port, error));
    socket.on('message', (bytes, from) =>
      this.post({ kind: 'datagram', port, bytes: new Uint8Array(bytes), remote: boundTo(from) }),
    );
    socket.bind(local.port, formatAddress(local.ip), () =>
      this.post({ kind: 'bound', port, local: boundTo(socket.address()) }),
    );
  }

  sendTo(port: number, remote: Endpoint, bytes: Uint8Array): void {
    this.datagrams
      .get(port)
      ?.send(bytes, remote.port, formatAddress(remote.ip), (error) =>
        this.post({ kind: 'sent', port, size: bytes.length, error: error ? posixErrorOf(error) : undefined }),
      );
  }

  configure(port: number, { noDelay, keepAlive, broadcast, timeToLive }: SocketSettings): void {
    this.streams.get(port)?.setNoDelay(noDelay).setKeepAlive(keepAlive);
    const socket = this.datagrams.get(port);
    socket?.setBroadcast(broadcast);
    if (timeToLive >= 1 && timeToLive <= 255) socket?.setTTL(timeToLive);
  }

  close(port: number, isReset: boolean): void {
    const [stream, listener] = [this.streams.get(port), this.listeners.get(port)];
    if (stream !== undefined) closeStream(stream, isReset);
    listener?.server.close();
    for (const socket of listener?.unaccepted ?? []) closeStream(socket, true);
    this.datagrams.get(port)?.close();
    for (const table of [this.streams, this.listeners, this.datagrams]) table.delete(port);
  }

  resolve(port: number, request: number, subject: string | IpAddress, addressSize: 4 | 16): void {
    const answer = (name: string, addresses: readonly IpAddress[]): void =>
      this.post({ kind: 'resolved', port, request, name, addresses });
    if (subject === '' || (typeof subject === 'string' && subject.includes('\0'))) answer('', []);
    else if (typeof subject === 'string')
      lookup(subject, { all: true, family: addressSize === 4 ? 4 : 6 }, (error, found) =>
        answer(subject, error ? [] : [...new Set(found.map(({ address }) => address))].map(parseAddress)),
      );
    else lookupService(formatAddress(subject), 0, (error, name) => answer(name ?? '', error ? [] : [subject]));
  }

  interfaces(): NetworkInterface[] {
    return Object.entries(networkInterfaces()).flatMap(([name, entries = []]) =>
      entries.map(({ internal, address, netmask }) => ({
        name,
        isLoopback: internal,
        ip: parseAddress(address),
        netmask: parseAddress(netmask),
      })),
    );
  }

  private adopt(port: number, socket: Socket): void {
    this.streams.set(port, socket.pause());
    postData(this.post, port, socket);
    socket.on('end', () => this.post({ kind: 'end', port }));
    socket.on('error', (error) => this.fail(port, error));
  }

  private fail(port: number, error: Error): void {
    this.post({ kind: 'failed', port, error: posixErrorOf(error) });
  }
}

function closeStream(socket: Socket, isReset: boolean): void {
  if (socket.connecting || socket.destroyed) socket.destroy();
  else if (isReset && !socket.writableEnded) socket.resetAndDestroy();
  else if (isReset || socket.writableLength === 0) socket.destroy();
  else socket.setTimeout(LINGER_MS, () => socket.destroy()).destroySoon();
}
