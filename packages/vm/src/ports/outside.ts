// What ports ask of the host. A port goes by its number. No request to the network has a result: what
// comes of it is a `PortEvent`, which the host gives to `Node.ports.post`, so a journal of those replays a run.
import type { PosixError } from '../files/file-system.ts';

/** The 4 or 16 bytes of an address. */
export type IpAddress = readonly number[];

export interface Endpoint {
  readonly ip: IpAddress;
  readonly port: number;
}

export type PortEvent = { readonly port: number } & (
  | { readonly kind: 'bound'; readonly local: Endpoint }
  | { readonly kind: 'connected'; readonly local: Endpoint; readonly remote: Endpoint }
  /** A listener has one more connection to accept. */
  | { readonly kind: 'incoming'; readonly local: Endpoint; readonly remote: Endpoint }
  | { readonly kind: 'data'; readonly bytes: Uint8Array }
  | { readonly kind: 'datagram'; readonly bytes: Uint8Array; readonly remote: Endpoint }
  /** This much of the output has left. There is one for each datagram, which may have been refused. */
  | { readonly kind: 'sent'; readonly size: number; readonly error?: PosixError }
  /** No more data will come. */
  | { readonly kind: 'end' }
  | { readonly kind: 'failed'; readonly error: PosixError }
  /** Without addresses if the host was not found. */
  | {
      readonly kind: 'resolved';
      readonly request: number;
      readonly name: string;
      readonly addresses: readonly IpAddress[];
    }
  | { readonly kind: 'exited'; readonly status: number }
);

/** The options that the network itself must know. */
export interface SocketSettings {
  readonly noDelay: boolean;
  readonly keepAlive: boolean;
  readonly reuseAddress: boolean;
  readonly ipv6Only: boolean;
  readonly broadcast: boolean;
  readonly timeToLive: number;
}

export interface NetworkInterface {
  readonly name: string;
  readonly isLoopback: boolean;
  readonly ip: IpAddress;
  readonly netmask: IpAddress;
}

export interface Network {
  /** Leads to `bound` or `failed`, and then to `incoming`. */
  listen(port: number, local: Endpoint, backlog: number, settings: SocketSettings): void;
  /** Gives the listener's oldest incoming connection to a new port. */
  accept(listener: number, port: number): void;
  /** Leads to `connected` or `failed`. */
  connect(port: number, remote: Endpoint, local: Endpoint | undefined): void;
  /** A stream gives no `data` or `end` until it is told to read. */
  setReading(port: number, isReading: boolean): void;
  write(port: number, bytes: Uint8Array): void;
  /** Ends the output, after what has been written. */
  shutdown(port: number): void;
  /** Opens a socket for datagrams. It leads to `bound` or `failed`. */
  bind(port: number, local: Endpoint, settings: SocketSettings): void;
  sendTo(port: number, remote: Endpoint, bytes: Uint8Array): void;
  configure(port: number, settings: SocketSettings): void;
  /** What has been written is still sent, unless the connection is reset. */
  close(port: number, isReset: boolean): void;
  /** Looks up the addresses of a name, or the name of an address. */
  resolve(port: number, request: number, subject: string | IpAddress, addressSize: 4 | 16): void;
  interfaces(): readonly NetworkInterface[];
}

export interface Program {
  readonly file: string;
  readonly arguments: readonly string[];
  /** The name that the program is told that it has, if that is not `file`. */
  readonly name: string | undefined;
  readonly folder: string;
  readonly environment: Readonly<Record<string, string>>;
  /** Whether the port reads from the program, and whether it writes to it. */
  readonly isRead: boolean;
  readonly isWritten: boolean;
  /** Otherwise the program reads descriptor 3 and writes 4. */
  readonly usesStandardStreams: boolean;
  readonly mergesErrors: boolean;
}

/** The operating system's processes and descriptors. They give `data`, `sent`, `end`, `failed` and `exited`. */
export interface Programs {
  /** Gives the pid, or nothing if this host has no such programs. */
  start(port: number, program: Program): number | PosixError | undefined;
  /** A sandbox has only the standard streams. */
  openDescriptors?(port: number, input: number | undefined, output: number | undefined): void;
  write(port: number, bytes: Uint8Array): void;
  close(port: number): void;
}
