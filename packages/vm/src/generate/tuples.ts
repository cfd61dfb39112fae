import { Atom } from '@beamscope/term';
import { commaSeparated, type FunctionBuilder, SCRATCH, type Value } from './builder.ts';
import type { Code } from './flow.ts';

/** The expression for a new tuple, with the shape of a `blankTuple`. A literal of numbers alone would get another. */
export function newTuple(builder: FunctionBuilder, elements: readonly Value[]): Code {
  const codes = elements.map(({ code }) => code);
  if (elements.length === 0 || elements.some(({ constant }) => constant instanceof Atom))
    return builder.js`[${commaSeparated(codes)}]`;
  return builder.js`(${SCRATCH} = [null, ${commaSeparated(codes.slice(1))}], ${SCRATCH}[0] = ${codes[0]}, ${SCRATCH})`;
}
