// Engines differ in the last digit of `Math.sin` and its kin, and @stdlib's ports of fdlibm differ
// from the C library under ERTS in up to one call in five. That library nearly always rounds
// correctly, so we do too: directly, or by one Newton step from @stdlib's answer. At the edges of
// the range, @stdlib's answer stands.
import roughAcos from '@stdlib/math-base-special-acos';
import roughAsin from '@stdlib/math-base-special-asin';
import roughAtan2 from '@stdlib/math-base-special-atan2';
import roughCos from '@stdlib/math-base-special-cos';
import expm1 from '@stdlib/math-base-special-expm1';
import roughLog from '@stdlib/math-base-special-ln';
import roughPow from '@stdlib/math-base-special-pow';
import roughSin from '@stdlib/math-base-special-sin';
import roughTan from '@stdlib/math-base-special-tan';
import {
  LN2,
  productError,
  tail,
  twoToThe,
  WIDE_ANGLE_LIMIT,
  WIDE_EXP_LIMIT,
  wideCos,
  wideExp,
  wideSin,
  wideSum,
} from './wide.ts';

const { abs } = Math;

/** Beyond this, the exponential is zero or infinite. */
const EXP_LIMIT = 750;

function expOfSum(x: number, xTail: number): number {
  if (abs(x) < WIDE_EXP_LIMIT) return wideExp(x, xTail);
  if (abs(x) > EXP_LIMIT) return x < 0 ? 0 : Number.POSITIVE_INFINITY;
  const shift = x < 0 ? -256 : 256;
  return wideExp(wideSum(x, -shift * LN2[0]), tail[0] + xTail - shift * LN2[1]) * twoToThe(shift);
}

export const exp = (x: number): number => expOfSum(x, 0);

function wideLog(x: number): number {
  const rough = roughLog(x);
  tail[0] = 0;
  if (!(abs(rough) < WIDE_EXP_LIMIT)) return rough;
  const back = wideExp(rough, 0);
  return wideSum(rough, (x - back - tail[0]) / back);
}

export const log = wideLog;

function quotient(a: number, aTail: number, b: number, bTail: number): number {
  const rough = a / b;
  const back = rough * b;
  return rough + (a - back - productError(rough, b, back) + aTail - rough * bTail) / b;
}

const bits = new DataView(new ArrayBuffer(8));

/** For a positive `x`, the exponent that leaves a factor from 1 to 2, or from 1/2 to 1 if `x` is below 1. */
function splitExponent(x: number): [exponent: number, factor: number] {
  const lift = x < 1 ? 64 : 0;
  bits.setFloat64(0, x * twoToThe(lift));
  const exponent = (bits.getUint16(0) >> 4) - 1023 - lift;
  bits.setUint16(0, (bits.getUint16(0) & 15) | ((x < 1 ? 1022 : 1023) << 4));
  return [x < 1 ? exponent + 1 : exponent, bits.getFloat64(0)];
}

export function log2(x: number): number {
  if (x <= 0) return Number.NaN;
  const isExtreme = abs(roughLog(x)) >= WIDE_EXP_LIMIT;
  const [exponent, factor] = isExtreme ? splitExponent(x) : [0, x];
  return exponent + quotient(wideLog(factor), tail[0], LN2[0], LN2[1]);
}

export function pow(x: number, y: number): number {
  if (x < 0) return Number.isInteger(y) ? pow(-x, y) * (y % 2 === 0 ? 1 : -1) : Number.NaN;
  const logarithm = wideLog(x);
  const exponent = y * logarithm;
  if (!(abs(logarithm) < WIDE_EXP_LIMIT) || abs(y) > 2 ** 900) return roughPow(x, y);
  return expOfSum(exponent, productError(y, logarithm, exponent) + y * tail[0]);
}

/** Below it, the rough functions are exact. */
const TINY = 2 ** -27;
const isOrdinaryAngle = (x: number): boolean => abs(x) > TINY && abs(x) < WIDE_ANGLE_LIMIT;

export const sin = (x: number): number => (isOrdinaryAngle(x) ? wideSin(x) : roughSin(x));
export const cos = (x: number): number => (isOrdinaryAngle(x) ? wideCos(x) : roughCos(x));
export const tan = (x: number): number =>
  isOrdinaryAngle(x) ? quotient(wideSin(x), tail[0], wideCos(x), tail[0]) : roughTan(x);

export function asin(x: number): number {
  const rough = roughAsin(x);
  return abs(x) > TINY && abs(x) < 1 ? rough + (x - wideSin(rough) - tail[0]) / roughCos(rough) : rough;
}

export function acos(x: number): number {
  const rough = roughAcos(x);
  return abs(x) < 1 ? rough - (x - wideCos(rough) - tail[0]) / roughSin(rough) : rough;
}

const isModerate = (x: number): boolean => abs(x) > 2 ** -400 && abs(x) < 2 ** 400;

export function atan2(y: number, x: number): number {
  const rough = roughAtan2(y, x);
  if (!isModerate(y) || !isModerate(x)) return rough;
  const sine = wideSin(rough);
  const sineTail = tail[0];
  const cosine = wideCos(rough);
  const tails = productError(y, cosine, y * cosine) - productError(x, sine, x * sine) + y * tail[0] - x * sineTail;
  return rough + (y * cosine - x * sine + tails) / (x * cosine + y * sine);
}

export const atan = (x: number): number => atan2(x, 1);

// The C library does not round the rest correctly, so these use the formulas that it does.

const LOG10_OF_2 = [0.30102999566361177, 3.694239077158931e-13];

export function log10(x: number): number {
  if (x <= 0) return Number.NaN;
  const [exponent, factor] = splitExponent(x);
  return exponent * LOG10_OF_2[1] + Math.LOG10E * log(factor) + exponent * LOG10_OF_2[0];
}

/** From here on, `exp(-x)` is lost beside `exp(x)`. */
const ONE_SIDED = 22;
const LARGEST_EXPONENT = 709.78;

function halfExp(x: number): number {
  return x < LARGEST_EXPONENT ? exp(x) / 2 : (exp(x / 2) / 2) * exp(x / 2);
}

export function sinh(x: number): number {
  if (abs(x) >= ONE_SIDED) return Math.sign(x) * halfExp(abs(x));
  const t = expm1(abs(x));
  return (Math.sign(x) / 2) * (abs(x) < 1 ? 2 * t - (t * t) / (t + 1) : t + t / (t + 1));
}

export function cosh(x: number): number {
  if (abs(x) >= ONE_SIDED) return halfExp(abs(x));
  if (abs(x) >= LN2[0] / 2) return exp(abs(x)) / 2 + 0.5 / exp(abs(x));
  const t = expm1(abs(x));
  return 1 + (t * t) / (2 * (1 + t));
}

export function tanh(x: number): number {
  if (abs(x) >= ONE_SIDED || x === 0) return Math.sign(x);
  const t = expm1(abs(x) >= 1 ? 2 * abs(x) : -2 * abs(x));
  return Math.sign(x) * (abs(x) >= 1 ? 1 - 2 / (t + 2) : -t / (t + 2));
}
