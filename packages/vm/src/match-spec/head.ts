import { Atom, atom, Cons, compare, exactEqual, formatTerm, isTuple, type Term, TermMap } from '@beamscope/term';

export const WILDCARD = atom('_');

/** The number of `'$1'` and its like. */
export function variableNumber(term: Term): number | undefined {
  if (!(term instanceof Atom) || term.name[0] !== '$') return undefined;
  return /^\$(0|[1-9]\d*)$/.test(term.name) ? Number(term.name.slice(1)) : undefined;
}

export const isVariable = (term: Term): boolean => term === WILDCARD || variableNumber(term) !== undefined;

/** A fault in a match specification, in the words that `erlang:match_spec_test/3` has for it. */
export class Refusal {
  constructor(readonly message: string) {}

  static quoting(before: string, term: Term, after: string): Refusal {
    return new Refusal(before + formatTerm(term) + after);
  }
}

/** Checks the term in one register, and may spread its parts over others. */
type Test = (registers: Term[]) => boolean;

/** The pattern of a clause, as a flat list of tests. The term to match goes in register 0. */
export interface Head {
  readonly tests: readonly Test[];
  /** The register of each variable, by its number. */
  readonly variables: ReadonlyMap<number, number>;
  readonly registerCount: number;
}

export function compileHead(pattern: Term): Head | Refusal {
  const tests: Test[] = [];
  const variables = new Map<number, number>();
  // What each register must match. Parts are appended, and so come up later in the same loop.
  const patterns: Term[] = [pattern];
  for (let register = 0; register < patterns.length; register++) {
    const part = patterns[register];
    const variable = variableNumber(part);
    if (variable !== undefined) {
      const first = variables.get(variable);
      if (first === undefined) variables.set(variable, register);
      else tests.push((registers) => exactEqual(registers[register], registers[first]));
    } else if (isTuple(part)) {
      tests.push(tupleTest(register, part.length, patterns.length));
      for (const element of part) patterns.push(element);
    } else if (part instanceof Cons) {
      tests.push(consTest(register, patterns.length));
      patterns.push(part.head, part.tail);
    } else if (part instanceof TermMap) {
      const key = part.keys().find(isVariable);
      if (key !== undefined) return new Refusal(`${key === WILDCARD ? 'Underscore' : 'Variable'} found in map key.`);
      tests.push(mapTest(register, part.keys(), patterns.length));
      for (const value of part.values()) patterns.push(value);
    } else if (part !== WILDCARD) {
      tests.push((registers) => exactEqual(registers[register], part));
    }
  }
  return { tests, variables, registerCount: patterns.length };
}

const tupleTest =
  (source: number, arity: number, target: number): Test =>
  (registers) => {
    const tuple = registers[source];
    if (!isTuple(tuple) || tuple.length !== arity) return false;
    for (let at = 0; at < arity; at++) registers[target + at] = tuple[at];
    return true;
  };

const consTest =
  (source: number, target: number): Test =>
  (registers) => {
    const list = registers[source];
    if (!(list instanceof Cons)) return false;
    registers[target] = list.head;
    registers[target + 1] = list.tail;
    return true;
  };

const mapTest =
  (source: number, keys: readonly Term[], target: number): Test =>
  (registers) => {
    const map = registers[source];
    if (!(map instanceof TermMap)) return false;
    for (let at = 0; at < keys.length; at++) {
      const value = map.get(keys[at]);
      if (value === undefined) return false;
      registers[target + at] = value;
    }
    return true;
  };

/** Whether a pattern matches only itself. A map never does, since it matches larger maps too. */
export function isFullyBound(pattern: Term): boolean {
  const pending = [pattern];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (part instanceof TermMap || isVariable(part)) return false;
    if (part instanceof Cons) pending.push(part.tail, part.head);
    else if (isTuple(part)) for (const element of part) pending.push(element);
  }
  return true;
}

/** Term order as far as the pattern's first unbound part: negative if `term` comes before all that it can match. */
export function compareWithPattern(term: Term, pattern: Term): number {
  const pending = [term, pattern];
  while (pending.length > 0) {
    const expected = pending.pop() as Term;
    const actual = pending.pop() as Term;
    if (expected instanceof TermMap || isVariable(expected)) return 0;
    if (actual instanceof Cons && expected instanceof Cons) {
      pending.push(actual.tail, expected.tail, actual.head, expected.head);
    } else if (isTuple(actual) && isTuple(expected) && actual.length === expected.length) {
      for (let at = actual.length - 1; at >= 0; at--) pending.push(actual[at], expected[at]);
    } else {
      const order = compare(actual, expected);
      if (order !== 0) return order;
    }
  }
  return 0;
}
