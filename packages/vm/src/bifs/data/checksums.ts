// CRC-32 and Adler-32 as zlib defines them.

const CRC_POLYNOMIAL = 0xedb88320;

const timesX = (remainder: number): number => (remainder >>> 1) ^ (remainder & 1 ? CRC_POLYNOMIAL : 0);

/** Entry `256 * n + byte` is the remainder of a byte that n more follow, so that four go at a time. */
const CRC_TABLE = Int32Array.from({ length: 1024 }, (_, entry) => {
  let remainder = entry & 255;
  for (let bit = 0; bit < 8 * (1 + (entry >> 8)); bit++) remainder = timesX(remainder);
  return remainder;
});

export function crc32(previous: number, bytes: Uint8Array): number {
  const table = CRC_TABLE;
  let crc = ~previous;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc ^= bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    crc =
      table[768 + (crc & 255)] ^
      table[512 + ((crc >>> 8) & 255)] ^
      table[256 + ((crc >>> 16) & 255)] ^
      table[crc >>> 24];
  }
  for (; at < bytes.length; at++) crc = table[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The product of two polynomials modulo the CRC's, with the constant term in the top bit. */
function multiplyPolynomials(left: number, right: number): number {
  let product = 0;
  for (let rest = left | 0, shifted = right; rest !== 0; rest <<= 1, shifted = timesX(shifted)) {
    if (rest < 0) product ^= shifted;
  }
  return product;
}

const X_TO_THE_EIGHTH = 1 << 23;

/** Each byte of the second part multiplies the first's remainder by x to the eighth. */
export function combineCrc32(first: number, second: number, secondSize: number): number {
  let crc = first;
  for (let rest = secondSize, power = X_TO_THE_EIGHTH; rest !== 0; rest >>>= 1) {
    if (rest & 1) crc = multiplyPolynomials(crc, power);
    power = multiplyPolynomials(power, power);
  }
  return (crc ^ second) >>> 0;
}

const ADLER_MODULUS = 65521;
/** The sums stay within 31 bits for this many bytes. */
const ADLER_RUN = 2048;

export function adler32(previous: number, bytes: Uint8Array): number {
  let low = previous & 0xffff;
  let high = previous >>> 16;
  for (let at = 0; at < bytes.length; ) {
    for (const end = Math.min(at + ADLER_RUN, bytes.length); at < end; at++) {
      low += bytes[at];
      high += low;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return high * 65536 + low;
}

export function combineAdler32(first: number, second: number, secondSize: number): number {
  if (secondSize === 0) return first;
  const carried = (first & 0xffff) + ADLER_MODULUS - 1;
  const low = (carried + (second & 0xffff)) % ADLER_MODULUS;
  const high = ((first >>> 16) + (second >>> 16) + (secondSize % ADLER_MODULUS) * carried) % ADLER_MODULUS;
  return high * 65536 + low;
}
