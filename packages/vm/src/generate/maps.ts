import { compareExact, FlatMap, MAX_FLAT_MAP_SIZE, mapOf, type Term, type TermMap } from '@beamscope/term';
import { badkey } from '../execution/errors.ts';
import type { Unwinding } from '../execution/machine.ts';
import { commaSeparated, type FunctionBuilder, type Value } from './builder.ts';
import type { Code } from './flow.ts';

/** The keys of a small map in their order, and for each the position of the entry that gives its value. */
export interface MapLayout {
  readonly keys: readonly Term[];
  readonly entries: readonly number[];
}

/** There is a layout if all the keys are literals. All the instances of the map then share them. */
export function layoutOf(keys: readonly (Term | undefined)[]): MapLayout | undefined {
  if (keys.length > MAX_FLAT_MAP_SIZE || keys.includes(undefined)) return undefined;
  const sorted = keys
    .map((key, at) => ({ key: key as Term, at }))
    .sort((left, right) => compareExact(left.key, right.key));
  // Of equal keys the last wins, and the sort is stable.
  const distinct = sorted.filter(
    ({ key }, at) => at + 1 === sorted.length || compareExact(key, sorted[at + 1].key) !== 0,
  );
  return { keys: distinct.map(({ key }) => key), entries: distinct.map(({ at }) => at) };
}

/** The expression for a new map. */
export function newMap(
  builder: FunctionBuilder,
  entries: readonly (readonly [Value, Code])[],
  layout = layoutOf(entries.map(([key]) => key.constant)),
): Code {
  if (layout !== undefined)
    return builder.js`new ${FlatMap}(${layout.keys}, [${commaSeparated(layout.entries.map((at) => entries[at][1]))}])`;
  return builder.js`${mapOf}([${commaSeparated(entries.map(([key, field]) => builder.js`[${key.code}, ${field}]`))}])`;
}

/** Raises the error of an update that `updateAll` has refused. */
export const firstBadkey = (map: TermMap, pairs: readonly Term[]): Unwinding =>
  badkey(pairs.find((key, at) => at % 2 === 0 && !map.has(key)) as Term);
