import { NativeRecord } from './record.ts';
import { Bitstring } from './bitstring.ts';
import { bitLengthOf } from './integer.ts';
import { MAX_FLAT_MAP_SIZE, TermMap } from './map.ts';
import { Cons, ExternalFun, Float, isTuple, LocalFun, Reference, type Term } from './types.ts';

const SMALL_LIMIT = 2n ** 59n;
const LARGEST_HEAP_BINARY_BITS = 64 * 8;
/** The mean over the trie of ERTS, whose shape depends on a hash that we do not share. */
const WORDS_PER_HASHED_KEY = 3.7;

/** The words that a copy of a term takes on a 64-bit ERTS, as `erts_debug:flat_size/1` counts them. */
export function flatSizeOf(root: Term): number {
  let words = 0;
  const pending = [root];
  for (let term = pending.pop(); term !== undefined; term = pending.pop()) {
    words += ownWordsOf(term);
    for (const part of partsOf(term)) if (typeof part !== 'number') pending.push(part);
  }
  return words;
}

function partsOf(term: Term): readonly Term[] {
  if (isTuple(term)) return term;
  if (term instanceof Cons) return [term.tail, term.head];
  if (term instanceof TermMap) return [...term.keys(), ...term.values()];
  if (term instanceof NativeRecord) return term.values;
  return term instanceof LocalFun ? term.environment : [];
}

function ownWordsOf(term: Term): number {
  if (isTuple(term)) return term.length === 0 ? 0 : 1 + term.length;
  if (term instanceof Cons || term instanceof Float || term instanceof ExternalFun) return 2;
  if (typeof term === 'bigint')
    return term >= -SMALL_LIMIT && term < SMALL_LIMIT ? 0 : 1 + Math.ceil(bitLengthOf(term) / 64);
  if (term instanceof Bitstring) return term.bitSize > LARGEST_HEAP_BINARY_BITS ? 8 : 2 + Math.ceil(term.bitSize / 64);
  if (term instanceof Reference) return 3;
  if (term instanceof LocalFun) return 2 + term.environment.length;
  if (term instanceof NativeRecord) return 2 + term.values.length + term.shape.words;
  if (!(term instanceof TermMap)) return 0;
  if (term.size > MAX_FLAT_MAP_SIZE) return Math.round(term.size * WORDS_PER_HASHED_KEY);
  return term.size === 0 ? 3 : 4 + 2 * term.size;
}
