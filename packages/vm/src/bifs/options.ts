import { Atom, elementsOf, FALSE, isTuple, type Term, TRUE } from '@beamscope/term';

import { anAtom } from './define.ts';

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

/** Gives `undefined` unless the term is a proper list of atoms among those allowed. */
export function flagsOf<Name extends string>(list: Term, ...allowed: Name[]): Name[] | undefined {
  const names = elementsOf(list)?.map((element) => oneOf(element, allowed));
  return names?.includes(undefined) ? undefined : (names as Name[] | undefined);
}

/** The name of an atom that is among those allowed. */
export const oneOf = <Name extends string>(term: Term | undefined, allowed: readonly Name[]): Name | undefined =>
  term instanceof Atom && allowed.includes(term.name as Name) ? (term.name as Name) : undefined;

export const booleanOf = (term: Term | undefined): boolean | undefined =>
  term === TRUE ? true : term === FALSE ? false : undefined;
