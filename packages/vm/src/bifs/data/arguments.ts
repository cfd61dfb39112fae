import { type Atom, elementsOf, Float, isTuple, type Term } from '@beamscope/term';
import { anAtom } from '../define.ts';

export const aFloat = (term: Term): term is Float => term instanceof Float;

export const anIntegerIn =
  (low: number, high: number) =>
  (term: Term): term is number =>
    typeof term === 'number' && term >= low && term <= high;

export const anUnsigned32 = anIntegerIn(0, 2 ** 32 - 1);

/** `value` is `undefined` for a bare atom. */
export type Option = readonly [name: string, value: Term | undefined];

/** A proper list of atoms and `{Atom, Value}` pairs, in order; `undefined` for any other term. */
export function optionsOf(list: Term): Option[] | undefined {
  const elements = elementsOf(list);
  if (!elements?.every(isOption)) return undefined;
  return elements.map((option) => (anAtom(option) ? [option.name, undefined] : [option[0].name, option[1]]));
}

const isOption = (term: Term): term is Atom | readonly [Atom, Term] =>
  anAtom(term) || (isTuple(term) && term.length === 2 && anAtom(term[0]));
