// The `capture` option of `re:run/3`.
import {
  Atom,
  atom,
  type Bitstring,
  decodeLatin1,
  elementsOf,
  iodataToBytes,
  listOf,
  type Term,
} from '@beamscope/term';
import { bytesToList, sliceBytes } from '../bifs/data/binaries.ts';
import type { Captures } from './matcher.ts';
import type { ParsedPattern } from './syntax.ts';

const MATCH = atom('match');
const ALL = atom('all');
const INDEX = atom('index');

/** For each wanted value, the groups of which the first that is set gives it. */
type Selection = readonly (readonly number[])[];

export interface CaptureSpecification {
  readonly givesLists: boolean;
  /** A number stands for all groups from it up to the last that is set. */
  readonly wanted: Selection | number;
  readonly present: (subject: Bitstring, start: number, end: number) => Term;
}

const PRESENTERS = new Map<Term, CaptureSpecification['present']>([
  [INDEX, (_subject, start, end) => [start, end - start]],
  [atom('binary'), (subject, start, end) => textOf(subject, start, end)],
  [atom('list'), (subject, start, end) => bytesToList(textOf(subject, start, end))],
]);

/** A group that is not set is empty, and so is a match that `\K` made to start after its end. */
const textOf = (subject: Bitstring, start: number, end: number): Bitstring =>
  end > start ? sliceBytes(subject, start, end) : sliceBytes(subject, 0, 0);

export const sortedNames = (pattern: ParsedPattern): string[] => [...pattern.names.keys()].sort();

function groupsOf(value: Term, pattern: ParsedPattern): readonly number[] | undefined {
  if (typeof value === 'number') {
    if (value < 0 || value >= 2 ** 31) return undefined;
    return value < pattern.groups.length ? [value] : [];
  }
  if (value instanceof Atom) return pattern.names.get(value.name) ?? [];
  const name = iodataToBytes(value);
  return name && (pattern.names.get(decodeLatin1(name)) ?? []);
}

function parseWanted(values: Term, pattern: ParsedPattern): Selection | number | undefined {
  if (!(values instanceof Atom)) {
    const selection = elementsOf(values)?.map((value) => groupsOf(value, pattern));
    return selection?.every((groups) => groups !== undefined) ? selection : undefined;
  }
  switch (values.name) {
    case 'all':
      return 0;
    case 'all_but_first':
      return 1;
    case 'first':
      return [[0]];
    case 'none':
      return [];
    case 'all_names':
      return sortedNames(pattern).map((name) => pattern.names.get(name) ?? []);
    default:
      return undefined;
  }
}

export function parseCaptureSpecification(
  pattern: ParsedPattern,
  values: Term = ALL,
  type: Term = INDEX,
): CaptureSpecification | undefined {
  const wanted = parseWanted(values, pattern);
  const present = PRESENTERS.get(type);
  return wanted === undefined || present === undefined
    ? undefined
    : { wanted, present, givesLists: type === atom('list') };
}

export function matchResult(
  { wanted, present }: CaptureSpecification,
  captures: Captures,
  groupCount: number,
  subject: Bitstring,
): Term {
  const isSet = (group: number) => captures[2 * group + 1] >= 0;
  const valueFor = (group: number | undefined) =>
    group === undefined ? present(subject, -1, -1) : present(subject, captures[2 * group], captures[2 * group + 1]);
  if (typeof wanted !== 'number') {
    return wanted.length === 0 ? MATCH : [MATCH, listOf(wanted.map((groups) => valueFor(groups.find(isSet))))];
  }
  let last = groupCount - 1;
  while (!isSet(last)) last--;
  const values: Term[] = [];
  for (let group = wanted; group <= last; group++) values.push(valueFor(group));
  return [MATCH, listOf(values)];
}
