import { ChunkReader } from './reader.ts';

export type IntegerRange = readonly [lowest: number, highest: number];

/** How each version of the Type chunk uses the 16 bits that begin an entry. */
const LAYOUTS = new Map([
  [1, { integer: 1 << 6, kindCount: 13 }],
  [2, { integer: 1 << 6, kindCount: 13 }],
  [3, { integer: 1 << 5, kindCount: 12 }],
  [4, { integer: 1 << 5, kindCount: 13 }],
]);

const UNBOUNDED: IntegerRange = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

/** For each type that holds only integers, their range. The chunk is optional, so an unknown version gives none. */
export function readIntegerRanges(chunk: Uint8Array | undefined): (IntegerRange | undefined)[] {
  if (chunk === undefined) return [];
  const reader = new ChunkReader('Type', chunk);
  const version = reader.uint32();
  const layout = LAYOUTS.get(version);
  if (layout === undefined) return [];
  const bound = (): number => reader.int32() * 2 ** 32 + reader.uint32();
  return reader.repeat(reader.uint32(), () => {
    const bits = reader.uint16();
    const extras = version === 1 ? 0b11 : bits >> layout.kindCount;
    const range: IntegerRange = [extras & 1 ? bound() : UNBOUNDED[0], extras & 2 ? bound() : UNBOUNDED[1]];
    if (extras & 4) reader.byte();
    if (bits % (1 << layout.kindCount) !== layout.integer) return undefined;
    // Version 1 always has both bounds, and crosses them to say that there are none.
    return range[0] > range[1] ? UNBOUNDED : range;
  });
}
