/**
 * What things take in a 64-bit engine that does not compress pointers. The memory limit counts in these
 * fixed figures, and never asks the engine, so that a runaway is stopped at the same moment everywhere.
 */
export const BYTES = {
  slot: 8,
  cell: 40,
  /** A tuple without its elements, a float, the head of a map or a binary. */
  object: 48,
  reference: 120,
  /** A timer, a monitor, a buffer or a resource, with its place in a table. */
  record: 256,
  process: 640,
  table: 2048,
} as const;

/** Bignums of 32 bytes, 64, 128 and so on. An engine compares numbers of unlike lengths at once. */
const bounds: (readonly [least: bigint, greatest: bigint])[] = [];

/** Right to within a third, in a time that does not depend on the digits. */
export function bignumBytes(value: bigint): number {
  for (let at = 0; ; at++) {
    const bytes = 32 << at;
    bounds[at] ??= [-1n << BigInt(8 * bytes), 1n << BigInt(8 * bytes)];
    if (value > bounds[at][0] && value < bounds[at][1]) return bytes * 0.75;
  }
}
