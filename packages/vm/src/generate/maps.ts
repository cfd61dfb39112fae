import { compareExact, FlatMap, mapOf, type Term } from '@beamscope/term';
import { commaSeparated, type FunctionBuilder, type Value } from './builder.ts';
import type { Code } from './flow.ts';

const LARGEST_FLAT_MAP = 32;

/** The expression for a new map. Where its keys are literals, all its instances share them. */
export function newMap(builder: FunctionBuilder, entries: readonly (readonly [Value, Code])[]): Code {
  if (entries.length <= LARGEST_FLAT_MAP && entries.every(([key]) => key.constant !== undefined)) {
    const sorted = entries
      .map(([key, field]) => ({ key: key.constant as Term, field }))
      .sort((left, right) => compareExact(left.key, right.key));
    // Of equal keys the last wins, and the sort is stable.
    const distinct = sorted.filter(
      ({ key }, at) => at + 1 === sorted.length || compareExact(key, sorted[at + 1].key) !== 0,
    );
    return builder.js`new ${FlatMap}(${distinct.map(({ key }) => key)}, [${commaSeparated(distinct.map(({ field }) => field))}])`;
  }
  return builder.js`${mapOf}([${commaSeparated(entries.map(([key, field]) => builder.js`[${key.code}, ${field}]`))}])`;
}
