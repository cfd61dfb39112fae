import acosh from '@stdlib/math-base-special-acosh';
import asinh from '@stdlib/math-base-special-asinh';
import atanh from '@stdlib/math-base-special-atanh';
import erf from '@stdlib/math-base-special-erf';
import erfc from '@stdlib/math-base-special-erfc';
import { badarith } from '../../execution/errors.ts';
import {
  acos,
  asin,
  atan,
  atan2,
  cos,
  cosh,
  exp,
  log,
  log2,
  log10,
  pow,
  sin,
  sinh,
  tan,
  tanh,
} from '../../math/elementary.ts';
import { aNumber, bif, defineBifs } from '../define.ts';
import { floatResult, floatValueOf } from './arithmetic.ts';

const unary = (operation: (x: number) => number) =>
  bif([aNumber], (number) => {
    const x = floatValueOf(number);
    return Number.isFinite(x) ? floatResult(operation(x)) : badarith();
  });

const binary = (operation: (x: number, y: number) => number) =>
  bif([aNumber, aNumber], (left, right) => {
    const x = floatValueOf(left);
    const y = floatValueOf(right);
    return Number.isFinite(x) && Number.isFinite(y) ? floatResult(operation(x, y)) : badarith();
  });

export const mathBifs = defineBifs('math', {
  'acos/1': unary(acos),
  'acosh/1': unary(acosh),
  'asin/1': unary(asin),
  'asinh/1': unary(asinh),
  'atan/1': unary(atan),
  'atanh/1': unary(atanh),
  'cos/1': unary(cos),
  'cosh/1': unary(cosh),
  'erf/1': unary(erf),
  'erfc/1': unary(erfc),
  'exp/1': unary(exp),
  'log10/1': unary(log10),
  'log2/1': unary(log2),
  'sin/1': unary(sin),
  'sinh/1': unary(sinh),
  'tan/1': unary(tan),
  'tanh/1': unary(tanh),
  'log/1': unary(log),
  'atan2/2': binary(atan2),
  'pow/2': binary(pow),
  // IEEE 754 fixes the results of these.
  'sqrt/1': unary(Math.sqrt),
  'ceil/1': unary(Math.ceil),
  'floor/1': unary(Math.floor),
  'fmod/2': binary((x, y) => x % y),
});
