import { Atom } from './atom.ts';
import { readBits } from './bits.ts';
import { Bitstring } from './bitstring.ts';
import { TermMap } from './map.ts';
import { NativeRecord } from './record.ts';
import { Cons, ExternalFun, Float, isTuple, LocalFun, Pid, Port, Reference, type Term } from './types.ts';

const mix = (hash: number, word: number): number => {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
};

/** Thirty bits, which every engine keeps unboxed. */
const finish = (hash: number): number => {
  const product = Math.imul(hash, 0x85ebca6b);
  return (product ^ (product >>> 16)) & 0x3fffffff;
};

const mixSmall = (hash: number, value: number): number =>
  (value | 0) === value ? mix(hash, value) : mix(mix(hash, value | 0), (value / 2 ** 32) | 0);

const SEED = 0x2545f491;
const CONS_MARK = 0x3c6ef372;
const TUPLE_MARK = 0x1b873593;
const MAP_MARK = 0x27d4eb2f;
const NIL_MARK = 0x165667b1;

const pending: Term[] = [];

/**
 * Our own hash, for maps and tables: the same in every run, and for terms that are exactly equal.
 * It leaves out the node of an identifier, which changes when the node is named.
 */
export function hashTerm(term: Term): number {
  if (typeof term === 'number') return finish(mixSmall(SEED, term));
  if (term instanceof Atom) return term.hash;
  let hash = SEED;
  for (let next: Term | undefined = term; next !== undefined; ) {
    if (next instanceof Cons) {
      const head: Term = next.head;
      if (typeof head === 'number') {
        hash = mixSmall(hash + CONS_MARK, head);
        next = next.tail;
      } else {
        hash = mix(hash, CONS_MARK);
        pending.push(next.tail);
        next = head;
      }
      continue;
    }
    hash = isTuple(next) ? mixElements(mix(hash, TUPLE_MARK), next) : mixOther(hash, next);
    next = pending.pop();
  }
  return finish(hash);
}

function mixElements(start: number, elements: readonly Term[]): number {
  let hash = start + elements.length;
  for (let at = 0; at < elements.length; at++) {
    const element = elements[at];
    if (typeof element === 'number') hash = mixSmall(hash, element);
    else if (element instanceof Atom) hash = mix(hash, element.hash);
    else {
      hash = mix(hash, NIL_MARK);
      pending.push(element);
    }
  }
  return hash;
}

const scratch = new DataView(new ArrayBuffer(8));
/** A prime, so that every digit of a bignum counts. */
const BIGNUM_MODULUS = 9007199254740881n;

function mixOther(hash: number, term: Term): number {
  if (typeof term === 'number') return mixSmall(hash, term);
  if (term instanceof Atom) return mix(hash, term.hash);
  if (term instanceof Bitstring) return mixBits(hash, term);
  if (term instanceof Pid) return mix(mix(hash + 1, term.number), term.serial);
  if (term instanceof Reference) return mix(mix(hash + 2, term.words[0] ?? 0), term.words[1] ?? 0);
  if (typeof term === 'bigint') return mixSmall(hash + 3, Number(term % BIGNUM_MODULUS));
  if (term instanceof Float) {
    // Adding zero makes one of the two zeros, which are equal before OTP 27.
    scratch.setFloat64(0, term.value + 0);
    return mix(mix(hash + 4, scratch.getInt32(0)), scratch.getInt32(4));
  }
  if (term instanceof TermMap) return mixElements(mixElements(mix(hash, MAP_MARK), term.keys()), term.values());
  if (term instanceof NativeRecord) return mixElements(mix(hash + 7, term.shape.name.hash), term.values);
  if (term instanceof Port) return mixSmall(hash + 5, term.number);
  if (term instanceof ExternalFun) return mix(mix(hash + term.arity, term.module.hash), term.name.hash);
  if (term instanceof LocalFun) {
    return mixElements(mix(mix(hash, term.definition.module.hash), term.definition.index), term.environment);
  }
  return mix(hash, NIL_MARK);
}

function mixBits(start: number, { bytes, bitOffset, bitSize }: Bitstring): number {
  let hash = mix(start + 6, bitSize);
  let done = 0;
  if ((bitOffset & 7) === 0) {
    const end = (bitOffset >>> 3) + (bitSize >>> 3);
    for (let at = bitOffset >>> 3; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    done = bitSize - (bitSize & 7);
  }
  for (; done < bitSize; done += 8) {
    hash = Math.imul(hash ^ readBits(bytes, bitOffset + done, Math.min(8, bitSize - done)), 0x01000193);
  }
  return mix(hash, 0);
}
