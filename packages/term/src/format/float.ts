const signOf = (value: number): string => (value < 0 || Object.is(value, -0) ? '-' : '');

/** The fewest digits that read back as the same float, laid out as `float_to_list(F, [short])` does. */
export function formatFloat(value: number): string {
  const magnitude = Math.abs(value);
  // In this range a fraction's plain form is the shorter, and is also JavaScript's.
  if (magnitude >= 0.01 && !Number.isInteger(value)) return String(value);
  const [mantissa, exponentText] = magnitude.toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const exponent = Number(exponentText);
  const scientific = `${digits[0]}.${digits.slice(1) || '0'}e${exponent}`;
  // From here on, the digits of a plain form would suggest a precision that floats lack.
  if (magnitude >= 2 ** 53) return signOf(value) + scientific;
  const plain =
    exponent < 0
      ? `0.${'0'.repeat(-exponent - 1)}${digits}`
      : `${digits.slice(0, exponent + 1).padEnd(exponent + 1, '0')}.${digits.slice(exponent + 1) || '0'}`;
  return signOf(value) + (plain.length <= scientific.length ? plain : scientific);
}

/** The exact absolute value as `digits` times ten to the `exponent`. */
function exactDecimal(value: number): { digits: string; exponent: number } {
  let scaled = Math.abs(value);
  let halvings = 0;
  for (; !Number.isInteger(scaled); halvings++) scaled *= 2;
  return { digits: (BigInt(scaled) * 5n ** BigInt(halvings)).toString(), exponent: -halvings };
}

/** Drops the last digits, or adds zeros if the count is negative. Ties go to even, as in C's printf. */
function roundOff(digits: string, count: number): string {
  if (count <= 0) return digits + '0'.repeat(-count);
  const unit = 10n ** BigInt(count);
  const kept = BigInt(digits) / unit;
  const twiceDropped = 2n * (BigInt(digits) % unit);
  return (twiceDropped > unit || (twiceDropped === unit && kept % 2n === 1n) ? kept + 1n : kept).toString();
}

/** As C's `%.*e`. */
export function formatScientific(value: number, decimals: number): string {
  const { digits, exponent } = exactDecimal(value);
  const rounded = roundOff(digits, digits.length - decimals - 1);
  const power = exponent + digits.length - 1 + (rounded.length - decimals - 1);
  const fraction = decimals > 0 ? `.${rounded.slice(1, decimals + 1)}` : '';
  return `${signOf(value)}${rounded[0]}${fraction}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}

/** As C's `%.*f`. */
export function formatFixed(value: number, decimals: number): string {
  const { digits, exponent } = exactDecimal(value);
  const rounded = roundOff(digits, -exponent - decimals).padStart(decimals + 1, '0');
  const point = rounded.length - decimals;
  return signOf(value) + rounded.slice(0, point) + (decimals > 0 ? `.${rounded.slice(point)}` : '');
}
