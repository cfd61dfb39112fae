import { type Integer, normalizeInteger } from './types.ts';

/** ERTS on 64 bits holds a bignum of at most this many bits. */
export const MAX_INTEGER_BITS = 65535 * 64;

const HEX_OF_BYTE = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The unsigned number whose bytes these are, least significant first. */
export function integerOfBytes(bytes: Uint8Array): bigint {
  // Engines convert hexadecimal text in linear time, while shifting digits in is quadratic.
  let text = '0x0';
  for (let at = bytes.length - 1; at >= 0; at--) text += HEX_OF_BYTE[bytes[at]];
  return BigInt(text);
}

const valueOfHexDigit = (code: number): number => (code > 0x39 ? code - 0x57 : code - 0x30);

/** The bytes of the absolute value, least significant first. Zero has one. */
export function magnitudeBytes(integer: Integer): Uint8Array {
  const text = (integer < 0 ? -integer : integer).toString(16);
  const bytes = new Uint8Array((text.length + 1) >>> 1);
  for (let digit = 0; digit < text.length; digit++) {
    bytes[digit >>> 1] |= valueOfHexDigit(text.charCodeAt(text.length - 1 - digit)) << ((digit & 1) * 4);
  }
  return bytes;
}

/** The number of bits in the absolute value. */
export function bitLengthOf(integer: Integer): number {
  const text = (integer < 0 ? -integer : integer).toString(16);
  return (text.length - 1) * 4 + 32 - Math.clz32(valueOfHexDigit(text.charCodeAt(0)));
}

const WORD = 1n << 64n;

/** Rounds once for each 64-bit digit, as ERTS does. The result is infinite if no float is that large. */
export function integerToFloat(integer: Integer): number {
  if (typeof integer === 'number') return integer;
  const nearest = Number(integer);
  if (Math.abs(nearest) < 2 ** 64 || !Number.isFinite(Number(integer >> 1n))) return nearest;
  const digits: number[] = [];
  for (let rest = integer < 0 ? -integer : integer; rest > 0; rest >>= 64n) digits.push(Number(rest % WORD));
  return Math.sign(nearest) * digits.reduceRight((sum, digit) => sum * 2 ** 64 + digit, 0);
}

/** The integer that a whole, finite float equals. */
export const integerOfWhole = (whole: number): Integer =>
  Number.isSafeInteger(whole) ? whole + 0 : normalizeInteger(BigInt(whole));
