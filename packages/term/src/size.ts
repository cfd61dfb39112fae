// The heap words that a term would take in a 64-bit ERTS.
import { Atom } from './atom.ts';
import { Bitstring } from './bitstring.ts';
import { bitLengthOf } from './integer.ts';
import { FlatMap, TermMap } from './map.ts';
import { NativeRecord } from './record.ts';
import {
  Cons,
  ExternalFun,
  Float,
  type Integer,
  isTuple,
  LocalFun,
  NIL,
  type Origin,
  Pid,
  Port,
  Reference,
  type Term,
} from './types.ts';

/** A larger binary lies outside the heap, which holds only a reference to it. */
export const MAX_HEAP_BINARY_BYTES = 64;
const BINARY_REFERENCE_WORDS = 8;
/** The average of ERTS's trie, whose shape depends on its own hash. */
const WORDS_PER_HASHED_PAIR = 3.72;
const FIXNUM_LIMIT = 2n ** 59n;

/** Whether ERTS holds the integer in one word. */
export const isFixnum = (integer: Integer): boolean =>
  typeof integer === 'number' || (integer >= -FIXNUM_LIMIT && integer < FIXNUM_LIMIT);

/** The size of a copy, as a message or a table holds it. Without `localOrigin`, all identifiers count as local. */
export const flatSize = (term: Term, localOrigin?: Origin): number => measure(term, localOrigin, undefined);

/** Counts a part once, however often it occurs. Several calls may share `seen`. */
export const sharedSize = (term: Term, localOrigin?: Origin, seen = new Set<object>()): number =>
  measure(term, localOrigin, seen);

function measure(root: Term, localOrigin: Origin | undefined, seen: Set<object> | undefined): number {
  const pending: Term[] = [];
  let words = 0;
  for (let term: Term | undefined = root; term !== undefined; term = pending.pop()) {
    if (typeof term !== 'object') {
      if (!isFixnum(term)) words += 1 + Math.ceil(bitLengthOf(term) / 64);
    } else if (!(term instanceof Atom) && term !== NIL && !seen?.has(term)) {
      seen?.add(term);
      words += ownWords(term, localOrigin, pending);
      if (term instanceof NativeRecord && !seen?.has(term.shape)) {
        seen?.add(term.shape);
        words += term.shape.words;
      }
    }
  }
  return words;
}

/** Pushes the parts of a term, and gives its size without them. */
export function ownWords(term: Term, localOrigin: Origin | undefined, parts: Term[]): number {
  if (term instanceof Cons) {
    parts.push(term.tail, term.head);
    return 2;
  }
  if (isTuple(term)) {
    for (const element of term) parts.push(element);
    return term.length === 0 ? 0 : 1 + term.length;
  }
  if (term instanceof Bitstring) {
    return term.bitSize > MAX_HEAP_BINARY_BYTES * 8 ? BINARY_REFERENCE_WORDS : 2 + Math.ceil(term.bitSize / 64);
  }
  if (term instanceof Float || term instanceof ExternalFun) return 2;
  if (term instanceof FlatMap) {
    parts.push(term.sortedKeys, ...term.sortedValues);
    return 3 + term.size;
  }
  if (term instanceof TermMap) {
    term.forEach((key, value) => {
      parts.push(key, value);
    });
    return Math.round(term.size * WORDS_PER_HASHED_PAIR);
  }
  if (term instanceof NativeRecord) {
    for (const value of term.values) parts.push(value);
    return 2 + term.values.length;
  }
  if (term instanceof LocalFun) {
    parts.push(...term.environment);
    return 2 + term.environment.length;
  }
  const isLocal = localOrigin === undefined || (term as Pid | Port | Reference).origin === localOrigin;
  if (term instanceof Reference) return (isLocal ? 1 : 3) + Math.ceil((term.words.length + 1) / 2);
  return (term instanceof Pid || term instanceof Port) && !isLocal ? 4 : 0;
}
