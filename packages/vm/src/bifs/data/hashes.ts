import { type Bitstring, binaryOf, bytesOf, copyBytes, iodataToBytes, phash, phash2, type Term } from '@beamscope/term';
import { _MD5 } from '@noble/hashes/legacy.js';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { chargeForBytes } from '../../memory/allocation.ts';
import { aBinary, anyTerm, bif, defineBifs } from '../define.ts';
import { anIntegerIn, anUnsigned32 } from './arguments.ts';
import { adler32, combineAdler32, combineCrc32, crc32 } from './checksums.ts';

const aRange = anIntegerIn(1, 2 ** 32);

function digest(data: Term, compute: (bytes: Uint8Array) => Term): Result {
  const bytes = iodataToBytes(data);
  if (bytes === undefined) return badarg();
  chargeForBytes(bytes.length);
  return compute(bytes);
}

const MD5_CONTEXT_SIZE = 88;
const MD5_COUNT_AT = 16;
const MD5_BLOCK_AT = 24;

const anMd5Context = (term: Term): term is Bitstring => aBinary(term) && term.bitSize === MD5_CONTEXT_SIZE * 8;

/** An MD5 whose state is a binary: four words, the count of bits, and the unfinished block. */
class StoredMd5 extends _MD5 {
  static load(context: Bitstring): StoredMd5 {
    const bytes = bytesOf(context);
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    const hash = new StoredMd5();
    hash.set(view.getInt32(0, true), view.getInt32(4, true), view.getInt32(8, true), view.getInt32(12, true));
    hash.length = Number(BigInt.asUintN(48, view.getBigUint64(MD5_COUNT_AT, true) >> 3n));
    hash.pos = hash.length % hash.blockLen;
    hash.buffer.set(bytes.subarray(MD5_BLOCK_AT));
    return hash;
  }

  store(): Bitstring {
    const bytes = new Uint8Array(MD5_CONTEXT_SIZE);
    const view = new DataView(bytes.buffer);
    for (const [at, word] of this.get().entries()) view.setInt32(at * 4, word, true);
    view.setBigUint64(MD5_COUNT_AT, BigInt(this.length) << 3n, true);
    bytes.set(this.buffer.subarray(0, this.pos), MD5_BLOCK_AT);
    return binaryOf(bytes);
  }
}

/** Making a hash and its buffers takes longer than digesting a short key, so one serves every call. */
class ReusedMd5 extends _MD5 {
  private readonly start = this.get();
  private readonly output = new Uint8Array(this.outputLen);

  of(bytes: Uint8Array): Bitstring {
    this.set(...this.start);
    [this.length, this.pos, this.finished] = [0, 0, false];
    this.update(bytes).digestInto(this.output);
    return copyBytes(this.output, 0, this.outputLen);
  }
}

const md5 = new ReusedMd5();

export const hashBifs = defineBifs('erlang', {
  'phash/2': bif([anyTerm, aRange], (term, range) => 1 + (phash(term) % range)),
  'phash2/1': bif([anyTerm], (term) => phash2(term) & (2 ** 27 - 1)),
  'phash2/2': bif([anyTerm, aRange], (term, range) => phash2(term) % range),
  'crc32/1': bif([anyTerm], (data) => digest(data, (bytes) => crc32(0, bytes))),
  'crc32/2': bif([anUnsigned32, anyTerm], (previous, data) => digest(data, (bytes) => crc32(previous, bytes))),
  'crc32_combine/3': bif([anUnsigned32, anUnsigned32, anUnsigned32], combineCrc32),
  'adler32/1': bif([anyTerm], (data) => digest(data, (bytes) => adler32(1, bytes))),
  'adler32/2': bif([anUnsigned32, anyTerm], (previous, data) => digest(data, (bytes) => adler32(previous, bytes))),
  'adler32_combine/3': bif([anUnsigned32, anUnsigned32, anUnsigned32], combineAdler32),
  'md5/1': bif([anyTerm], (data) => digest(data, (bytes) => md5.of(bytes))),
  'md5_init/0': bif([], () => new StoredMd5().store()),
  'md5_update/2': bif([anMd5Context, anyTerm], (context, data) =>
    digest(data, (bytes) => StoredMd5.load(context).update(bytes).store()),
  ),
  'md5_final/1': bif([anMd5Context], (context) => binaryOf(StoredMd5.load(context).digest())),
});
