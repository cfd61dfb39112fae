import {
  Atom,
  Bitstring,
  FALSE,
  type Float,
  type Fun,
  type Integer,
  isBinary,
  isFun,
  isInteger,
  isList,
  isNumber,
  isTuple,
  type List,
  Pid,
  Reference,
  type Term,
  TRUE,
  type Tuple,
} from '@beamscope/term';
import type { Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';

/** An argument that fails its test makes the BIF fail with `badarg`. */
export type ArgumentType<Type extends Term> = (term: Term) => term is Type;

export type Signature = readonly ArgumentType<Term>[];
export type Arguments<Types extends Signature> = {
  [Position in keyof Types]: Types[Position] extends ArgumentType<infer Type> ? Type : never;
};

export interface Implementation {
  readonly signature: Signature;
  readonly takesProcess: boolean;
  readonly body: (...callArguments: never[]) => Result;
}

/** A function that is C in ERTS. */
export interface Native extends Implementation {
  readonly module: string;
  readonly name: string;
  readonly arity: number;
  /** A BIF exists from the start and has `error_info`; a NIF replaces a function of a loaded module. */
  readonly kind: 'bif' | 'nif';
}

/** A function of its arguments alone. */
export const bif = <const Types extends Signature>(
  signature: Types,
  body: (...callArguments: Arguments<Types>) => Result,
): Implementation => ({ signature, takesProcess: false, body: body as Implementation['body'] });

/** A function that also needs the calling process, or through it the node. */
export const processBif = <const Types extends Signature>(
  signature: Types,
  body: (process: Process, ...callArguments: Arguments<Types>) => Result,
): Implementation => ({ signature, takesProcess: true, body: body as unknown as Implementation['body'] });

const define =
  (kind: Native['kind']) =>
  (module: string, table: Record<`${string}/${string}`, Implementation>): Native[] =>
    Object.entries(table).map(([key, implementation]) => {
      const slash = key.lastIndexOf('/');
      const arity = Number(key.slice(slash + 1));
      if (arity !== implementation.signature.length)
        throw new Error(`${module}:${key} has a signature of another arity`);
      return { module, name: key.slice(0, slash), arity, kind, ...implementation };
    });

export const defineBifs = define('bif');
export const defineNifs = define('nif');

export const anyTerm = (_term: Term): _term is Term => true;
export const anAtom = (term: Term): term is Atom => term instanceof Atom;
export const aBoolean = (term: Term): term is Atom => term === TRUE || term === FALSE;
export const aSmallInteger = (term: Term): term is number => typeof term === 'number';
export const aCount = (term: Term): term is number => typeof term === 'number' && term >= 0;
export const anInteger: ArgumentType<Integer> = isInteger;
export const aNumber: ArgumentType<Integer | Float> = isNumber;
export const aTuple: ArgumentType<Tuple> = isTuple;
/** Proper or not. */
export const aList: ArgumentType<List> = isList;
export const aBinary: ArgumentType<Bitstring> = isBinary;
export const aBitstring = (term: Term): term is Bitstring => term instanceof Bitstring;
export const aFun: ArgumentType<Fun> = isFun;
export const aPid = (term: Term): term is Pid => term instanceof Pid;
export const aReference = (term: Term): term is Reference => term instanceof Reference;
