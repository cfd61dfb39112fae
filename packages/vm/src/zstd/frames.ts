// The framing of RFC 8878. What is inside a block is the library's business.
import { concatBytes } from '@noble/hashes/utils.js';
import { ZstdError } from './library.ts';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const DICTIONARY_MAGIC = 0xec30a437;
const [SINGLE_SEGMENT, RESERVED, HAS_CHECKSUM] = [32, 8, 4];
const SMALLEST_WINDOW_LOG = 10;
const RUN_BLOCK = 1;
const BLOCK_HEADER_SIZE = 3;
export const CHECKSUM_SIZE = 4;
export const LARGEST_BLOCK = 2 ** 17;

export interface Header {
  readonly isSkippable: boolean;
  readonly size: number;
  readonly contentSize: number | undefined;
  readonly windowSize: number;
  readonly dictionaryId: number;
  readonly hasChecksum: boolean;
}

const numberAt = (bytes: Uint8Array, at: number, size: number): number =>
  bytes.subarray(at, at + size).reduceRight((value, byte) => value * 256 + byte, 0);

const littleEndian = (value: number, size: number): Uint8Array =>
  Uint8Array.from({ length: size }, (_, at) => Math.floor(value / 256 ** at) % 256);

export const idOfDictionary = (bytes: Uint8Array): number =>
  bytes.length >= 8 && numberAt(bytes, 0, 4) === DICTIONARY_MAGIC ? numberAt(bytes, 4, 4) : 0;

/** Gives `undefined` if the bytes end before the header does. */
export function readHeader(bytes: Uint8Array): Header | undefined {
  const beginsAs = (magic: number, firstMask: number): boolean =>
    littleEndian(magic, 4).every((byte, at) => at >= bytes.length || (bytes[at] & (at ? 255 : firstMask)) === byte);
  if (!beginsAs(FRAME_MAGIC, 255)) {
    if (!beginsAs(SKIPPABLE_MAGIC, 0xf0)) throw new ZstdError('Unknown frame descriptor');
    if (bytes.length < 8) return undefined;
    const [contentSize, dictionaryId] = [numberAt(bytes, 4, 4), bytes[0] & 15];
    return { isSkippable: true, size: 8, contentSize, windowSize: 0, dictionaryId, hasChecksum: false };
  }
  if (bytes.length < 5) return undefined;
  const flags = bytes[4];
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const [idAt, idSize] = [isSingle ? 5 : 6, [0, 1, 2, 4][flags & 3]];
  const sizeSize = [Number(isSingle), 2, 4, 8][flags >> 6];
  const size = idAt + idSize + sizeSize;
  if (bytes.length < size) return undefined;
  if (flags & RESERVED) throw new ZstdError('Unsupported frame parameter');
  const stated = numberAt(bytes, idAt + idSize, sizeSize) + (sizeSize === 2 ? 256 : 0);
  return {
    isSkippable: false,
    size,
    contentSize: sizeSize === 0 ? undefined : stated,
    windowSize: isSingle ? stated : 2 ** (SMALLEST_WINDOW_LOG + (bytes[5] >> 3)) * (1 + (bytes[5] & 7) / 8),
    dictionaryId: numberAt(bytes, idAt, idSize),
    hasChecksum: (flags & HAS_CHECKSUM) !== 0,
  };
}

export function writeHeader({ contentSize, windowSize, dictionaryId, hasChecksum }: Header): Uint8Array {
  const isSingle = contentSize !== undefined && contentSize <= windowSize;
  const idKind = [0, 255, 65_535, 2 ** 32].findIndex((most) => dictionaryId <= most);
  const sizeKind = contentSize === undefined ? 0 : [255, 65_791, 2 ** 32].findIndex((most) => contentSize <= most);
  const windowLog = Math.max(32 - Math.clz32(Math.max(windowSize - 1, 0)), SMALLEST_WINDOW_LOG);
  return concatBytes(
    littleEndian(FRAME_MAGIC, 4),
    Uint8Array.of((sizeKind << 6) | (isSingle ? SINGLE_SEGMENT : 0) | (hasChecksum ? HAS_CHECKSUM : 0) | idKind),
    littleEndian((windowLog - SMALLEST_WINDOW_LOG) << 3, isSingle ? 0 : 1),
    littleEndian(dictionaryId, [0, 1, 2, 4][idKind]),
    littleEndian((contentSize ?? 0) - (sizeKind === 1 ? 256 : 0), [Number(isSingle), 2, 4][sizeKind]),
  );
}

export interface Blocks {
  /** Of those that are there in full. */
  readonly count: number;
  readonly end: number;
  readonly hasLast: boolean;
}

export function findBlocks(bytes: Uint8Array, start: number): Blocks {
  let [count, end, hasLast] = [0, start, false];
  while (!hasLast && end + BLOCK_HEADER_SIZE <= bytes.length) {
    const head = numberAt(bytes, end, BLOCK_HEADER_SIZE);
    const next = end + BLOCK_HEADER_SIZE + (((head >> 1) & 3) === RUN_BLOCK ? 1 : head >> 3);
    if (next > bytes.length) break;
    [count, end, hasLast] = [count + 1, next, (head & 1) === 1];
  }
  return { count, end, hasLast };
}

const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, count: bigint): bigint => wrap((wrap(value) << count) | (wrap(value) >> (64n - count)));
const round = (lane: bigint, input: bigint): bigint => wrap(rotate(lane + input * P2, 31n) * P1);

/** The low half of XXH64. */
export function checksumOf(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let [at, hash] = [0, P5];
  if (bytes.length >= 32) {
    const lanes = [P1 + P2, P2, 0n, -P1];
    for (; at < bytes.length - (bytes.length % 32); at += 8)
      lanes[(at >> 3) & 3] = round(lanes[(at >> 3) & 3], view.getBigUint64(at, true));
    hash = [1n, 7n, 12n, 18n].reduce((sum, count, lane) => sum + rotate(lanes[lane], count), 0n);
    for (const lane of lanes) hash = wrap((hash ^ round(0n, lane)) * P1 + P4);
  }
  hash += BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8) hash = rotate(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4;
  for (; at + 4 <= bytes.length; at += 4) hash = rotate(hash ^ (BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3;
  for (; at < bytes.length; at++) hash = rotate(hash ^ (BigInt(bytes[at]) * P5), 11n) * P1;
  hash = wrap(hash);
  hash = wrap((hash ^ (hash >> 33n)) * P2);
  hash = wrap((hash ^ (hash >> 29n)) * P3);
  return littleEndian(Number(BigInt.asUintN(32, hash ^ (hash >> 32n))), CHECKSUM_SIZE);
}
