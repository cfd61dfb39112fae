// https://www.erlang.org/doc/system/expressions.html#term-comparisons
import { Atom } from './atom.ts';
import { compareBits } from './bits.ts';
import { Bitstring } from './bitstring.ts';
import { FlatMap, HashMap, TermMap } from './map.ts';
import { NativeRecord } from './record.ts';
import {
  Cons,
  ExternalFun,
  Float,
  type Fun,
  type Integer,
  isTuple,
  LocalFun,
  NIL,
  type Origin,
  Pid,
  Port,
  Reference,
  type Term,
  type Tuple,
} from './types.ts';

/** The kinds of term, in their order. */
export enum Kind {
  Number,
  Atom,
  Reference,
  Fun,
  Port,
  Pid,
  Tuple,
  Record,
  Map,
  Nil,
  Cons,
  Bitstring,
}

export function kindOf(term: Term): Kind {
  if (typeof term !== 'object') return Kind.Number;
  if (isTuple(term)) return Kind.Tuple;
  if (term instanceof Atom) return Kind.Atom;
  if (term instanceof Cons) return Kind.Cons;
  if (term === NIL) return Kind.Nil;
  if (term instanceof Bitstring) return Kind.Bitstring;
  if (term instanceof Float) return Kind.Number;
  if (term instanceof Pid) return Kind.Pid;
  if (term instanceof Reference) return Kind.Reference;
  if (term instanceof TermMap) return Kind.Map;
  if (term instanceof NativeRecord) return Kind.Record;
  return term instanceof Port ? Kind.Port : Kind.Fun;
}

/** The rule of the node that is running. Before OTP 27, `0.0 =:= -0.0`. */
export const comparisonRules = { signedZeros: true };

enum Mode {
  /** Numbers go by value. */
  Arithmetic,
  /** Integers come before floats. */
  Exact,
  /** As Exact, but only zero or not matters, which saves putting things in order. */
  Equality,
}

/** Whether JavaScript's `===` decides if a term is exactly equal to this one. */
export const hasIdentity = (term: Term | undefined): boolean =>
  typeof term === 'object' ? term instanceof Atom || term === NIL : term !== undefined;

/** `=:=` */
export function exactEqual(left: Term, right: Term): boolean {
  // Each `===` sees one kind of value, so that engines need no call for it.
  if (typeof left === 'number') return typeof right === 'number' && left === right;
  if (typeof left === 'bigint') return left === right;
  if (typeof right !== 'object') return false;
  if (left === right) return true;
  if (left instanceof Atom) return false;
  return compareNear(left, right, Mode.Equality, NEAR_DEPTH) === 0;
}

/** `==` */
export function equal(left: Term, right: Term): boolean {
  if (typeof left === 'number' && typeof right === 'number') return left === right;
  if (left instanceof Atom) return typeof right === 'object' && left === right;
  return compare(left, right) === 0;
}

/** Term order: negative, zero or positive. */
export const compare = (left: Term, right: Term): number => compareAny(left, right, Mode.Arithmetic, NEAR_DEPTH);

/** The order of map keys: term order, but with all integers before all floats. */
export const compareExact = (left: Term, right: Term): number => compareAny(left, right, Mode.Exact, NEAR_DEPTH);

/** Recursion is several times as fast as a stack of our own, so it takes the first levels of a term. */
const NEAR_DEPTH = 12;

/** Short, so that engines inline it. */
function compareAny(left: Term, right: Term, mode: Mode, depth: number): number {
  if (typeof left === 'number' && typeof right === 'number') return left < right ? -1 : left > right ? 1 : 0;
  if (typeof left === 'object' && typeof right === 'object' && left === right) return 0;
  return compareNear(left, right, mode, depth);
}

function compareNear(left: Term, right: Term, mode: Mode, depth: number): number {
  if (typeof left !== 'object' && typeof right !== 'object') return compareIntegers(left, right);
  if (depth === 0) return compareFar(left, right, mode);
  if (isTuple(left)) {
    if (isTuple(right)) return compareTuples(left, right, mode, depth - 1);
  } else if (left instanceof Atom) {
    if (right instanceof Atom) return mode === Mode.Equality ? Number(left !== right) : compareAtoms(left, right);
  } else if (left instanceof Cons) {
    if (right instanceof Cons) return compareLists(left, right, mode, depth - 1);
  } else if (left instanceof Bitstring) {
    if (right instanceof Bitstring) return compareBitstrings(left, right, mode);
  } else if (left instanceof Float) {
    if (right instanceof Float) return compareNumbers(left, right, mode);
  } else if (left instanceof FlatMap && right instanceof FlatMap) {
    const keyMode = mode === Mode.Arithmetic ? Mode.Exact : mode;
    return (
      compareAny(left.sortedKeys, right.sortedKeys, keyMode, depth - 1) ||
      compareTuples(left.sortedValues, right.sortedValues, mode, depth - 1)
    );
  } else if (left instanceof HashMap && right instanceof HashMap) {
    return compareLargeMaps(left, right, mode, depth - 1);
  }
  return compareFar(left, right, mode);
}

function compareIntegers(left: Integer, right: Integer): number {
  // A bignum lies beyond every small integer, and engines are slow to compare the two kinds.
  if (typeof left === 'number' && typeof right === 'bigint') return right < 0n ? 1 : -1;
  if (typeof left === 'bigint' && typeof right === 'number') return left < 0n ? -1 : 1;
  return left < right ? -1 : left > right ? 1 : 0;
}

function compareTuples(lefts: Tuple, rights: Tuple, mode: Mode, depth: number): number {
  if (lefts.length !== rights.length) return lefts.length - rights.length;
  for (let at = 0; at < lefts.length; at++) {
    const order = compareAny(lefts[at], rights[at], mode, depth);
    if (order !== 0) return order;
  }
  return 0;
}

function compareLists(firstLeft: Cons, firstRight: Cons, mode: Mode, depth: number): number {
  let left: Term = firstLeft;
  let right: Term = firstRight;
  for (; left instanceof Cons && right instanceof Cons && left !== right; left = left.tail, right = right.tail) {
    const order = compareAny(left.head, right.head, mode, depth);
    if (order !== 0) return order;
  }
  return compareAny(left, right, mode, depth);
}

/** Only maps with different keys need them sorted. */
function compareLargeMaps(left: HashMap, right: HashMap, mode: Mode, depth: number): number {
  // Equal maps have equal tries.
  const difference = left.size - right.size || compareAny(left.root, right.root, Mode.Equality, depth);
  if (difference === 0 || mode === Mode.Equality || left.size !== right.size) return difference;
  const [keys, leftValues, rightValues] = [left.keys(), left.values(), right.values()];
  if (compareTuples(keys, right.keys(), Mode.Equality, depth) !== 0) return compareFar(left, right, mode);
  let leastKey: Term | undefined;
  let order = 0;
  for (let at = 0; at < keys.length; at++) {
    const valueOrder = compareAny(leftValues[at], rightValues[at], mode, depth);
    if (valueOrder === 0 || (leastKey !== undefined && compareAny(keys[at], leastKey, Mode.Exact, depth) > 0)) continue;
    [leastKey, order] = [keys[at], valueOrder];
  }
  return order;
}

/** What is left to compare, four slots at a time: two terms, a position and a mode. */
const pending: Term[] = [];
/** In place of a position: the terms are compared whole, not as tuples from that element on. */
const WHOLE = -1;

/** For terms of any depth. */
function compareFar(firstLeft: Term, firstRight: Term, firstMode: Mode): number {
  // Sorting the keys of a large map comes back in here, above this base.
  const base = pending.length;
  let left = firstLeft;
  let right = firstRight;
  let mode = firstMode;
  let position = WHOLE;
  let order = 0;
  for (;;) {
    if (position !== WHOLE) {
      const lefts = left as Tuple;
      const rights = right as Tuple;
      while (position < lefts.length && lefts[position] === rights[position]) position++;
      if (position < lefts.length) {
        left = lefts[position];
        right = rights[position];
        if (typeof left === 'number' && typeof right === 'number') {
          order = left < right ? -1 : 1;
          break;
        }
        if (position + 1 < lefts.length) pending.push(lefts, rights, position + 1, mode);
        position = WHOLE;
        continue;
      }
    } else if (left !== right) {
      if (left instanceof Cons && right instanceof Cons) {
        if (left.head === right.head) {
          left = left.tail;
          right = right.tail;
        } else {
          if (left.tail !== right.tail) pending.push(left.tail, right.tail, WHOLE, mode);
          left = left.head;
          right = right.head;
        }
        continue;
      }
      if (isTuple(left) && isTuple(right)) {
        order = left.length - right.length;
        if (order !== 0) break;
        position = 0;
        continue;
      }
      order = compareSurface(left, right, mode);
      if (order !== 0) break;
    }
    if (pending.length === base) return 0;
    mode = pending.pop() as Mode;
    position = pending.pop() as number;
    right = pending.pop() as Term;
    left = pending.pop() as Term;
  }
  while (pending.length > base) pending.pop();
  return order;
}

/** Compares all but two lists or two tuples. The contents of maps, records and funs are left pending. */
function compareSurface(left: Term, right: Term, mode: Mode): number {
  const kind = kindOf(left);
  const order = kind - kindOf(right);
  if (order !== 0) return order;
  switch (kind) {
    case Kind.Number:
      return compareNumbers(left as Integer | Float, right as Integer | Float, mode);
    case Kind.Atom:
      return mode === Mode.Equality ? 1 : compareAtoms(left as Atom, right as Atom);
    case Kind.Bitstring:
      return compareBitstrings(left as Bitstring, right as Bitstring, mode);
    case Kind.Pid:
      return comparePids(left as Pid, right as Pid);
    case Kind.Reference:
      return compareReferences(left as Reference, right as Reference);
    case Kind.Port:
      return comparePorts(left as Port, right as Port);
    case Kind.Record:
      return compareRecords(left as NativeRecord, right as NativeRecord, mode);
    case Kind.Map:
      return compareMaps(left as TermMap, right as TermMap, mode);
    default:
      return compareFuns(left as Fun, right as Fun, mode);
  }
}

function compareNumbers(left: Integer | Float, right: Integer | Float, mode: Mode): number {
  const leftValue = left instanceof Float ? left.value : left;
  const rightValue = right instanceof Float ? right.value : right;
  if (mode !== Mode.Arithmetic) {
    if ((typeof left === 'object') !== (typeof right === 'object')) return typeof left === 'object' ? 1 : -1;
    if (leftValue === 0 && rightValue === 0 && comparisonRules.signedZeros) {
      return Number(Object.is(rightValue, -0)) - Number(Object.is(leftValue, -0));
    }
  }
  return leftValue < rightValue ? -1 : leftValue > rightValue ? 1 : 0;
}

/** Lifts surrogates above all other UTF-16 units, where their code points are. */
const rankOfUnit = (unit: number): number => (unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit);

export const compareAtoms = (left: Atom, right: Atom): number =>
  left.prefix - right.prefix || compareNames(left.name, right.name);

function compareNames(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let at = 0; at < shared; at++) {
    const leftUnit = left.charCodeAt(at);
    const rightUnit = right.charCodeAt(at);
    if (leftUnit !== rightUnit) return rankOfUnit(leftUnit) - rankOfUnit(rightUnit);
  }
  return left.length - right.length;
}

function compareBitstrings(left: Bitstring, right: Bitstring, mode: Mode): number {
  const bySize = left.bitSize - right.bitSize;
  if (mode === Mode.Equality && bySize !== 0) return bySize;
  const shared = Math.min(left.bitSize, right.bitSize);
  return compareBits(left.bytes, left.bitOffset, right.bytes, right.bitOffset, shared) || bySize;
}

const compareOrigins = (left: Origin, right: Origin): number =>
  left === right ? 0 : compareAtoms(left.name, right.name) || left.creation - right.creation;

const comparePids = (left: Pid, right: Pid): number =>
  left.serial - right.serial || left.number - right.number || compareOrigins(left.origin, right.origin);

const comparePorts = (left: Port, right: Port): number =>
  compareOrigins(left.origin, right.origin) || left.number - right.number;

function compareReferences(left: Reference, right: Reference): number {
  let order = compareOrigins(left.origin, right.origin);
  for (let at = Math.max(left.words.length, right.words.length) - 1; order === 0 && at >= 0; at--) {
    order = (left.words[at] ?? 0) - (right.words[at] ?? 0);
  }
  return order;
}

function compareMaps(left: TermMap, right: TermMap, mode: Mode): number {
  if (left.size !== right.size) return left.size - right.size;
  if (mode === Mode.Equality) {
    // Equal maps list their keys in the same order.
    pending.push(left.values(), right.values(), 0, mode, left.keys(), right.keys(), 0, mode);
  } else {
    const [leftKeys, leftValues] = left.inKeyOrder();
    const [rightKeys, rightValues] = right.inKeyOrder();
    pending.push(leftValues, rightValues, 0, mode, leftKeys, rightKeys, 0, Mode.Exact);
  }
  return 0;
}

function compareRecords(left: NativeRecord, right: NativeRecord, mode: Mode): number {
  const order =
    left.shape === right.shape
      ? 0
      : compareAtoms(left.shape.module, right.shape.module) ||
        compareAtoms(left.shape.name, right.shape.name) ||
        Number(left.shape.isExported) - Number(right.shape.isExported) ||
        left.values.length - right.values.length;
  if (order === 0) pending.push(left.values, right.values, 0, mode, left.shape.fields, right.shape.fields, WHOLE, mode);
  return order;
}

function compareFuns(left: Fun, right: Fun, mode: Mode): number {
  if (left instanceof ExternalFun) {
    if (right instanceof LocalFun) return 1;
    return compareAtoms(left.module, right.module) || compareAtoms(left.name, right.name) || left.arity - right.arity;
  }
  if (right instanceof ExternalFun) return -1;
  const order =
    compareAtoms(left.definition.module, right.definition.module) ||
    left.definition.index - right.definition.index ||
    left.definition.oldUniq - right.definition.oldUniq ||
    left.environment.length - right.environment.length;
  if (order === 0) pending.push(left.environment, right.environment, 0, mode);
  return order;
}
