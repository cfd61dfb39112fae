// Readers for abstract code: https://www.erlang.org/doc/apps/erts/absform.html
import { Atom, elementsOf, isTuple, type Term, type Tuple, textOf } from '@beamscope/term';

/** Abstract code comes from a file or from a user, so it may have any shape. The message says what is wrong. */
export class MalformedForm extends Error {}

export interface Position {
  readonly line: number;
  /** Absent if the module was compiled with `{error_location, line}`. */
  readonly column: number | undefined;
}

function expected<Value>(value: Value | undefined, what: string): Value {
  if (value === undefined) throw new MalformedForm(`expected ${what}`);
  return value;
}

export const tupleIn = (term: Term): Tuple => expected(isTuple(term) ? term : undefined, 'a tuple');
export const listIn = (term: Term): Term[] => expected(elementsOf(term), 'a list');
export const atomIn = (term: Term): Atom => expected(term instanceof Atom ? term : undefined, 'an atom');
export const nameIn = (term: Term): string => atomIn(term).name;
export const textIn = (term: Term): string => expected(textOf(term), 'a string');
export const countIn = (term: Term): number =>
  expected(typeof term === 'number' && term >= 0 ? term : undefined, 'a count');

/** The atom that a tuple starts with. */
export const tagOf = (term: Term): string | undefined =>
  isTuple(term) && term[0] instanceof Atom ? term[0].name : undefined;

export const annotationProperty = (node: Tuple, key: string): Term | undefined =>
  (elementsOf(node[1])?.find((property) => tagOf(property) === key) as Tuple | undefined)?.[1];

export function positionOf(node: Tuple): Position {
  const location = annotationProperty(node, 'location') ?? node[1];
  const [line, column] = isTuple(location) ? location : [location];
  return { line: typeof line === 'number' ? line : 0, column: typeof column === 'number' ? column : undefined };
}

export const attributeName = (form: Tuple): string | undefined =>
  tagOf(form) === 'attribute' ? nameIn(form[2]) : undefined;

/** The atom that a node such as `{atom, _, ok}` stands for, if it is such a node. */
export const literalAtom = (node: Term): Atom | undefined =>
  tagOf(node) === 'atom' ? atomIn(tupleIn(node)[2]) : undefined;
