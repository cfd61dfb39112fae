import {
  atom,
  type Bitstring,
  bytesOf,
  Cons,
  elementsOf,
  isTuple,
  listOf,
  NIL,
  Reference,
  type Term,
} from '@beamscope/term';
import { badarg, systemLimit } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { chargeForBytes, mostCells } from '../../memory/allocation.ts';
import { BYTES } from '../../memory/sizes.ts';
import { aBinary, anyTerm, bif, defineBifs, processBif } from '../define.ts';
import { optionsOf } from '../options.ts';
import { type ByteRange, byteSizeOf, checksLoosely, rangeOf, sliceBytes } from './binaries.ts';

const NOMATCH = atom('nomatch');

/** Finds the leftmost of several byte strings, and the longest of those that start there. */
class SearchPattern {
  /** For each first byte, the needles from the longest to the shortest. */
  private readonly byFirstByte: (Uint8Array[] | undefined)[] = [];
  readonly isSingle: boolean;
  /** Where all the needles have the same. */
  private readonly firstByte: number | undefined;

  constructor(needles: Uint8Array[]) {
    this.isSingle = needles.length === 1;
    this.firstByte = needles.every((needle) => needle[0] === needles[0][0]) ? needles[0]?.[0] : undefined;
    for (const needle of needles.sort((left, right) => right.length - left.length)) {
      const candidates = this.byFirstByte[needle[0]] ?? [];
      candidates.push(needle);
      this.byFirstByte[needle[0]] = candidates;
    }
  }

  find(bytes: Uint8Array, from: number, end: number): ByteRange | undefined {
    const { byFirstByte, firstByte } = this;
    for (let start = from; start < end; start++) {
      if (firstByte !== undefined) start = indexOfByte(bytes, firstByte, start, end);
      if (start === end) break;
      const candidates = bytes[start] < byFirstByte.length ? byFirstByte[bytes[start]] : undefined;
      if (candidates === undefined) continue;
      for (const needle of candidates) {
        if (start + needle.length <= end && occursAt(needle, bytes, start)) return [start, start + needle.length];
      }
    }
    return undefined;
  }
}

/** The engine's own search is faster than a loop, but slow to start. */
const NEARBY_BYTES = 48;

/** `end` if there is none. */
function indexOfByte(bytes: Uint8Array, byte: number, from: number, end: number): number {
  const far = Math.min(from + NEARBY_BYTES, end);
  for (let at = from; at < far; at++) if (bytes[at] === byte) return at;
  const found = far === end ? -1 : bytes.subarray(0, end).indexOf(byte, far);
  return found < 0 ? end : found;
}

/** From the end, since the first byte is known to match and repetitive text differs late. */
function occursAt(needle: Uint8Array, bytes: Uint8Array, start: number): boolean {
  for (let at = needle.length - 1; at > 0; at--) if (bytes[start + at] !== needle[at]) return false;
  return true;
}

const isNeedle = (term: Term): term is Bitstring => aBinary(term) && term.bitSize > 0;

/** A literal pattern is the same object at each call, and is prepared only once. */
const prepared = new WeakMap<object, SearchPattern>();

function compilePattern(pattern: Term): SearchPattern | undefined {
  if (typeof pattern !== 'object') return undefined;
  let compiled = prepared.get(pattern);
  if (compiled !== undefined) return compiled;
  const needles = aBinary(pattern) ? [pattern] : elementsOf(pattern);
  if (needles === undefined || needles.length === 0 || !needles.every(isNeedle)) return undefined;
  compiled = new SearchPattern(needles.map(bytesOf));
  prepared.set(pattern, compiled);
  return compiled;
}

/** The algorithms of ERTS, Boyer-Moore and Aho-Corasick, tag a compiled pattern. */
const tagOf = (pattern: SearchPattern): Term => atom(pattern.isSingle ? 'bm' : 'ac');

function patternOf(term: Term): SearchPattern | undefined {
  if (!isTuple(term)) return compilePattern(term);
  const resource = term.length === 2 && term[1] instanceof Reference ? term[1].resource : undefined;
  return resource instanceof SearchPattern && term[0] === tagOf(resource) ? resource : undefined;
}

interface SearchOptions {
  scope: ByteRange;
  global: boolean;
  trim: boolean;
  trim_all: boolean;
}

/** `binary:split/3` does not look at how its options end. */
function withoutImproperTail(list: Term): Term {
  const elements: Term[] = [];
  for (let rest = list; rest instanceof Cons; rest = rest.tail) elements.push(rest.head);
  return elements.length > 0 ? listOf(elements) : list;
}

function parseOptions(subject: Bitstring, list: Term, isSplit: boolean): SearchOptions | undefined {
  const size = byteSizeOf(subject);
  const parsed: SearchOptions = { scope: [0, size], global: false, trim: false, trim_all: false };
  const options = optionsOf(isSplit ? withoutImproperTail(list) : list);
  if (options === undefined) return undefined;
  for (const [name, value] of options) {
    if (value === undefined) {
      if (!isSplit || (name !== 'global' && name !== 'trim' && name !== 'trim_all')) return undefined;
      parsed[name] = true;
    } else {
      const scope = name === 'scope' && isTuple(value) && value.length === 2 && rangeOf(value[0], value[1], size);
      if (!scope) return undefined;
      parsed.scope = scope;
    }
  }
  return parsed;
}

const patternFor = (term: Term, { scope }: SearchOptions): SearchPattern | undefined =>
  patternOf(term) ?? (scope[1] === 0 && checksLoosely() ? new SearchPattern([]) : undefined);

/** A match takes as much memory as this many list cells, while the result is built. */
const CELLS_PER_MATCH = 4;

/** Gives `undefined` if there are more matches than memory can hold. */
function search(
  subject: Bitstring,
  pattern: SearchPattern,
  [start, end]: ByteRange,
  all: boolean,
): ByteRange[] | undefined {
  const bytes = bytesOf(subject);
  const found: ByteRange[] = [];
  let range = pattern.find(bytes, start, end);
  while (range !== undefined) {
    found.push(range);
    if (!all) break;
    if (found.length * CELLS_PER_MATCH > mostCells()) return undefined;
    range = pattern.find(bytes, range[1], end);
  }
  chargeForBytes((range?.[1] ?? end) - start + found.length * BYTES.cell);
  return found;
}

const partOf = ([start, end]: ByteRange): Term => [start, end - start];

function match(subject: Bitstring, patternTerm: Term, optionList: Term, all: boolean): Result {
  const options = parseOptions(subject, optionList, false);
  const pattern = options && patternFor(patternTerm, options);
  if (pattern === undefined || options === undefined) return badarg();
  const parts = search(subject, pattern, options.scope, all)?.map(partOf);
  if (parts === undefined) return systemLimit();
  return all ? listOf(parts) : (parts[0] ?? NOMATCH);
}

function split(subject: Bitstring, patternTerm: Term, optionList: Term): Result {
  const options = parseOptions(subject, optionList, true);
  const pattern = options && patternFor(patternTerm, options);
  if (pattern === undefined || options === undefined) return badarg();
  const found = search(subject, pattern, options.scope, options.global);
  if (found === undefined) return systemLimit();
  const pieces: Bitstring[] = [];
  let from = 0;
  for (const [start, end] of found) {
    pieces.push(sliceBytes(subject, from, start));
    from = end;
  }
  pieces.push(sliceBytes(subject, from, byteSizeOf(subject)));
  if (options.trim) while (pieces.at(-1)?.bitSize === 0) pieces.pop();
  return listOf(options.trim_all ? pieces.filter((piece) => piece.bitSize > 0) : pieces);
}

export const binarySearchBifs = defineBifs('binary', {
  'compile_pattern/1': processBif([anyTerm], (process, term) => {
    const pattern = compilePattern(term);
    return pattern === undefined ? badarg() : [tagOf(pattern), process.node.makeReference(pattern)];
  }),
  'match/2': bif([aBinary, anyTerm], (subject, pattern) => match(subject, pattern, NIL, false)),
  'match/3': bif([aBinary, anyTerm, anyTerm], (subject, pattern, options) => match(subject, pattern, options, false)),
  'matches/2': bif([aBinary, anyTerm], (subject, pattern) => match(subject, pattern, NIL, true)),
  'matches/3': bif([aBinary, anyTerm, anyTerm], (subject, pattern, options) => match(subject, pattern, options, true)),
  'split/2': bif([aBinary, anyTerm], (subject, pattern) => split(subject, pattern, NIL)),
  'split/3': bif([aBinary, anyTerm, anyTerm], split),
});
