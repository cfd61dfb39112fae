import type { Atom } from './atom.ts';
import type { Bitstring } from './bitstring.ts';
import type { TermMap } from './map.ts';
import type { NativeRecord } from './record.ts';

/**
 * An Erlang value. Terms are immutable, so processes share them freely.
 * JavaScript's `undefined` is never a term, and stands for "no term" throughout.
 */
export type Term =
  Integer | Float | Atom | Reference | Fun | Port | Pid | Tuple | NativeRecord | TermMap | Nil | Cons | Bitstring;

/** A `number` while it is a safe integer (and never -0), a `bigint` only beyond. */
export type Integer = number | bigint;

export type Tuple = readonly Term[];

export type List = Cons | Nil;

export class Float {
  constructor(readonly value: number) {}
}

class Nil {
  // Keeps TypeScript from taking any object for the empty list.
  declare private readonly nominal: never;
}

export type { Nil };
export const NIL: Nil = new Nil();

export class Cons {
  /** `tail` is writable only so that a list can be built front to back before anyone sees it. */
  constructor(
    readonly head: Term,
    public tail: Term,
  ) {}
}

/** One incarnation of a node. A node's own identifiers share one, and follow it when it is named. */
export interface Origin {
  name: Atom;
  creation: number;
  /** Set on that one. Terms leave a node only encoded, so no other node ever meets it. */
  readonly isOwn?: true;
}

export class Pid {
  constructor(
    readonly origin: Origin,
    readonly number: number,
    readonly serial: number,
  ) {}
}

export class Port {
  declare private readonly nominal: never;

  constructor(
    readonly origin: Origin,
    readonly number: number,
  ) {}
}

export class Reference {
  constructor(
    readonly origin: Origin,
    /** 32-bit words, least significant first, as in the external format. */
    readonly words: readonly number[],
    /** What a magic reference stands for: an open file, an atomics array. No part of its identity. */
    readonly resource: object | undefined = undefined,
  ) {}
}

/** What all closures of one `fun` expression share. The runtime extends it with the code. */
export interface FunDefinition {
  readonly module: Atom;
  /** Without the free variables. */
  readonly arity: number;
  readonly index: number;
  /** The index in the external format, if that is another. */
  readonly encodedIndex?: number;
  readonly oldUniq: number;
  /** The MD5 of the module. */
  readonly uniq: Uint8Array;
}

export class LocalFun {
  constructor(
    readonly definition: FunDefinition,
    readonly environment: readonly Term[],
  ) {}
}

/** `fun Module:Name/Arity`. */
export class ExternalFun {
  constructor(
    readonly module: Atom,
    readonly name: Atom,
    readonly arity: number,
  ) {}
}

export type Fun = LocalFun | ExternalFun;

export const isInteger = (term: Term): term is Integer => typeof term === 'number' || typeof term === 'bigint';
export const isNumber = (term: Term): term is Integer | Float => isInteger(term) || term instanceof Float;
export const isTuple = Array.isArray as (term: Term) => term is Tuple;
export const isList = (term: Term): term is List => term === NIL || term instanceof Cons;
export const isFun = (term: Term): term is Fun => term instanceof LocalFun || term instanceof ExternalFun;
export const arityOf = (fun: Fun): number => (fun instanceof LocalFun ? fun.definition.arity : fun.arity);

const LARGEST_SMALL = BigInt(Number.MAX_SAFE_INTEGER);
const LEAST_SMALL = -LARGEST_SMALL;

export const normalizeInteger = (value: bigint): Integer =>
  value <= LARGEST_SMALL && value >= LEAST_SMALL ? Number(value) : value;

const BLANK_TUPLE: readonly Term[] = [...new Array<Term>(64).fill(NIL).values()];

/**
 * A tuple to fill in. Engines give arrays several shapes, by what they have held and how they were
 * made, and code is fastest if all the tuples that it sees have this one.
 */
export function blankTuple(size: number): Term[] {
  if (size <= BLANK_TUPLE.length) return BLANK_TUPLE.slice(0, size);
  const half = blankTuple(size >>> 1);
  return half.concat(half, BLANK_TUPLE.slice(0, size & 1));
}

// `toSpliced` does what these two do, but takes V8 fifteen times as long.

export function withInserted(terms: readonly Term[], position: number, term: Term): Term[] {
  const copy = blankTuple(terms.length + 1);
  for (let at = 0; at < position; at++) copy[at] = terms[at];
  copy[position] = term;
  for (let at = position; at < terms.length; at++) copy[at + 1] = terms[at];
  return copy;
}

export function withRemoved(terms: readonly Term[], position: number, count = 1): Term[] {
  const copy = terms.slice(count);
  for (let at = 0; at < position; at++) copy[at] = terms[at];
  return copy;
}
