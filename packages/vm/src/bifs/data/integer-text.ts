import {
  atom,
  type Bitstring,
  binaryOfText,
  bytesOf,
  Cons,
  charlistOf,
  decodeLatin1,
  ERROR,
  type Integer,
  isList,
  MAX_INTEGER_BITS,
  NIL,
  type Term,
} from '@beamscope/term';
import { badarg, systemLimit } from '../../execution/errors.ts';
import { chargeReductions, isUnwinding, type Result } from '../../execution/machine.ts';
import { aBinary, anInteger, anyTerm, bif, defineBifs } from '../define.ts';
import { anIntegerIn } from './arguments.ts';
import { bignumResult } from './arithmetic.ts';
import { byteAt, byteSizeOf } from './binaries.ts';

const BADARG = atom('badarg');
const BIG = atom('big');
const NO_INTEGER = atom('no_integer');
export const NOT_A_LIST = atom('not_a_list');

const aBase = anIntegerIn(2, 36);
const PLUS = 0x2b;
const MINUS = 0x2d;

const NO_DIGIT = 36;

function valueOfDigit(code: Term): number {
  if (typeof code !== 'number' || code < 0x30 || code > 0x7a) return NO_DIGIT;
  if (code <= 0x39) return code - 0x30;
  return code >= 0x41 && (code | 0x20) >= 0x61 ? (code | 0x20) - 0x57 : NO_DIGIT;
}

/** So many digits are a safe integer in any base. */
const SAFE_DIGITS = 10;

/** Halving keeps the cost near that of one multiplication. */
function valueOfDigits(digits: string, base: number): bigint {
  if (base === 10) return BigInt(digits);
  if (digits.length <= SAFE_DIGITS) return BigInt(Number.parseInt(digits, base));
  const lowCount = digits.length >>> 1;
  const high = valueOfDigits(digits.slice(0, -lowCount), base);
  return high * BigInt(base) ** BigInt(lowCount) + valueOfDigits(digits.slice(-lowCount), base);
}

/** For what is too long to be summed up as it is read: an optional sign, and digits. Fails only with `system_limit`. */
function parseInteger(text: string, base: number): Result {
  const digits = text.replace(/^[+-]?0*(?=.)/, '');
  if ((digits.length - 1) * (31 - Math.clz32(base)) > MAX_INTEGER_BITS) return systemLimit();
  chargeReductions(digits.length / 16);
  const magnitude = valueOfDigits(digits, base);
  return bignumResult(text[0] === '-' ? -magnitude : magnitude);
}

/** The integer that a list begins with, and the rest of the list. */
function leadingInteger(list: Term, base: number): [value: Result, rest: Term] | undefined {
  if (!(list instanceof Cons)) return undefined;
  const digits = list.head === PLUS || list.head === MINUS ? list.tail : list;
  let length = digits === list ? 0 : 1;
  let sum = 0;
  let rest = digits;
  for (; rest instanceof Cons && valueOfDigit(rest.head) < base; rest = rest.tail, length++)
    sum = sum * base + valueOfDigit(rest.head);
  if (rest === digits) return undefined;
  if (length <= SAFE_DIGITS) return [list.head === MINUS ? 0 - sum : sum, rest];
  let text = '';
  for (let cell: Term = list; cell !== rest; cell = (cell as Cons).tail)
    text += String.fromCharCode((cell as Cons).head as number);
  return [parseInteger(text, base), rest];
}

/** `null` unless the binary is the text of an integer. */
function integerOfBinary(binary: Bitstring, base: number): Result | null {
  const size = byteSizeOf(binary);
  const first = size > 0 ? byteAt(binary, 0) : 0;
  const start = first === PLUS || first === MINUS ? 1 : 0;
  let sum = 0;
  for (let at = start; at < size; at++) {
    const digit = valueOfDigit(byteAt(binary, at));
    if (digit >= base) return null;
    sum = sum * base + digit;
  }
  if (size === start) return null;
  if (size <= SAFE_DIGITS) return first === MINUS ? 0 - sum : sum;
  return parseInteger(decodeLatin1(bytesOf(binary)), base);
}

// The two `erts_internal` BIFs answer `big` to leave the work to Erlang code. We do so only for an
// integer that is too large, since that code also raises the error.

function internalBinaryToInteger(binary: Term, base: Term): Term {
  if (!aBinary(binary) || !aBase(base)) return BADARG;
  const value = integerOfBinary(binary, base);
  if (value === null) return BADARG;
  return isUnwinding(value) ? BIG : value;
}

function internalListToInteger(list: Term, base: Term): Term {
  if (!isList(list)) return NOT_A_LIST;
  if (!aBase(base)) return BADARG;
  const leading = leadingInteger(list, base);
  if (leading === undefined) return NO_INTEGER;
  const [value, rest] = leading;
  return isUnwinding(value) ? BIG : [value, rest];
}

function binaryToInteger(binary: Bitstring, base: number): Result {
  const value = integerOfBinary(binary, base);
  return value === null ? badarg() : value;
}

function listToInteger(list: Term, base: number): Result {
  const leading = leadingInteger(list, base);
  return leading?.[1] === NIL ? leading[0] : badarg();
}

function digitsOf(integer: Integer, base: number): string {
  const text = base === 10 ? integer.toString() : integer.toString(base).toUpperCase();
  if (typeof integer === 'bigint') chargeReductions(text.length / 16);
  return text;
}

export const integerTextBifs = [
  ...defineBifs('erlang', {
    'integer_to_list/1': bif([anInteger], (integer) => charlistOf(digitsOf(integer, 10))),
    'integer_to_list/2': bif([anInteger, aBase], (integer, base) => charlistOf(digitsOf(integer, base))),
    'integer_to_binary/1': bif([anInteger], (integer) => binaryOfText(digitsOf(integer, 10))),
    'integer_to_binary/2': bif([anInteger, aBase], (integer, base) => binaryOfText(digitsOf(integer, base))),
  }),
  ...defineBifs('erts_internal', {
    'binary_to_integer/2': bif([anyTerm, anyTerm], internalBinaryToInteger),
    'list_to_integer/2': bif([anyTerm, anyTerm], internalListToInteger),
  }),
  // The rest are BIFs in OTP 25, and Erlang code since.
  ...defineBifs('erlang', {
    'binary_to_integer/1': bif([aBinary], (binary) => binaryToInteger(binary, 10)),
    'binary_to_integer/2': bif([aBinary, aBase], binaryToInteger),
    'list_to_integer/1': bif([anyTerm], (list) => listToInteger(list, 10)),
    'list_to_integer/2': bif([anyTerm, aBase], listToInteger),
  }),
  ...defineBifs('string', {
    'list_to_integer/1': bif([anyTerm], (list) => {
      const result = internalListToInteger(list, 10);
      if (result === BIG) return [ERROR, atom('system_limit')];
      return result === NOT_A_LIST || result === NO_INTEGER ? [ERROR, result] : result;
    }),
  }),
];
