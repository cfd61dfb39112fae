import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  allocateBits,
  binaryOfText,
  bytesOf,
  compareBits,
  copyBits,
  decodeUtf8,
  encodeUtf8,
  equalBits,
  integerToFloat,
  iodataToBytes,
  listOf,
  normalizeInteger,
  readFloat,
  readInteger,
  writeFloat,
  writeInteger,
} from '../src/index.ts';
import { bitstrings, integers } from './arbitraries.ts';

const buffers = fc.uint8Array({ minLength: 100, maxLength: 100 });
const digitsOf = (bytes) => [...bytes].map((byte) => byte.toString(2).padStart(8, '0')).join('');
const replaced = (text, at, part) => text.slice(0, at) + part + text.slice(at + part.length);

test('a copy changes exactly its range', () => {
  fc.assert(
    fc.property(buffers, buffers, fc.nat(24), fc.nat(24), fc.nat(700), (source, target, from, to, count) => {
      const expected = replaced(digitsOf(target), to, digitsOf(source).slice(from, from + count));
      copyBits(source, from, target, to, count);
      expect(digitsOf(target)).toBe(expected);
      expect(equalBits(source, from, target, to, count)).toBe(true);
    }),
  );
});

test('long binaries are in the order of their first difference, wherever that is', () => {
  const size = 300;
  const left = Uint8Array.from({ length: size + 3 }, (_, at) => at % 200).subarray(2);
  for (let at = 0; at <= size; at++) {
    const right = Uint8Array.of(9, 9, 9, ...left.subarray(1), 0, 0);
    right[3 + at] += 1;
    right[4 + at] = 0;
    expect(Math.sign(compareBits(left, 8, right, 24, size * 8))).toBe(at < size ? -1 : 0);
  }
});

test('an integer segment is laid out as in Erlang, and reads back', () => {
  const sizes = fc.oneof(fc.nat(140), fc.constantFrom(8, 16, 32, 53, 54, 56, 64, 128, 192, 512));
  fc.assert(
    fc.property(buffers, fc.nat(16), sizes, integers, fc.boolean(), (bytes, offset, size, value, little) => {
      const unsigned = BigInt.asUintN(size, BigInt(value));
      const big = size === 0 ? '' : unsigned.toString(2).padStart(size, '0');
      const lowBytesFirst = (big.match(/.{1,8}?(?=(.{8})*$)/g) ?? []).reverse().join('');
      const expected = replaced(digitsOf(bytes), offset, little ? lowBytesFirst : big);
      writeInteger(bytes, offset, size, value, little);
      expect(digitsOf(bytes)).toBe(expected);
      expect(readInteger(bytes, offset, size, false, little)).toBe(normalizeInteger(unsigned));
      expect(readInteger(bytes, offset, size, true, little)).toBe(normalizeInteger(BigInt.asIntN(size, unsigned)));
    }),
    { numRuns: 2000 },
  );
});

test('wide floats read back at any offset', () => {
  fc.assert(
    fc.property(buffers, fc.nat(16), fc.double({ noNaN: true }), fc.boolean(), (bytes, offset, value, little) => {
      writeFloat(bytes, offset, 64, value, little);
      expect(readFloat(bytes, offset, 64, little)).toBe(value);
      writeFloat(bytes, offset, 32, value, little);
      expect(readFloat(bytes, offset, 32, little)).toBe(Math.fround(value));
    }),
  );
});

test('every finite float of 16 bits is written as it was read', () => {
  const bytes = new Uint8Array(2);
  const changed = [];
  for (let half = 0; half < 65536; half++) {
    if ((half & 0x7c00) === 0x7c00) continue;
    writeFloat(bytes, 0, 16, readFloat(Uint8Array.of(half >> 8, half), 0, 16, false), false);
    if (bytes[0] * 256 + bytes[1] !== half) changed.push(half);
  }
  expect(changed).toEqual([]);
});

test('the bytes of a bitstring end in zeros', () => {
  fc.assert(
    fc.property(bitstrings, (bits) => {
      const own = digitsOf(bits.bytes).slice(bits.bitOffset, bits.bitOffset + bits.bitSize);
      expect(digitsOf(bytesOf(bits))).toBe(own.padEnd(Math.ceil(own.length / 8) * 8, '0'));
    }),
  );
});

test('allocations are zeroed and do not overlap', () => {
  for (let size = 1; size < 700; size++) {
    const bytes = bytesOf(allocateBits(size * 8));
    expect(bytes).toEqual(new Uint8Array(size));
    bytes.fill(255);
  }
});

test('UTF-8 agrees with the platform', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      expect(encodeUtf8(text)).toEqual(new TextEncoder().encode(text));
      expect(decodeUtf8(bytesOf(binaryOfText(text)))).toBe(text);
    }),
  );
});

test.each([[[0xc0, 0x80]], [[0xed, 0xa0, 0x80]], [[0xf4, 0x90, 0x80, 0x80]], [[0xe2, 0x82]], [[0x80]]])(
  '%j is not UTF-8',
  (bytes) => expect(decodeUtf8(Uint8Array.from(bytes))).toBeUndefined(),
);

test('iodata may end in a binary, but not in a byte', () => {
  expect(iodataToBytes(listOf([1, listOf([binaryOfText('a')])], binaryOfText('b')))).toEqual(Uint8Array.of(1, 97, 98));
  for (const bad of [listOf([1], 2), listOf([256]), 1, listOf([allocateBits(1)])])
    expect(iodataToBytes(bad)).toBeUndefined();
});

test('a bignum is rounded digit by digit, as in ERTS', () => {
  expect(integerToFloat(2n ** 128n + 2n ** 75n + 1n)).toBe(2 ** 128);
  expect(integerToFloat(2n ** 64n + 2n ** 11n + 1n)).toBe(1.8446744073709556e19);
  expect(integerToFloat(-(2n ** 1024n))).toBe(Number.NEGATIVE_INFINITY);
});
