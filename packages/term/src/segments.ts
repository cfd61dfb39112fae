// Integer and float segments of the bit syntax. A little-endian segment whose size is no multiple
// of 8 ends in its partial, most significant byte.
import { readBits, writeBits } from './bits.ts';
import { integerOfBytes, magnitudeBytes } from './integer.ts';
import { type Integer, normalizeInteger } from './types.ts';

const SAFE_BITS = 53;
const POWERS_OF_TWO = Array.from({ length: SAFE_BITS + 1 }, (_, exponent) => Number(1n << BigInt(exponent)));

/** Where the byte that holds bits `low` and up of the value lies in its segment. */
const placeOf = (low: number, bitSize: number, little: boolean): number =>
  little ? low : Math.max(bitSize - low - 8, 0);

export function readInteger(
  bytes: Uint8Array,
  bitOffset: number,
  bitSize: number,
  signed: boolean,
  little: boolean,
): Integer {
  if (bitSize > SAFE_BITS) return readWideInteger(bytes, bitOffset, bitSize, signed, little);
  const value = readUnsigned(bytes, bitOffset, bitSize, little);
  return signed && bitSize > 0 && value >= POWERS_OF_TWO[bitSize - 1] ? value - POWERS_OF_TWO[bitSize] : value;
}

/** Exact whenever the result is a safe integer. */
function readUnsigned(bytes: Uint8Array, bitOffset: number, bitSize: number, little: boolean): number {
  let value = 0;
  if (((bitOffset | bitSize) & 7) === 0) {
    const start = bitOffset >>> 3;
    const end = start + (bitSize >>> 3);
    if (little) for (let at = end - 1; at >= start; at--) value = value * 256 + bytes[at];
    else for (let at = start; at < end; at++) value = value * 256 + bytes[at];
    return value;
  }
  for (let low = (bitSize - 1) & ~7; low >= 0; low -= 8) {
    value = value * 256 + readBits(bytes, bitOffset + placeOf(low, bitSize, little), Math.min(8, bitSize - low));
  }
  return value;
}

const scratch = new DataView(new ArrayBuffer(8));

function loadScratch(bytes: Uint8Array, bitOffset: number, byteSize: number): void {
  for (let at = 0; at < byteSize; at++) scratch.setUint8(at, readBits(bytes, bitOffset + at * 8, 8));
}

function storeScratch(bytes: Uint8Array, bitOffset: number, byteSize: number): void {
  for (let at = 0; at < byteSize; at++) writeBits(bytes, bitOffset + at * 8, 8, scratch.getUint8(at));
}

/** As in identifiers and digests. Going a word at a time is quick, but quadratic. */
const isFewWords = (bitSize: number): boolean => bitSize % 64 === 0 && bitSize <= 512;

function readWideInteger(
  bytes: Uint8Array,
  bitOffset: number,
  bitSize: number,
  signed: boolean,
  little: boolean,
): Integer {
  if (bitSize <= 64) {
    const value = readUnsigned(bytes, bitOffset, bitSize, little);
    if (value <= Number.MAX_SAFE_INTEGER) return value;
  }
  if (isFewWords(bitSize)) {
    let value = 0n;
    for (let low = bitSize - 64; low >= 0; low -= 64) {
      loadScratch(bytes, bitOffset + (little ? low : bitSize - low - 64), 8);
      const word = scratch.getBigUint64(0, little);
      value = low === bitSize - 64 ? word : (value << 64n) | word;
    }
    return normalizeInteger(signed ? BigInt.asIntN(bitSize, value) : value);
  }
  const digits = new Uint8Array((bitSize + 7) >>> 3);
  for (let low = 0; low < bitSize; low += 8) {
    digits[low >>> 3] = readBits(bytes, bitOffset + placeOf(low, bitSize, little), Math.min(8, bitSize - low));
  }
  const value = integerOfBytes(digits);
  return normalizeInteger(signed ? BigInt.asIntN(bitSize, value) : value);
}

/** Stores the low bits of the value's two's complement. */
export function writeInteger(
  bytes: Uint8Array,
  bitOffset: number,
  bitSize: number,
  value: Integer,
  little: boolean,
): void {
  if (typeof value === 'bigint') {
    writeBignum(bytes, bitOffset, bitSize, value, little);
    return;
  }
  // Two halves, since shifts take only 32 bits.
  let rest = value | 0;
  let upper = Math.floor(value / 2 ** 32) | 0;
  const aligned = ((bitOffset | bitSize) & 7) === 0;
  for (let low = 0; low < bitSize; low += 8) {
    const bit = bitOffset + placeOf(low, bitSize, little);
    if (aligned) bytes[bit >>> 3] = rest;
    else writeBits(bytes, bit, Math.min(8, bitSize - low), rest & 255);
    rest = (rest >>> 8) | (upper << 24);
    upper >>= 8;
  }
}

function writeBignum(bytes: Uint8Array, bitOffset: number, bitSize: number, value: bigint, little: boolean): void {
  if (isFewWords(bitSize)) {
    for (let low = 0, rest = value; low < bitSize; low += 64) {
      if (low > 0) rest >>= 64n;
      scratch.setBigUint64(0, rest, little);
      storeScratch(bytes, bitOffset + (little ? low : bitSize - low - 64), 8);
    }
    return;
  }
  const inverted = value < 0 ? 255 : 0;
  const digits = magnitudeBytes(value < 0 ? ~value : value);
  for (let low = 0; low < bitSize; low += 8) {
    const digit = low >>> 3 < digits.length ? digits[low >>> 3] : 0;
    writeBits(bytes, bitOffset + placeOf(low, bitSize, little), Math.min(8, bitSize - low), digit ^ inverted);
  }
}

/** The size is 16, 32 or 64. The result may be infinite or NaN, which no pattern matches. */
export function readFloat(bytes: Uint8Array, bitOffset: number, bitSize: number, little: boolean): number {
  loadScratch(bytes, bitOffset, bitSize >>> 3);
  if (bitSize === 64) return scratch.getFloat64(0, little);
  return bitSize === 32 ? scratch.getFloat32(0, little) : valueOfHalf(scratch.getUint16(0, little));
}

/** The size is 16, 32 or 64. A value too large for it is stored as infinity, as in ERTS. */
export function writeFloat(
  bytes: Uint8Array,
  bitOffset: number,
  bitSize: number,
  value: number,
  little: boolean,
): void {
  if (bitSize === 64) scratch.setFloat64(0, value, little);
  else if (bitSize === 32) scratch.setFloat32(0, value, little);
  else scratch.setUint16(0, halfOf(value), little);
  storeScratch(bytes, bitOffset, bitSize >>> 3);
}

const HALF_INFINITY = 0x7c00;

function valueOfHalf(half: number): number {
  const sign = half & 0x8000 ? -1 : 1;
  const exponent = (half >>> 10) & 31;
  const fraction = half & 1023;
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  const units = exponent === 0 ? fraction : (1024 + fraction) * POWERS_OF_TWO[exponent - 1];
  return (sign * units) / POWERS_OF_TWO[24];
}

/** ERTS rounds to 32 bits first, and then to the nearest even half. */
function halfOf(value: number): number {
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  let units = Math.abs(Math.fround(value)) * POWERS_OF_TWO[24];
  let exponent = 0;
  for (; units >= 2048 && exponent < 31; exponent++) units /= 2;
  const nearest = Math.round(units);
  const rounded = nearest - units === 0.5 ? nearest - (nearest & 1) : nearest;
  return sign | Math.min(exponent * 1024 + rounded, HALF_INFINITY);
}
