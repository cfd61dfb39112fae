import { Bitstring } from './bitstring.ts';

/** Bit positions must fit a signed 32-bit integer, so a bitstring stays below 256 MiB. */
export const MAX_BIT_SIZE = 2 ** 31 - 8;

/** A prime, so that a buffer of this size is a slab but for a rare chance. */
const SLAB_SIZE = 8191;
const LARGEST_FROM_SLAB = 512;
let slab = new Uint8Array(SLAB_SIZE);
let slabUsed = 0;

/**
 * Zeroed bits that start on a byte boundary, though not at the start of `bytes`: typed arrays are
 * slow to allocate, so small bitstrings share one.
 */
export function allocateBits(bitSize: number): Bitstring {
  const byteSize = (bitSize + 7) >>> 3;
  if (byteSize > LARGEST_FROM_SLAB) return new Bitstring(new Uint8Array(byteSize), 0, bitSize);
  if (slabUsed + byteSize > SLAB_SIZE) {
    slab = new Uint8Array(SLAB_SIZE);
    slabUsed = 0;
  }
  const bits = new Bitstring(slab, slabUsed * 8, bitSize);
  slabUsed += byteSize;
  return bits;
}

export const isSlab = (bytes: Uint8Array): boolean => bytes.length === SLAB_SIZE;

/** A last partial byte is padded with zeros. The result may share memory, and must not be changed. */
export function bytesOf({ bytes, bitOffset, bitSize }: Bitstring): Uint8Array {
  if (((bitOffset | bitSize) & 7) === 0) {
    return bitSize === bytes.length * 8 ? bytes : bytes.subarray(bitOffset >>> 3, (bitOffset + bitSize) >>> 3);
  }
  const copy = new Uint8Array((bitSize + 7) >>> 3);
  copyBits(bytes, bitOffset, copy, 0, bitSize);
  return copy;
}

export const sliceBits = (bits: Bitstring, bitStart: number, bitSize: number): Bitstring =>
  new Bitstring(bits.bytes, bits.bitOffset + bitStart, bitSize);

/** Up to 8 bits, as an unsigned number. */
export function readBits(bytes: Uint8Array, bit: number, count: number): number {
  const at = bit >>> 3;
  const end = (bit & 7) + count;
  const window = end <= 8 ? bytes[at] >>> (8 - end) : ((bytes[at] << 8) | bytes[at + 1]) >>> (16 - end);
  return window & ((1 << count) - 1);
}

/** Stores the low `count` bits of a value, up to 8, and keeps their neighbours. */
export function writeBits(bytes: Uint8Array, bit: number, count: number, value: number): void {
  const at = bit >>> 3;
  const shift = 16 - (bit & 7) - count;
  const mask = ((1 << count) - 1) << shift;
  const window = (value << shift) & mask;
  bytes[at] = (bytes[at] & ~(mask >>> 8)) | (window >>> 8);
  if (shift < 8) bytes[at + 1] = (bytes[at + 1] & ~mask) | window;
}

/** Below this many bytes a loop beats making a view to copy from. */
const SHORT_COPY = 48;

/** The two ranges must not overlap. */
function copyRange(source: Uint8Array, from: number, target: Uint8Array, to: number, byteCount: number): void {
  if (byteCount >= SHORT_COPY) target.set(source.subarray(from, from + byteCount), to);
  else for (let at = 0; at < byteCount; at++) target[to + at] = source[from + at];
}

/** The two ranges must not overlap. */
export function copyBits(
  source: Uint8Array,
  sourceBit: number,
  target: Uint8Array,
  targetBit: number,
  bitCount: number,
): void {
  if (((sourceBit | targetBit | bitCount) & 7) !== 0) copyUnaligned(source, sourceBit, target, targetBit, bitCount);
  else copyRange(source, sourceBit >>> 3, target, targetBit >>> 3, bitCount >>> 3);
}

function copyUnaligned(
  source: Uint8Array,
  sourceBit: number,
  target: Uint8Array,
  targetBit: number,
  bitCount: number,
): void {
  const lead = Math.min(-targetBit & 7, bitCount);
  if (lead > 0) writeBits(target, targetBit, lead, readBits(source, sourceBit, lead));
  const byteCount = (bitCount - lead) >>> 3;
  const from = (sourceBit + lead) >>> 3;
  const to = (targetBit + lead) >>> 3;
  const skew = (sourceBit + lead) & 7;
  if (skew !== 0) {
    for (let at = 0; at < byteCount; at++) {
      target[to + at] = (source[from + at] << skew) | (source[from + at + 1] >>> (8 - skew));
    }
  } else {
    copyRange(source, from, target, to, byteCount);
  }
  const done = lead + byteCount * 8;
  const rest = bitCount - done;
  if (rest > 0) writeBits(target, targetBit + done, rest, readBits(source, sourceBit + done, rest));
}

/** From this many bytes, it pays to make views that read four at a time. */
const LONG_COMPARISON = 256;

/** How many bytes are the same, in whole pairs of words. */
function sameWords(left: Uint8Array, leftStart: number, right: Uint8Array, rightStart: number, count: number): number {
  const lefts = new DataView(left.buffer, left.byteOffset + leftStart, count);
  const rights = new DataView(right.buffer, right.byteOffset + rightStart, count);
  let at = 0;
  for (; at + 8 <= count; at += 8) {
    if (lefts.getInt32(at, true) !== rights.getInt32(at, true)) break;
    if (lefts.getInt32(at + 4, true) !== rights.getInt32(at + 4, true)) break;
  }
  return at;
}

/** Negative, zero or positive, by the first bit that differs. */
export function compareBits(
  left: Uint8Array,
  leftBit: number,
  right: Uint8Array,
  rightBit: number,
  bitCount: number,
): number {
  let done = 0;
  if (((leftBit | rightBit) & 7) === 0) {
    const leftStart = leftBit >>> 3;
    const rightStart = rightBit >>> 3;
    const byteCount = bitCount >>> 3;
    const skipped = byteCount < LONG_COMPARISON ? 0 : sameWords(left, leftStart, right, rightStart, byteCount);
    for (let at = skipped; at < byteCount; at++) {
      const difference = left[leftStart + at] - right[rightStart + at];
      if (difference !== 0) return difference;
    }
    done = byteCount * 8;
  }
  for (; done < bitCount; done += 8) {
    const count = Math.min(8, bitCount - done);
    const difference = readBits(left, leftBit + done, count) - readBits(right, rightBit + done, count);
    if (difference !== 0) return difference;
  }
  return 0;
}

export const equalBits = (
  left: Uint8Array,
  leftBit: number,
  right: Uint8Array,
  rightBit: number,
  bitCount: number,
): boolean => compareBits(left, leftBit, right, rightBit, bitCount) === 0;

/** A binary with its own copy of a range of bytes. */
export function copyBytes(bytes: Uint8Array, start: number, end: number): Bitstring {
  const copy = allocateBits((end - start) * 8);
  copyRange(bytes, start, copy.bytes, copy.bitOffset >>> 3, end - start);
  return copy;
}

export const areSameBytes = (left: Uint8Array, right: Uint8Array): boolean =>
  left === right || (left.length === right.length && left.every((byte, at) => byte === right[at]));
