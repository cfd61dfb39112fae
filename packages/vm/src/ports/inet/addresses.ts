import type { Term } from '@beamscope/term';
import type { IpAddress } from '../outside.ts';

export const anyAddress = (size: number): IpAddress => new Array(size).fill(0);
export const loopbackAddress = (size: number): IpAddress => (size === 4 ? [127, 0, 0, 1] : [...anyAddress(15), 1]);

export const isAnyAddress = (ip: IpAddress): boolean => ip.every((byte) => byte === 0);
export const isLoopbackAddress = (ip: IpAddress): boolean =>
  ip.length === 4 ? ip[0] === 127 : `${ip}` === `${loopbackAddress(16)}`;

/** As `inet:ip_address()`. */
export const addressTuple = (ip: IpAddress): Term =>
  ip.length === 4 ? [...ip] : Array.from({ length: 8 }, (_, at) => ip[2 * at] * 256 + ip[2 * at + 1]);
