import { allocateBits, bytesOf, copyBits, MAX_BIT_SIZE, writeBits } from './bits.ts';
import { Bitstring } from './bitstring.ts';
import { Cons, NIL, type Term } from './types.ts';

export const isByte = (term: Term): term is number => typeof term === 'number' && term >= 0 && term <= 255;

/** The number of bits in iodata, or in a list of bytes and bitstrings if allowed; -1 for any other term. */
export function iodataBitSize(data: Term, allowBitstrings = false): number {
  const tails: Term[] = [];
  let size = 0;
  for (let rest: Term | undefined = data; rest !== undefined; ) {
    if (rest instanceof Cons) {
      const head: Term = rest.head;
      if (isByte(head)) {
        size += 8;
        rest = rest.tail;
      } else {
        if (rest.tail !== NIL) tails.push(rest.tail);
        rest = head;
      }
      continue;
    }
    if (rest instanceof Bitstring && (allowBitstrings || (rest.bitSize & 7) === 0)) size += rest.bitSize;
    else if (rest !== NIL) return -1;
    rest = tails.pop();
  }
  return size;
}

/** Joins data whose size `iodataBitSize` gave. */
export function joinIodata(data: Term, bitSize: number): Bitstring {
  const joined = allocateBits(bitSize);
  const { bytes } = joined;
  const tails: Term[] = [];
  let bit = joined.bitOffset;
  for (let rest: Term | undefined = data; rest !== undefined; ) {
    if (rest instanceof Cons) {
      const head: Term = rest.head;
      if (typeof head === 'number') {
        if ((bit & 7) === 0) bytes[bit >>> 3] = head;
        else writeBits(bytes, bit, 8, head);
        bit += 8;
        rest = rest.tail;
      } else {
        if (rest.tail !== NIL) tails.push(rest.tail);
        rest = head;
      }
      continue;
    }
    if (rest instanceof Bitstring) {
      copyBits(rest.bytes, rest.bitOffset, bytes, bit, rest.bitSize);
      bit += rest.bitSize;
    }
    rest = tails.pop();
  }
  return joined;
}

/** `undefined` unless the term is iodata that fits a binary. The result must not be changed. */
export function iodataToBytes(data: Term): Uint8Array | undefined {
  if (data instanceof Bitstring) return (data.bitSize & 7) === 0 ? bytesOf(data) : undefined;
  const bitSize = iodataBitSize(data);
  return bitSize < 0 || bitSize > MAX_BIT_SIZE ? undefined : bytesOf(joinIodata(data, bitSize));
}
