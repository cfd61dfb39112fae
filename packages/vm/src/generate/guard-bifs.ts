import { Bitstring, Cons, FALSE, TermMap, TRUE } from '@beamscope/term';
import type { NativeFunction } from '../code/native-function.ts';
import { machine } from '../execution/machine.ts';
import { type Failure, type FunctionBuilder, SCRATCH, type Value } from './builder.ts';
import type { Code } from './flow.ts';
import { allSmall, isTestName, test } from './tests.ts';

/** The common case of a BIF: where `when` holds, `gives` is its result. */
interface FastPath {
  readonly when: Code;
  readonly gives: Code;
}

type Inliner = (builder: FunctionBuilder, ...values: Value[]) => FastPath;

const t = SCRATCH;

/** For a result that may leave the range of small integers. The engine drops the check where it can. */
const checked = (builder: FunctionBuilder, operands: Code, result: Code): FastPath => ({
  when: builder.js`${operands} && (${t} = ${result}) <= ${Number.MAX_SAFE_INTEGER} && ${t} >= ${Number.MIN_SAFE_INTEGER}`,
  gives: t,
});

const isInt32 = (builder: FunctionBuilder, value: Value): Code =>
  value.range !== undefined && value.range[0] >= -(2 ** 31) && value.range[1] < 2 ** 31
    ? builder.js`true`
    : builder.js`${allSmall(builder, value)} && (${value.code} | 0) === ${value.code}`;

const isWithin = (builder: FunctionBuilder, value: Value, low: number, high: number): Code =>
  value.range !== undefined && value.range[0] >= low && value.range[1] <= high
    ? builder.js`true`
    : builder.js`${allSmall(builder, value)} && ${value.code} >= ${low} && ${value.code} <= ${high}`;

const isUint32 = ({ range }: Value): boolean => range !== undefined && range[0] >= 0 && range[1] < 2 ** 32;

const bitwise =
  (operator: '&' | '|' | '^'): Inliner =>
  (builder, left, right) => {
    const bits = builder.js`${left.code} ${operator as Code} ${right.code}`;
    if (isUint32(left) && isUint32(right)) return { when: builder.js`true`, gives: builder.js`(${bits}) >>> 0` };
    return { when: builder.js`${isInt32(builder, left)} && ${isInt32(builder, right)}`, gives: bits };
  };

// JavaScript's `&` keeps the low 32 bits of any safe integer, which is all that such a mask needs.
const band: Inliner = (builder, left, right) => {
  const { range, constant } = right;
  // A mask of more than 53 ones leaves a small integer as it is, unless that is negative.
  if (typeof constant === 'bigint' && constant > 0n && (constant & (constant + 1n)) === 0n)
    return { when: builder.js`${allSmall(builder, left)} && ${left.code} >= 0`, gives: left.code };
  if (range === undefined || range[0] < 0 || range[1] >= 2 ** 32) return bitwise('&')(builder, left, right);
  const bits = builder.js`${left.code} & ${right.code}`;
  return { when: allSmall(builder, left), gives: range[1] < 2 ** 31 ? bits : builder.js`(${bits}) >>> 0` };
};

const boolean =
  (operator: '&&' | '||' | '!=='): Inliner =>
  (builder, left, right) => ({
    when: builder.js`${test(builder, 'is_boolean/1', [left])} && ${test(builder, 'is_boolean/1', [right])}`,
    gives: builder.js`(${left.code} === ${TRUE}) ${operator as Code} (${right.code} === ${TRUE}) ? ${TRUE} : ${FALSE}`,
  });

const ofInstance =
  (kind: object, field: 'head' | 'tail' | 'size' | 'bitSize'): Inliner =>
  (builder, { code }) => ({
    when: builder.js`${code} instanceof ${kind}`,
    gives: builder.js`${code}.${field as Code}`,
  });

// Adding 0 turns JavaScript's -0 into 0.
const INLINERS: Readonly<Record<string, Inliner>> = {
  '+/2': (builder, left, right) =>
    checked(builder, allSmall(builder, left, right), builder.js`${left.code} + ${right.code}`),
  '-/2': (builder, left, right) =>
    checked(builder, allSmall(builder, left, right), builder.js`${left.code} - ${right.code}`),
  '*/2': (builder, left, right) =>
    checked(builder, allSmall(builder, left, right), builder.js`${left.code} * ${right.code} + 0`),
  '-/1': (builder, value) => ({ when: allSmall(builder, value), gives: builder.js`0 - ${value.code}` }),
  'div/2': (builder, left, right) => ({
    when: builder.js`${allSmall(builder, left, right)} && ${right.code} !== 0`,
    gives: builder.js`(${left.code} - ${left.code} % ${right.code}) / ${right.code} + 0`,
  }),
  'rem/2': (builder, left, right) => ({
    when: builder.js`${allSmall(builder, left, right)} && ${right.code} !== 0`,
    gives: builder.js`${left.code} % ${right.code} + 0`,
  }),
  'band/2': band,
  'bor/2': bitwise('|'),
  'bxor/2': bitwise('^'),
  'bsl/2': (builder, value, count) =>
    checked(
      builder,
      builder.js`${allSmall(builder, value)} && ${isWithin(builder, count, 0, 30)}`,
      builder.js`${value.code} * (1 << ${count.code})`,
    ),
  'bsr/2': (builder, value, count) => ({
    when: builder.js`${isUint32(value) ? builder.js`true` : isInt32(builder, value)} && ${isWithin(builder, count, 0, 31)}`,
    gives: builder.js`${value.code} ${(isUint32(value) ? '>>>' : '>>') as Code} ${count.code}`,
  }),
  'and/2': boolean('&&'),
  'or/2': boolean('||'),
  'xor/2': boolean('!=='),
  'not/1': (builder, value) => ({
    when: test(builder, 'is_boolean/1', [value]),
    gives: builder.js`${value.code} === ${TRUE} ? ${FALSE} : ${TRUE}`,
  }),
  'hd/1': ofInstance(Cons, 'head'),
  'tl/1': ofInstance(Cons, 'tail'),
  'map_size/1': ofInstance(TermMap, 'size'),
  'bit_size/1': ofInstance(Bitstring, 'bitSize'),
  'byte_size/1': (builder, { code }) => ({
    when: builder.js`${code} instanceof ${Bitstring}`,
    gives: builder.js`(${code}.bitSize + 7) >>> 3`,
  }),
  'tuple_size/1': (builder, tuple) => ({
    when: test(builder, 'is_tuple/1', [tuple]),
    gives: builder.js`${tuple.code}.length`,
  }),
  'element/2': (builder, position, tuple) => ({
    when: builder.js`${allSmall(builder, position)} && ${test(builder, 'is_tuple/1', [tuple])} && ${position.code} > 0 && ${position.code} <= ${tuple.code}.length`,
    gives: builder.js`${tuple.code}[${position.code} - 1]`,
  }),
  'map_get/2': (builder, key, map) => ({
    when: builder.js`${map.code} instanceof ${TermMap} && (${t} = ${map.code}.get(${key.code})) !== undefined`,
    gives: t,
  }),
  'is_map_key/2': (builder, key, map) => ({
    when: builder.js`${map.code} instanceof ${TermMap}`,
    gives: builder.js`${map.code}.has(${key.code}) ? ${TRUE} : ${FALSE}`,
  }),
};

/** Emits a call of an operator or a guard BIF, none of which can suspend the process. */
export function emitGuardBif(
  builder: FunctionBuilder,
  bif: NativeFunction,
  values: readonly Value[],
  target: Code,
  fail: Failure,
): void {
  const name = `${bif.name.name}/${bif.arity}`;
  if (isTestName(name)) {
    builder.emit`${target} = ${test(builder, name, values)} ? ${TRUE} : ${FALSE};`;
    return;
  }
  if (name === 'self/0') {
    builder.emit`${target} = ${machine}.process.pid;`;
    return;
  }
  const general = builder.js`(${t} = ${bif.link()}(${builder.callArguments(values.map(({ code }) => code))})) === undefined`;
  if (Object.hasOwn(INLINERS, name)) {
    const { when, gives } = INLINERS[name](builder, ...values);
    fail(builder.js`${when} ? (${t} = ${gives}, false) : ${general}`);
  } else {
    fail(general);
  }
  builder.emit`${target} = ${t};`;
}
