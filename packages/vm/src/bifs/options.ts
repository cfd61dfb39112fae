import { Atom, elementsOf, FALSE, type Term, TRUE } from '@beamscope/term';

export { optionsOf } from './data/arguments.ts';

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
