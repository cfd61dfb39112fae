import {
  allocateBits,
  atom,
  type Bitstring,
  bitLengthOf,
  copyBits,
  elementsOf,
  type Integer,
  MAX_BIT_SIZE,
  MAX_INTEGER_BITS,
  readInteger,
  type Term,
  writeInteger,
} from '@beamscope/term';
import { badarg, systemLimit } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { chargeForBytes } from '../../memory/allocation.ts';
import { offHeapOf } from '../../memory/tape.ts';
import { aBinary, aCount, anInteger, anyTerm, bif, defineBifs } from '../define.ts';
import { binaryPart2, binaryPart3, byteAt, byteSizeOf, listToBinary } from './binaries.ts';

const BIG = atom('big');
const LITTLE = atom('little');

const at = (binary: Bitstring, position: number): Result =>
  position >= 0 && position < byteSizeOf(binary) ? byteAt(binary, position) : badarg();

function copy(binary: Bitstring, count: number): Result {
  if (binary.bitSize * count > MAX_BIT_SIZE) return systemLimit();
  const result = allocateBits(binary.bitSize * count);
  const { bytes, bitOffset, bitSize } = result;
  if (bitSize === 0) return result;
  copyBits(binary.bytes, binary.bitOffset, bytes, bitOffset, binary.bitSize);
  for (let done = binary.bitSize; done < bitSize; done *= 2) {
    copyBits(bytes, bitOffset, bytes, bitOffset + done, Math.min(done, bitSize - done));
  }
  chargeForBytes(bitSize / 8);
  return result;
}

function encodeUnsigned(value: Integer, endianness: Term): Result {
  if (value < 0 || (endianness !== BIG && endianness !== LITTLE)) return badarg();
  const result = allocateBits(Math.max(Math.ceil(bitLengthOf(value) / 8), 1) * 8);
  writeInteger(result.bytes, result.bitOffset, result.bitSize, value, endianness === LITTLE);
  return result;
}

function decodeUnsigned({ bytes, bitOffset, bitSize }: Bitstring, endianness: Term): Result {
  if (endianness !== BIG && endianness !== LITTLE) return badarg();
  if (bitSize > MAX_INTEGER_BITS) return systemLimit();
  return readInteger(bytes, bitOffset, bitSize, false, endianness === LITTLE);
}

const longestCommon = (byteFromEdge: (binary: Bitstring, distance: number) => number) =>
  bif([anyTerm], (list) => {
    const binaries = elementsOf(list);
    if (binaries === undefined || binaries.length === 0 || !binaries.every(aBinary)) return badarg();
    let length = byteSizeOf(binaries[0]);
    for (const binary of binaries) {
      const limit = Math.min(length, byteSizeOf(binary));
      length = 0;
      while (length < limit && byteFromEdge(binary, length) === byteFromEdge(binaries[0], length)) length++;
      chargeForBytes(length);
    }
    return length;
  });

/** ERTS copies a small binary out of a large one. */
const referencedByteSize = (binary: Bitstring): number => offHeapOf(binary)?.bytes ?? byteSizeOf(binary);

export const binaryModuleBifs = defineBifs('binary', {
  'at/2': bif([aBinary, aCount], at),
  'first/1': bif([aBinary], (binary) => at(binary, 0)),
  'last/1': bif([aBinary], (binary) => at(binary, byteSizeOf(binary) - 1)),
  'part/2': binaryPart2,
  'part/3': binaryPart3,
  'list_to_bin/1': listToBinary,
  'copy/1': bif([aBinary], (binary) => copy(binary, 1)),
  'copy/2': bif([aBinary, aCount], copy),
  'encode_unsigned/1': bif([anInteger], (value) => encodeUnsigned(value, BIG)),
  'encode_unsigned/2': bif([anInteger, anyTerm], encodeUnsigned),
  'decode_unsigned/1': bif([aBinary], (binary) => decodeUnsigned(binary, BIG)),
  'decode_unsigned/2': bif([aBinary, anyTerm], decodeUnsigned),
  'longest_common_prefix/1': longestCommon(byteAt),
  'longest_common_suffix/1': longestCommon((binary, distance) => byteAt(binary, byteSizeOf(binary) - 1 - distance)),
  'referenced_byte_size/1': bif([aBinary], referencedByteSize),
});
