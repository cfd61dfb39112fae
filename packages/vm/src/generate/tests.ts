import {
  Atom,
  arityOf,
  Bitstring,
  Cons,
  compare,
  equal,
  exactEqual,
  FALSE,
  Float,
  hasIdentity,
  isBinary,
  isFun,
  isNumber,
  NIL,
  Pid,
  Port,
  Reference,
  type Term,
  TermMap,
  TRUE,
} from '@beamscope/term';
import { type FunctionBuilder, joined, type Value } from './builder.ts';
import type { Code } from './flow.ts';

/** A JavaScript condition for a question about terms that cannot fail. */
type Test = (builder: FunctionBuilder, ...values: Value[]) => Code;

const isKnownSmall = ({ range }: Value): boolean =>
  range !== undefined && range[0] >= Number.MIN_SAFE_INTEGER && range[1] <= Number.MAX_SAFE_INTEGER;

/** The condition that all the values are integers held as JavaScript numbers. */
export function allSmall(builder: FunctionBuilder, ...values: Value[]): Code {
  const checks = values
    .filter((value) => !isKnownSmall(value))
    .map(({ code }) => builder.js`typeof ${code} === 'number'`);
  return checks.length === 0 ? builder.js`true` : joined(checks, '&&');
}

const instanceOf =
  (kind: object): Test =>
  (builder, { code }) =>
    builder.js`${code} instanceof ${kind}`;

const satisfying =
  (predicate: (term: Term) => boolean): Test =>
  (builder, { code }) =>
    builder.js`${predicate}(${code})`;

const not =
  (test: Test): Test =>
  (builder, ...values) =>
    builder.js`!(${test(builder, ...values)})`;

const isExactlyEqual: Test = (builder, left, right) =>
  [left, right].some((value) => hasIdentity(value.constant) || value.range !== undefined)
    ? builder.js`${left.code} === ${right.code}`
    : builder.js`(${left.code} === ${right.code} || typeof ${left.code} === 'object' && ${exactEqual}(${left.code}, ${right.code}))`;

const isEqual: Test = (builder, left, right) =>
  [left, right].some(({ constant }) => constant === NIL || constant instanceof Atom)
    ? builder.js`${left.code} === ${right.code}`
    : builder.js`(${allSmall(builder, left, right)} ? ${left.code} === ${right.code} : ${equal}(${left.code}, ${right.code}))`;

const order =
  (operator: '<' | '>' | '<=' | '>='): Test =>
  (builder, left, right) =>
    builder.js`(${allSmall(builder, left, right)} ? ${left.code} ${operator as Code} ${right.code} : ${compare}(${left.code}, ${right.code}) ${operator as Code} 0)`;

export const isFunOfArity = (term: Term, arity: Term): boolean => isFun(term) && arityOf(term) === arity;

/** By the name of the BIF that asks the same. */
export const TESTS = {
  'is_atom/1': instanceOf(Atom),
  'is_binary/1': satisfying(isBinary),
  'is_bitstring/1': instanceOf(Bitstring),
  'is_boolean/1': (builder, { code }) => builder.js`(${code} === ${TRUE} || ${code} === ${FALSE})`,
  'is_float/1': instanceOf(Float),
  'is_function/1': satisfying(isFun),
  'is_integer/1': (builder, { code }) => builder.js`(typeof ${code} === 'number' || typeof ${code} === 'bigint')`,
  'is_list/1': (builder, { code }) => builder.js`(${code} === ${NIL} || ${code} instanceof ${Cons})`,
  'is_map/1': instanceOf(TermMap),
  'is_number/1': satisfying(isNumber),
  'is_pid/1': instanceOf(Pid),
  'is_port/1': instanceOf(Port),
  'is_reference/1': instanceOf(Reference),
  'is_tuple/1': satisfying(Array.isArray),
  '=:=/2': isExactlyEqual,
  '=/=/2': not(isExactlyEqual),
  '==/2': isEqual,
  '/=/2': not(isEqual),
  '</2': order('<'),
  '>/2': order('>'),
  '=</2': order('<='),
  '>=/2': order('>='),
} satisfies Record<string, Test>;

export type TestName = keyof typeof TESTS;

export const isTestName = (name: string): name is TestName => Object.hasOwn(TESTS, name);

export const test = (builder: FunctionBuilder, name: TestName, values: readonly Value[]): Code =>
  (TESTS[name] as Test)(builder, ...values);
