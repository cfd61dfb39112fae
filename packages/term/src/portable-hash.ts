// erlang:phash2 and erlang:phash, whose values are the same on every machine and in every release.
// They follow make_hash2 and make_hash in ERTS's erl_term_hashing.c, but for `phash` of a native record.
import { Atom } from './atom.ts';
import { bytesOf } from './bits.ts';
import { Bitstring } from './bitstring.ts';
import { magnitudeBytes } from './integer.ts';
import { isByte } from './iodata.ts';
import { TermMap } from './map.ts';
import { NativeRecord } from './record.ts';
import {
  Cons,
  ExternalFun,
  Float,
  type Integer,
  isInteger,
  isTuple,
  LocalFun,
  Pid,
  Port,
  Reference,
  type Term,
} from './types.ts';
import { encodeUtf8 } from './utf8.ts';

const atomHashes = new Map<Atom, number>();

/** The hash of ERTS's atom table: hashpjw over UTF-8, with Latin-1 characters as single bytes. */
function hashAtom(atom: Atom): number {
  let hash = atomHashes.get(atom);
  if (hash !== undefined) return hash;
  hash = 0;
  for (const character of atom.name) {
    for (const byte of character <= '\xff' ? [character.charCodeAt(0)] : encodeUtf8(character)) {
      hash = (hash << 4) + byte;
      const top: number = hash & 0xf0000000;
      hash ^= (top >>> 24) ^ top;
    }
  }
  atomHashes.set(atom, hash);
  return hash;
}

/** Four bytes, least significant first, with zeros from `end` on. */
function wordAt(bytes: Uint8Array, start: number, end: number): number {
  let word = 0;
  for (let at = Math.min(start + 4, end) - 1; at >= start; at--) word = (word << 8) | bytes[at];
  return word;
}

const view = new DataView(new ArrayBuffer(8));

function wordsOfFloat({ value }: Float): [high: number, low: number] {
  view.setFloat64(0, value + 0);
  return [view.getInt32(0), view.getInt32(4)];
}

const GOLDEN_RATIO = 0x9e3779b9;
const salt = (multiple: number): number => Math.imul(GOLDEN_RATIO, multiple);

/** The three words of Bob Jenkins's lookup2 hash, as `mix` leaves them. */
const mixed = new Int32Array(3);

function mix(first: number, second: number, third: number): number {
  let a = first | 0;
  let b = second | 0;
  let c = third | 0;
  a = (a - b - c) ^ (c >>> 13);
  b = (b - c - a) ^ (a << 8);
  c = (c - a - b) ^ (b >>> 13);
  a = (a - b - c) ^ (c >>> 12);
  b = (b - c - a) ^ (a << 16);
  c = (c - a - b) ^ (b >>> 5);
  a = (a - b - c) ^ (c >>> 3);
  b = (b - c - a) ^ (a << 10);
  c = (c - a - b) ^ (b >>> 15);
  mixed[0] = a;
  mixed[1] = b;
  mixed[2] = c;
  return c;
}

/** `kind` tells the types of term apart. */
const mixWords = (hash: number, kind: number, first: number, second = 0): number =>
  mix((salt(kind) + first) | 0, (salt(kind) + second) | 0, hash);

function mixBitstring(hash: number, bits: Bitstring): number {
  const start = (salt(13) + hash) | 0;
  if (bits.bitSize === 0) return start;
  const bytes = bytesOf(bits);
  const size = bits.bitSize >>> 3;
  mixed[0] = GOLDEN_RATIO;
  mixed[1] = GOLDEN_RATIO;
  mixed[2] = start;
  for (let at = 0; at <= size; at += 12) {
    const third = wordAt(bytes, at + 8, size);
    const isLast = at + 12 > size;
    mix(
      mixed[0] + wordAt(bytes, at, size),
      mixed[1] + wordAt(bytes, at + 4, size),
      mixed[2] + (isLast ? size + (third << 8) : third),
    );
  }
  const spare = bits.bitSize & 7;
  return spare === 0 ? mixed[2] : mixWords(mixed[2], 15, spare, bytes[size] >>> (8 - spare));
}

function mixInteger(start: number, integer: Integer): number {
  if (typeof integer === 'number' && integer >= -(2 ** 27) && integer < 2 ** 27) {
    return mixWords(integer < 0 ? mixWords(start, 1, -integer) : start, 1, integer);
  }
  if (typeof integer === 'number') {
    return mixWords(start, integer < 0 ? 10 : 11, Math.abs(integer) | 0, Math.floor(Math.abs(integer) / 2 ** 32));
  }
  const bytes = magnitudeBytes(integer);
  let hash = start;
  for (let at = 0; at < bytes.length; at += 8) {
    hash = mixWords(hash, integer < 0 ? 10 : 11, wordAt(bytes, at, bytes.length), wordAt(bytes, at + 4, bytes.length));
  }
  return hash;
}

/** A step on the stack that is no term. It turns the hash so far into the next. */
type Step = (hash: number) => number;

function pushReversed(stack: (Term | Step)[], terms: readonly Term[]): void {
  for (let at = terms.length - 1; at >= 0; at--) stack.push(terms[at]);
}

/** Pairs are hashed apart and combined by exclusive or, so that their order does not matter. */
function pushPairs(stack: (Term | Step)[], map: TermMap, outerHash: number): void {
  let pairs = 0;
  const endPair: Step = (hash) => {
    pairs ^= hash;
    return 0;
  };
  stack.push(() => mixWords(outerHash, 19, pairs));
  map.forEach((key, value) => {
    stack.push(endPair, value, key);
  });
}

// The sign is dropped outside the loops' functions: V8 can fall into deoptimising what follows a loop at every call.

/** All 32 bits of the hash behind `erlang:phash2`. */
export const phash2 = (term: Term): number => signedPhash2(term) >>> 0;

/** All 32 bits of the hash behind `erlang:phash`. */
export const phash = (term: Term): number => signedPhash(term) >>> 0;

function signedPhash2(root: Term): number {
  const stack: (Term | Step)[] = [];
  let hash = 0;
  for (let term: Term | Step | undefined = root; term !== undefined; term = stack.pop()) {
    if (typeof term === 'function') hash = term(hash);
    else if (isInteger(term)) hash = mixInteger(hash, term);
    else if (term instanceof Atom) hash = hash === 0 ? hashAtom(term) : mixWords(hash, 3, hashAtom(term));
    else if (term instanceof Cons) {
      // A run of bytes is taken four at a time.
      let rest: Term = term;
      while (rest instanceof Cons && isByte(rest.head)) {
        let word = 0;
        for (let count = 0; count < 4 && rest instanceof Cons && isByte(rest.head); count++) {
          word = (word << 8) | rest.head;
          rest = rest.tail;
        }
        hash = mixWords(hash, 4, word);
      }
      if (rest instanceof Cons) stack.push(rest.tail, rest.head);
      else stack.push(rest);
    } else if (isTuple(term)) {
      hash = mixWords(hash, 9, term.length);
      pushReversed(stack, term);
    } else if (term instanceof Bitstring) hash = mixBitstring(hash, term);
    else if (term instanceof TermMap) {
      hash = mixWords(hash, 16, term.size);
      if (term.size === 0) continue;
      pushPairs(stack, term, hash);
      hash = 0;
    } else if (term instanceof NativeRecord) {
      // ERTS takes the values in the order of its atom table, which differs from one node to the next.
      hash = mixWords(hash, 23, term.values.length, phash2(term.shape.identity));
      pushReversed(stack, term.values);
    } else if (term instanceof Float) hash = mixWords(hash, 12, ...wordsOfFloat(term));
    else if (term instanceof Pid) hash = mixWords(hash, 5, term.number);
    else if (term instanceof Port) hash = mixWords(hash, 6, term.number >>> 0, Math.floor(term.number / 2 ** 32));
    else if (term instanceof Reference) hash = mixWords(hash, 7, term.words[0] ?? 0);
    else if (term instanceof ExternalFun) {
      hash = mixWords(mixWords(hash, 1, term.arity, hashAtom(term.module)), 14, hashAtom(term.name));
    } else if (term instanceof LocalFun) {
      const { module, index, oldUniq } = term.definition;
      hash = mixWords(mixWords(hash, 1, term.environment.length, hashAtom(module)), 1, index, oldUniq);
      pushReversed(stack, term.environment);
    } else hash = hash === 0 ? 3468870702 | 0 : mixWords(hash, 2, 2);
  }
  return hash;
}

/** The multipliers of `phash`, under the numbers that ERTS gives them. */
const PRIMES = [
  0, 268440163, 268439161, 268435459, 268436141, 268438633, 268437017, 268438039, 268437511, 268439627, 268440479,
  268440577, 268440581, 268440593, 268440611,
];

const step = (hash: number, prime: number, addend = 0): number => (Math.imul(hash, PRIMES[prime]) + addend) | 0;

function stepWord(start: number, prime: number, word: number): number {
  let hash = start;
  for (let shift = 0; shift < 32; shift += 8) hash = step(hash, prime, (word >>> shift) & 255);
  return hash;
}

function stepInteger(start: number, integer: Integer): number {
  const bytes = magnitudeBytes(integer);
  let hash = start;
  for (let at = 0; at < bytes.length; at += 4) hash = stepWord(hash, 2, wordAt(bytes, at, bytes.length));
  return step(hash, integer < 0 ? 4 : 3);
}

function stepBitstring(start: number, bits: Bitstring): number {
  const bytes = bytesOf(bits);
  const size = bits.bitSize >>> 3;
  const spare = bits.bitSize & 7;
  let hash = start;
  for (let at = 0; at < size; at++) hash = step(hash, 1, bytes[at]);
  if (spare > 0) hash = step(step(hash, 1, bytes[size] >>> (8 - spare)), 12, spare);
  return step(hash, 4, size);
}

const endList: Step = (hash) => step(hash, 8);

function signedPhash(root: Term): number {
  const stack: (Term | Step)[] = [];
  let hash = 0;
  for (let term: Term | Step | undefined = root; term !== undefined; term = stack.pop()) {
    if (typeof term === 'function') hash = term(hash);
    else if (isInteger(term)) hash = stepInteger(hash, term);
    else if (term instanceof Atom) hash = step(hash, 1, hashAtom(term));
    else if (term instanceof Cons) {
      if (!(term.tail instanceof Cons)) stack.push(endList);
      stack.push(term.tail);
      if (isByte(term.head)) hash = step(hash, 2, term.head);
      else stack.push(term.head);
    } else if (isTuple(term)) {
      const { length } = term;
      stack.push((elementsHash) => step(elementsHash, 9, length));
      pushReversed(stack, term);
    } else if (term instanceof Bitstring) hash = stepBitstring(hash, term);
    else if (term instanceof TermMap || term instanceof NativeRecord) hash = step(hash, 13, PRIMES[14] + phash2(term));
    else if (term instanceof Float) {
      const [high, low] = wordsOfFloat(term);
      hash = step(hash, 6, high ^ low);
    } else if (term instanceof Pid) hash = step(stepWord(hash, 5, term.number), 6);
    else if (term instanceof Port) {
      if (term.number >= 2 ** 32) hash = stepWord(hash, 11, term.number / 2 ** 32);
      hash = step(stepWord(hash, 9, term.number), 10);
    } else if (term instanceof Reference) hash = step(stepWord(hash, 9, term.words[0] ?? 0), 10);
    else if (term instanceof ExternalFun) {
      hash = step(step(step(hash, 11, term.arity), 1, hashAtom(term.module)), 1, hashAtom(term.name));
    } else if (term instanceof LocalFun) {
      const { module, index, oldUniq } = term.definition;
      hash = step(step(step(step(hash, 10, term.environment.length), 1, hashAtom(module)), 2, index), 2, oldUniq);
      pushReversed(stack, term.environment);
    } else hash = step(hash, 3, 1);
  }
  return hash;
}
