import {
  atom,
  binaryOfText,
  bytesOf,
  Cons,
  charlistOf,
  decodeLatin1,
  ERROR,
  Float,
  formatFixed,
  formatFloat,
  formatScientific,
  isList,
  NIL,
  type Term,
  textOf,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { aBinary, anyTerm, bif, defineBifs } from '../define.ts';
import { optionsOf } from '../options.ts';
import { aFloat } from './arguments.ts';
import { NOT_A_LIST } from './integer-text.ts';

const NO_FLOAT = atom('no_float');
/** The size of the buffer that ERTS prints into. */
const MAX_TEXT_LENGTH = 255;
const MAX_FAST_DECIMALS = 18;

/** For everyday sizes ERTS scales the fraction in floating point, which shows in the last digits. */
function formatDecimals(value: number, decimals: number): string {
  const magnitude = Math.abs(value);
  if (magnitude > 2 ** 53 || decimals > MAX_FAST_DECIMALS) return formatFixed(value, decimals);
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  if (decimals === 0) return sign + Math.round(magnitude);
  const scale = Number(`1e${decimals}`);
  const whole = Math.floor(magnitude);
  const fraction = Math.round((magnitude - whole) * scale);
  if (fraction >= scale) return `${sign}${whole + 1}.${'0'.repeat(decimals)}`;
  return `${sign}${whole}.${BigInt(fraction).toString().padStart(decimals, '0')}`;
}

function floatToText(value: number, optionList: Term): string | undefined {
  const options = optionsOf(optionList);
  if (options === undefined) return undefined;
  let style = 'scientific';
  let decimals = 20;
  let compact = false;
  for (const [name, given] of options) {
    if (name === 'compact' && given === undefined) compact = true;
    else if (name === 'short' && given === undefined) style = name;
    else if ((name === 'decimals' || name === 'scientific') && typeof given === 'number') {
      style = name;
      decimals = given;
    } else return undefined;
  }
  if (style === 'short') return formatFloat(value);
  if (decimals > MAX_TEXT_LENGTH || (style === 'decimals' && decimals < 0)) return undefined;
  const text =
    style === 'decimals' ? formatDecimals(value, decimals) : formatScientific(value, decimals < 0 ? 6 : decimals);
  if (text.length > MAX_TEXT_LENGTH) return undefined;
  return compact && style === 'decimals' ? text.replace(/(\.\d+?)0+$/, '$1') : text;
}

function floatTo(wrap: (text: string) => Term, { value }: Float, options: Term): Result {
  const text = floatToText(value, options);
  return text === undefined ? badarg() : wrap(text);
}

/** ERTS also takes a comma for the point. */
const LEADING_FLOAT = /^[+-]?\d+[.,]\d+(e[+-]?\d+)?/i;

function leadingFloat(text: string): [Float, length: number] | undefined {
  const found = LEADING_FLOAT.exec(text)?.[0];
  const value = Number(found?.replace(',', '.'));
  return found !== undefined && Number.isFinite(value) ? [new Float(value), found.length] : undefined;
}

function textToFloat(text: string | undefined): Result {
  const leading = leadingFloat(text ?? '');
  return leading !== undefined && leading[1] === text?.length ? leading[0] : badarg();
}

const FLOAT_CHARACTERS = new Set<Term>([...'0123456789+-.,eE'].map((character) => character.charCodeAt(0)));

function stringListToFloat(list: Term): Term {
  if (!isList(list)) return [ERROR, NOT_A_LIST];
  let text = '';
  for (let rest: Term = list; rest instanceof Cons && FLOAT_CHARACTERS.has(rest.head); rest = rest.tail) {
    text += String.fromCharCode(rest.head as number);
  }
  const leading = leadingFloat(text);
  if (leading === undefined) return [ERROR, NO_FLOAT];
  let rest: Term = list;
  for (let count = leading[1]; count > 0; count--) rest = (rest as Cons).tail;
  return [leading[0], rest];
}

export const floatTextBifs = [
  ...defineBifs('erlang', {
    'float_to_list/1': bif([aFloat], (float) => floatTo(charlistOf, float, NIL)),
    'float_to_list/2': bif([aFloat, anyTerm], (float, options) => floatTo(charlistOf, float, options)),
    'float_to_binary/1': bif([aFloat], (float) => floatTo(binaryOfText, float, NIL)),
    'float_to_binary/2': bif([aFloat, anyTerm], (float, options) => floatTo(binaryOfText, float, options)),
    'list_to_float/1': bif([anyTerm], (list) => textToFloat(textOf(list))),
    'binary_to_float/1': bif([aBinary], (binary) => textToFloat(decodeLatin1(bytesOf(binary)))),
  }),
  ...defineBifs('string', { 'list_to_float/1': bif([anyTerm], stringListToFloat) }),
];
