// The bytes that pass between `prim_inet` and its driver. The numbers are those of `inet_int.hrl`.
import { encodeUtf8, listOf, type Term } from '@beamscope/term';
import type { Endpoint, IpAddress } from '../outside.ts';
import { anyAddress, loopbackAddress } from './addresses.ts';

/** `prim_inet` adds this to each of its requests. */
export const MAGIC_NUMBER = 0x03f1a300;

export enum Request {
  Open = 1,
  Connect = 3,
  Peer = 4,
  Name = 5,
  Bind = 6,
  SetOptions = 7,
  GetOptions = 8,
  GetStatistics = 11,
  GetHostname = 12,
  GetType = 15,
  GetStatus = 16,
  GetInterfaceNames = 21,
  Subscribe = 24,
  GetInterfaces = 25,
  Accept = 26,
  Listen = 27,
  GetLocalAddresses = 29,
  GetPeerAddresses = 30,
  Receive = 42,
  Unreceive = 43,
  Shutdown = 44,
  ReceivePacket = 60,
}

export enum Family {
  Inet = 1,
  Inet6 = 2,
  Any = 3,
  Loopback = 4,
}

export const STATUS = { open: 1, connected: 4, listening: 8, connecting: 16, accepting: 32, busy: 128 };

export const success = (bytes: ArrayLike<number> = []): Term => listOf([1, ...Array.from(bytes)]);
export const failure = (reason: string): Term => listOf([0, ...encodeUtf8(reason)]);

export const int16 = (value: number): number[] => [(value >>> 8) & 255, value & 255];
export const int32 = (value: number): number[] => [...int16(value >>> 16), ...int16(value)];
export const int64 = (value: number): number[] => [...int32(Math.floor(value / 2 ** 32)), ...int32(value)];

export const familyOf = (ip: IpAddress): Family => (ip.length === 4 ? Family.Inet : Family.Inet6);
export const endpointBytes = ({ ip, port }: Endpoint): number[] => [familyOf(ip), ...int16(port), ...ip];

/** A request that is cut short, or makes no sense. It is answered with the reason. */
export class Refusal extends Error {}

/** The flow label and the scope, which follow an IPv6 address. */
const IPV6_EXTRA_BYTES = 8;

export class RequestReader {
  private position = 0;

  constructor(private readonly all: Uint8Array) {}

  get isAtEnd(): boolean {
    return this.position >= this.all.length;
  }

  bytes(count = this.all.length - this.position): Uint8Array {
    if (count < 0 || this.position + count > this.all.length) throw new Refusal('einval');
    this.position += count;
    return this.all.subarray(this.position - count, this.position);
  }

  byte(): number {
    if (this.isAtEnd) throw new Refusal('einval');
    return this.all[this.position++];
  }

  unsigned16(): number {
    return this.byte() * 256 + this.byte();
  }

  signed32(): number {
    return (this.unsigned16() << 16) | this.unsigned16();
  }

  /** In milliseconds, and `undefined` for `infinity`. */
  timeout(): number | undefined {
    const time = this.signed32();
    return time === -1 ? undefined : time >>> 0;
  }

  endpoint(addressSize: number): Endpoint {
    const [family, port] = [this.byte(), this.unsigned16()];
    if (family === Family.Any) return { ip: anyAddress(addressSize), port };
    if (family === Family.Loopback) return { ip: loopbackAddress(addressSize), port };
    if (family !== (addressSize === 4 ? Family.Inet : Family.Inet6)) throw new Refusal('eafnosupport');
    const ip = Array.from(this.bytes(addressSize));
    if (family === Family.Inet6) this.bytes(IPV6_EXTRA_BYTES);
    return { ip, port };
  }
}
