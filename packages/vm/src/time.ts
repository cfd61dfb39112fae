import { atom, type Integer, normalizeInteger, type Term } from '@beamscope/term';
import type { Node } from './node.ts';

/** The name under which timers send. */
export const CLOCK_SERVICE = atom('clock_service');

/** The native unit. */
export const NANOSECONDS = 1e9;
export const NANOSECONDS_PER_MILLISECOND = 1e6;
/**
 * Time that must be the same in every run is reckoned from reductions. This is somewhat faster than a node really
 * runs, so that keeping pace with real time only ever takes a jump forwards.
 */
export const NANOSECONDS_PER_REDUCTION = 5;

/** Converts from nanoseconds to a unit with so many parts in a second, rounding down. */
const inUnit = (nanoseconds: bigint, unit: Integer): Integer =>
  normalizeInteger((nanoseconds * BigInt(unit)) / BigInt(NANOSECONDS));

const offsetOf = (node: Node): bigint =>
  BigInt(Math.floor(node.host.clock.startedAt)) * BigInt(NANOSECONDS_PER_MILLISECOND);

/** It starts at 0, so that it stays a small integer. */
export function monotonicTime(node: Node, unit: Integer): Integer {
  const now = Math.floor(node.host.clock.now());
  if (typeof unit === 'number' && NANOSECONDS % unit === 0) return Math.floor(now / (NANOSECONDS / unit));
  return inUnit(BigInt(now), unit);
}

export const timeOffset = (node: Node, unit: Integer): Integer => inUnit(offsetOf(node), unit);

export function systemTime(node: Node, unit: Integer): Integer {
  // The node started on a whole millisecond, so these need no bignums.
  if (unit === 1e3 || unit === 1e6)
    return Math.floor(node.host.clock.startedAt) * (unit / 1e3) + (monotonicTime(node, unit) as number);
  return inUnit(offsetOf(node) + BigInt(monotonicTime(node, NANOSECONDS)), unit);
}

export const timestampOf = (microseconds: number): Term => [
  Math.floor(microseconds / 1e12),
  Math.floor(microseconds / 1e6) % 1e6,
  microseconds % 1e6,
];

/** The system time in microseconds, pushed on so that it never repeats. */
export function uniqueNow(node: Node): number {
  node.counters.willChange();
  node.counters.lastNow = Math.max(node.counters.lastNow + 1, Number(systemTime(node, 1e6)));
  return node.counters.lastNow;
}
