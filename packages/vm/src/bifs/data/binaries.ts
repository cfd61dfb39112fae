import {
  Bitstring,
  Cons,
  iodataBitSize,
  isList,
  isTuple,
  joinIodata,
  listOf,
  MAX_BIT_SIZE,
  NIL,
  readBits,
  sliceBits,
  type Term,
} from '@beamscope/term';
import { MatchContext } from '../../bits/matching.ts';
import { badarg, systemLimit } from '../../execution/errors.ts';
import { chargeReductions, isUnwinding, machine, type Result, type Unwinding } from '../../execution/machine.ts';
import { chargeForBytes, mostCells } from '../../memory/allocation.ts';
import { aBinary, aBitstring, aCount, aList, anyTerm, aSmallInteger, bif, defineBifs } from '../define.ts';

export const byteSizeOf = (binary: Bitstring): number => binary.bitSize >>> 3;

export const byteAt = ({ bytes, bitOffset }: Bitstring, position: number): number =>
  readBits(bytes, bitOffset + position * 8, 8);

export const sliceBytes = (binary: Bitstring, start: number, end: number): Bitstring =>
  sliceBits(binary, start * 8, (end - start) * 8);

export function bytesToList(binary: Bitstring, tail: Term = NIL): Term {
  let list = tail;
  for (let at = byteSizeOf(binary) - 1; at >= 0; at--) list = new Cons(byteAt(binary, at), list);
  chargeReductions(byteSizeOf(binary) / 16);
  return list;
}

const toList = (binary: Bitstring, tail: Term = NIL): Result =>
  byteSizeOf(binary) > mostCells() ? systemLimit() : bytesToList(binary, tail);

export const checksLoosely = (): boolean => machine.process.node.release.checksBinariesLoosely;

export const aLooseBinary = (term: Term): term is Bitstring => aBinary(term) || (aBitstring(term) && checksLoosely());

export type ByteRange = readonly [start: number, end: number];

/** The bytes that a position and a length name, if they lie inside the size. A negative length goes backwards. */
export function rangeOf(position: Term, length: Term, size: number): ByteRange | undefined {
  if (!aSmallInteger(position) || !aSmallInteger(length)) return undefined;
  const start = Math.min(position, position + length);
  const end = Math.max(position, position + length);
  return start >= 0 && end <= size ? [start, end] : undefined;
}

function part(binary: Bitstring, position: Term, length: Term): Result {
  const range = rangeOf(position, length, byteSizeOf(binary));
  return range === undefined ? badarg() : sliceBytes(binary, range[0], range[1]);
}

export const binaryPart3 = bif([aLooseBinary, anyTerm, anyTerm], part);
export const binaryPart2 = bif([aLooseBinary, anyTerm], (binary, range) =>
  isTuple(range) && range.length === 2 ? part(binary, range[0], range[1]) : badarg(),
);

function join(data: Term, allowBitstrings: boolean): Bitstring | Unwinding {
  const bitSize = iodataBitSize(data, allowBitstrings);
  if (bitSize < 0) return badarg();
  if (bitSize > MAX_BIT_SIZE) return systemLimit();
  if (data instanceof Bitstring) return data;
  chargeForBytes(bitSize / 8);
  return joinIodata(data, bitSize);
}

export const listToBinary = bif([aList], (list) => join(list, false));

function size(term: Term): Result {
  if (isTuple(term)) return term.length;
  return term instanceof Bitstring ? byteSizeOf(term) : badarg();
}

// From OTP 27 the compiler may pass a match context, and means the bits that are left in it.
const hasBits = (term: Term): term is Bitstring => term instanceof Bitstring || term instanceof MatchContext;
const bitSizeOf = (bits: Bitstring | MatchContext): number =>
  bits instanceof MatchContext ? bits.end - bits.position : bits.bitSize;

export const binaryBifs = defineBifs('erlang', {
  'size/1': bif([anyTerm], size),
  'bit_size/1': bif([hasBits], bitSizeOf),
  'byte_size/1': bif([hasBits], (bits) => (bitSizeOf(bits) + 7) >>> 3),
  'binary_part/2': binaryPart2,
  'binary_part/3': binaryPart3,
  'split_binary/2': bif([aBitstring, aCount], (bits, position) =>
    position <= byteSizeOf(bits)
      ? [sliceBytes(bits, 0, position), sliceBits(bits, position * 8, bits.bitSize - position * 8)]
      : badarg(),
  ),
  'binary_to_list/1': bif([aBinary], (binary) => toList(binary)),
  'binary_to_list/3': bif([aBinary, aCount, aCount], (binary, first, last) =>
    first >= 1 && first <= last && last <= byteSizeOf(binary) ? toList(sliceBytes(binary, first - 1, last)) : badarg(),
  ),
  'bitstring_to_list/1': bif([aBitstring], (bits) => {
    const spare = bits.bitSize & 7;
    return toList(bits, spare === 0 ? NIL : listOf([sliceBits(bits, bits.bitSize - spare, spare)]));
  }),
  'list_to_binary/1': listToBinary,
  'list_to_bitstring/1': bif([anyTerm], (list) => (isList(list) ? join(list, true) : badarg())),
  'iolist_to_binary/1': bif([anyTerm], (data) => join(data, false)),
  'iolist_size/1': bif([anyTerm], (data) => {
    const bitSize = iodataBitSize(data);
    return bitSize < 0 ? badarg() : bitSize / 8;
  }),
  // How the bytes are divided among the binaries is unspecified.
  'iolist_to_iovec/1': bif([anyTerm], (data) => {
    const binary = join(data, false);
    if (isUnwinding(binary)) return binary;
    return binary.bitSize === 0 ? NIL : listOf([binary]);
  }),
});
