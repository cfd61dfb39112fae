import {
  Float,
  type Integer,
  integerOfWhole,
  integerToFloat,
  isInteger,
  isNumber,
  MAX_INTEGER_BITS,
  normalizeInteger,
  type Term,
} from '@beamscope/term';
import { badarg, badarith, systemLimit } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { chargeForBytes } from '../../memory/allocation.ts';
import { bignumBytes } from '../../memory/sizes.ts';
import { aNumber, anyTerm, bif, defineBifs } from '../define.ts';

const { isSafeInteger } = Number;

const LARGEST_COMMON = 1n << 256n;
const LEAST_COMMON = -LARGEST_COMMON;

/** The term for the result of an operation on bignums, which may be too large. */
export function bignumResult(value: bigint): Result {
  if (value < LARGEST_COMMON && value > LEAST_COMMON) return normalizeInteger(value);
  chargeForBytes(bignumBytes(value));
  return (value < 0n ? -value : value) >> BigInt(MAX_INTEGER_BITS) === 0n ? value : systemLimit();
}

/** Not finite unless the term is a number that a float can hold. */
export function floatValueOf(term: Term): number {
  if (term instanceof Float) return term.value;
  return isInteger(term) ? integerToFloat(term) : Number.NaN;
}

export const floatResult = (value: number): Result => (Number.isFinite(value) ? new Float(value) : badarith());

const SMALL_BIGINTS = Array.from({ length: 256 }, (_, value) => BigInt(value));

/** Shift counts and small factors are so common that converting them anew would show. */
function big(integer: Integer): bigint {
  if (typeof integer === 'bigint') return integer;
  return integer >= 0 && integer < SMALL_BIGINTS.length ? SMALL_BIGINTS[integer] : BigInt(integer);
}

function add(left: Term, right: Term): Result {
  if (typeof left === 'number' && typeof right === 'number' && isSafeInteger(left + right)) return left + right;
  if (isInteger(left) && isInteger(right)) return bignumResult(big(left) + big(right));
  return floatResult(floatValueOf(left) + floatValueOf(right));
}

function subtract(left: Term, right: Term): Result {
  if (typeof left === 'number' && typeof right === 'number' && isSafeInteger(left - right)) return left - right;
  if (isInteger(left) && isInteger(right)) return bignumResult(big(left) - big(right));
  return floatResult(floatValueOf(left) - floatValueOf(right));
}

// Here and below, adding zero turns JavaScript's -0 into the integer 0.
function multiply(left: Term, right: Term): Result {
  if (typeof left === 'number' && typeof right === 'number' && isSafeInteger(left * right)) return left * right + 0;
  if (!isInteger(left) || !isInteger(right)) return floatResult(floatValueOf(left) * floatValueOf(right));
  try {
    return bignumResult(big(left) * big(right));
  } catch {
    // Some engines' own limit is below that of ERTS.
    return systemLimit();
  }
}

function divide(left: Term, right: Term): Result {
  const divisor = floatValueOf(right);
  return Number.isFinite(divisor) ? floatResult(floatValueOf(left) / divisor) : badarith();
}

function integerDivide(left: Term, right: Term): Result {
  if (!isInteger(left) || !isInteger(right) || right === 0) return badarith();
  if (typeof left === 'number' && typeof right === 'number') return Math.trunc(left / right) + 0;
  return normalizeInteger(big(left) / big(right));
}

function remainder(left: Term, right: Term): Result {
  if (!isInteger(left) || !isInteger(right) || right === 0) return badarith();
  if (typeof left === 'number' && typeof right === 'number') return (left % right) + 0;
  return normalizeInteger(big(left) % big(right));
}

function negate(operand: Term): Result {
  if (typeof operand === 'number') return 0 - operand;
  if (typeof operand === 'bigint') return -operand;
  return operand instanceof Float ? new Float(-operand.value) : badarith();
}

// JavaScript's bitwise operators take 32 bits, so a small integer is worked on in two halves.
const HALF = 2 ** 32;
const highHalf = (value: number): number => Math.floor(value / HALF);
const joinHalves = (high: number, low: number): Integer => integerOfWhole(high * HALF + (low >>> 0));

function bitAnd(left: Term, right: Term): Result {
  if (typeof left === 'number' && typeof right === 'number') {
    return joinHalves(highHalf(left) & highHalf(right), left & right);
  }
  return isInteger(left) && isInteger(right) ? bignumResult(big(left) & big(right)) : badarith();
}

function bitOr(left: Term, right: Term): Result {
  if (typeof left === 'number' && typeof right === 'number') {
    return joinHalves(highHalf(left) | highHalf(right), left | right);
  }
  return isInteger(left) && isInteger(right) ? bignumResult(big(left) | big(right)) : badarith();
}

function bitXor(left: Term, right: Term): Result {
  if (typeof left === 'number' && typeof right === 'number') {
    return joinHalves(highHalf(left) ^ highHalf(right), left ^ right);
  }
  return isInteger(left) && isInteger(right) ? bignumResult(big(left) ^ big(right)) : badarith();
}

const bitNot = (operand: Term): Result => (isInteger(operand) ? subtract(-1, operand) : badarith());

const POWERS_OF_TWO = Array.from({ length: 54 }, (_, exponent) => Number(1n << BigInt(exponent)));

function shiftLeft(value: Term, count: Term): Result {
  if (!isInteger(value) || !isInteger(count)) return badarith();
  if (count < 0) return shiftRight(value, -count);
  if (value === 0) return 0;
  if (typeof count === 'bigint' || count > MAX_INTEGER_BITS) return systemLimit();
  if (typeof value === 'number' && count < 53 && isSafeInteger(value * POWERS_OF_TWO[count])) {
    return value * POWERS_OF_TWO[count];
  }
  try {
    return bignumResult(big(value) << big(count));
  } catch {
    return systemLimit();
  }
}

function shiftRight(value: Term, count: Term): Result {
  if (!isInteger(value) || !isInteger(count)) return badarith();
  if (count < 0) return shiftLeft(value, -count);
  if (typeof count === 'bigint') return value < 0 ? -1 : 0;
  if (typeof value === 'number') return Math.floor(value / POWERS_OF_TWO[Math.min(count, 53)]);
  return normalizeInteger(value >> big(count));
}

/** C's `round`, which takes halves away from zero. */
const roundAwayFromZero = (value: number): number => (value < 0 ? -Math.round(-value) : Math.round(value));

const rounding = (round: (value: number) => number) =>
  bif([aNumber], (number) => (number instanceof Float ? integerOfWhole(round(number.value)) : number));

export const arithmeticBifs = defineBifs('erlang', {
  '+/1': bif([anyTerm], (operand) => (isNumber(operand) ? operand : badarith())),
  '-/1': bif([anyTerm], negate),
  '+/2': bif([anyTerm, anyTerm], add),
  '-/2': bif([anyTerm, anyTerm], subtract),
  '*/2': bif([anyTerm, anyTerm], multiply),
  '//2': bif([anyTerm, anyTerm], divide),
  'div/2': bif([anyTerm, anyTerm], integerDivide),
  'rem/2': bif([anyTerm, anyTerm], remainder),
  'band/2': bif([anyTerm, anyTerm], bitAnd),
  'bor/2': bif([anyTerm, anyTerm], bitOr),
  'bxor/2': bif([anyTerm, anyTerm], bitXor),
  'bnot/1': bif([anyTerm], bitNot),
  'bsl/2': bif([anyTerm, anyTerm], shiftLeft),
  'bsr/2': bif([anyTerm, anyTerm], shiftRight),
  'abs/1': bif([aNumber], (number) => {
    if (number instanceof Float) return new Float(Math.abs(number.value));
    return number < 0 ? -number : number;
  }),
  'float/1': bif([aNumber], (number) => {
    const value = floatValueOf(number);
    return Number.isFinite(value) ? new Float(value) : badarg();
  }),
  'trunc/1': rounding(Math.trunc),
  'round/1': rounding(roundAwayFromZero),
  'floor/1': rounding(Math.floor),
  'ceil/1': rounding(Math.ceil),
});
