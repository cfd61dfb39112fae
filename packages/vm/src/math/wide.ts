// The exponential, sine and cosine to some 65 bits or more. A wide result is the returned float plus
// `tail[0]`, which spares an allocation. Only operations that IEEE 754 fixes are used.

export const tail = new Float64Array(1);

const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `product`, which is `a * b` (Dekker). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** What rounding took from `sum`, which is `a + b` (Knuth). */
function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a;
  return a - (sum - bPart) + (b - bPart);
}

export function wideSum(a: number, b: number): number {
  const sum = a + b;
  tail[0] = sumError(a, b, sum);
  return sum;
}

// Constants and tables are worked out in fixed point.
const ONE = 1n << 200n;
const UNIT = Number(ONE);

/** The sum of `x^n / n!` over `n = first, first + step, ...`, with signs that alternate for a step of 2. */
function series(x: bigint, first: 0 | 1, step: 1 | 2): bigint {
  let sum = 0n;
  for (let term = ONE, n = 0; term !== 0n; n++, term = (term * x) / ONE / BigInt(n)) {
    if (step === 1 || n % 4 === first) sum += term;
    else if (n % 2 === first) sum -= term;
  }
  return sum;
}

/** The arc tangent of `1 / n`, or with a sign of 1 the hyperbolic one. */
function inverseTangent(n: bigint, sign: bigint): bigint {
  let sum = 0n;
  for (let power = ONE / n, divisor = 1n; power !== 0n; power = (sign * power) / (n * n), divisor += 2n) {
    sum += power / divisor;
  }
  return sum;
}

const FIXED_LN2 = 2n * inverseTangent(3n, 1n);
const FIXED_PI = 16n * inverseTangent(5n, -1n) - 4n * inverseTangent(239n, -1n);

/** Floats that add up to a value. */
function split(value: bigint, count: number): number[] {
  const head = Number(value);
  return count === 1 ? [head / UNIT] : [head / UNIT, ...split(value - BigInt(head), count - 1)];
}

const wideTable = (size: number, entry: (index: bigint) => bigint): Float64Array =>
  Float64Array.from(Array.from({ length: size }, (_, index) => split(entry(BigInt(index)), 2)).flat());

/** `x + xTail - count * step`, for a count that brings it near zero. */
function reduce(x: number, xTail: number, count: number, step: readonly number[]): number {
  const first = count * step[0];
  const second = count * step[1];
  const exact = wideSum(x - first, -productError(count, step[0], first));
  const exactTail = tail[0];
  const rest = wideSum(exact, -second);
  return wideSum(rest, tail[0] + exactTail + xTail - productError(count, step[1], second) - count * step[2]);
}

export const LN2 = split(FIXED_LN2, 2);
const EXP_STEP = split(FIXED_LN2 / 64n, 3);
const TURN_STEP = split(FIXED_PI / 64n, 3);
let powersOfTwo: Float64Array | undefined;
let sines: Float64Array | undefined;

const scale = new DataView(new ArrayBuffer(8));

/** For an exponent from -1022 to 1023. */
export function twoToThe(exponent: number): number {
  scale.setUint32(0, (exponent + 1023) << 20);
  return scale.getFloat64(0);
}

/** Beyond this, a result or its tail could leave the range of normal floats. */
export const WIDE_EXP_LIMIT = 660;

export function wideExp(x: number, xTail: number): number {
  powersOfTwo ??= wideTable(64, (index) => series((FIXED_LN2 * index) / 64n, 0, 1));
  const count = Math.round(x / EXP_STEP[0]);
  const r = reduce(x, xTail, count, EXP_STEP);
  const rTail = tail[0];
  const square = r * r;
  const rest = r * square * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040 + r / 40320)))));
  const growth = wideSum(r, square / 2);
  const growthTail = tail[0] + rTail + r * rTail + productError(r, r, square) / 2 + rest;
  const base = powersOfTwo[2 * (count & 63)];
  const baseTail = powersOfTwo[2 * (count & 63) + 1];
  const added = base * growth;
  const sum = wideSum(base, added);
  const result = wideSum(
    sum,
    tail[0] + productError(base, growth, added) + base * growthTail + baseTail * (1 + growth),
  );
  const factor = twoToThe(count >> 6);
  tail[0] *= factor;
  return result * factor;
}

export const WIDE_ANGLE_LIMIT = 2 ** 30;

/** The sine of `x` plus so many 128ths of a turn. */
function shiftedSine(x: number, shift: number): number {
  // The multiples of pi must give exact zeros.
  sines ??= wideTable(128, (index) => (index % 64n === 0n ? 0n : series((FIXED_PI * index) / 64n, 1, 2)));
  const count = Math.round(x / TURN_STEP[0]);
  const r = reduce(x, 0, count, TURN_STEP);
  const rTail = tail[0];
  const square = r * r;
  const cosineRest = -square * (1 / 2 - square * (1 / 24 - square * (1 / 720 - square / 40320))) - r * rTail;
  const sineRest = rTail - r * square * (1 / 6 - square * (1 / 120 - square * (1 / 5040 - square / 362880)));
  const sineAt = 2 * ((count + shift) & 127);
  const cosineAt = 2 * ((count + shift + 32) & 127);
  const sine = sines[sineAt];
  const cosine = sines[cosineAt];
  const added = cosine * r;
  const sum = wideSum(sine, added);
  const small = productError(cosine, r, added) + sines[sineAt + 1] + sines[cosineAt + 1] * r;
  return wideSum(sum, tail[0] + small + cosine * sineRest + sine * cosineRest);
}

export const wideSin = (x: number): number => shiftedSine(x, 0);
export const wideCos = (x: number): number => shiftedSine(x, 32);
