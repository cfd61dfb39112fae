// The modes of operation, in a form that can stop after any piece of data and go on later.
import { ghash } from '@noble/ciphers/_polyval.js';
import { cbc, ctr, ecb, gcm, unsafe } from '@noble/ciphers/aes.js';
import { chacha20, chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { concatBytes } from '@noble/ciphers/utils.js';
import type { AeadMode, StreamMode } from './algorithms.ts';

const BLOCK = 16;
const CHACHA_BLOCK = 64;
const NO_PADDING = { disablePadding: true };

/** How far a stream has come. */
export interface Place {
  /** The IV at first, and then what the mode carries from block to block. */
  readonly chain: Uint8Array;
  /** The bytes done so far. */
  readonly position: number;
}

type Transform = (
  key: Uint8Array,
  place: Place,
  data: Uint8Array,
  encrypts: boolean,
) => [Uint8Array, chain: Uint8Array];

/** Runs a keystream cipher from a place inside one of its blocks. */
const fromOffset = (offset: number, data: Uint8Array, run: (padded: Uint8Array) => Uint8Array): Uint8Array =>
  run(concatBytes(new Uint8Array(offset), data)).subarray(offset);

function addToCounter(counter: Uint8Array, count: number): Uint8Array {
  const sum = counter.slice();
  for (let at = sum.length - 1, carry = count; at >= 0; at--, carry = Math.floor(carry / 256)) {
    carry += sum[at];
    sum[at] = carry % 256;
  }
  return sum;
}

/** OFB and CFB, whose register is encrypted at each block's start. CFB feeds the ciphertext back into it. */
const feedback =
  (feedsCiphertext: boolean): Transform =>
  (key, { chain, position }, data, encrypts) => {
    const schedule = unsafe.expandKeyLE(key);
    const register = chain.slice();
    const output = data.map((byte, at) => {
      const slot = (position + at) % BLOCK;
      if (slot === 0) unsafe.encryptBlock(schedule, register);
      const result = byte ^ register[slot];
      if (feedsCiphertext) register[slot] = encrypts ? result : byte;
      return result;
    });
    return [output, register];
  };

/** ECB and CBC take whole blocks only. */
export const TRANSFORMS: Record<StreamMode, Transform> = {
  ecb: (key, { chain }, data, encrypts) => [ecb(key, NO_PADDING)[encrypts ? 'encrypt' : 'decrypt'](data), chain],
  cbc(key, { chain }, data, encrypts) {
    const output = cbc(key, chain, NO_PADDING)[encrypts ? 'encrypt' : 'decrypt'](data);
    return [output, (encrypts ? output : data).slice(-BLOCK)];
  },
  ofb: feedback(false),
  cfb128: feedback(true),
  cfb8(key, { chain }, data, encrypts) {
    const schedule = unsafe.expandKeyLE(key);
    const register = chain.slice();
    const output = data.map((byte) => {
      const result = byte ^ unsafe.encryptBlock(schedule, register.slice())[0];
      register.copyWithin(0, 1)[BLOCK - 1] = encrypts ? result : byte;
      return result;
    });
    return [output, register];
  },
  ctr(key, { chain, position }, data) {
    const cipher = ctr(key, addToCounter(chain, Math.floor(position / BLOCK)));
    return [fromOffset(position % BLOCK, data, (padded) => cipher.encrypt(padded)), chain];
  },
  // The IV is a counter of 32 bits, least significant first, and a nonce.
  chacha20(key, { chain, position }, data) {
    const blocks = addToCounter(chain.slice(0, 8).reverse(), Math.floor(position / CHACHA_BLOCK)).reverse();
    const counter = new DataView(blocks.buffer).getUint32(0, true);
    const nonce = concatBytes(blocks.subarray(4), chain.subarray(8));
    const run = (padded: Uint8Array) => chacha20(key, nonce, padded, undefined, counter);
    return [fromOffset(position % CHACHA_BLOCK, data, run), chain];
  },
};

/** Gives the ciphertext followed by a tag of at least `tagSize` bytes. */
type Seal = (key: Uint8Array, iv: Uint8Array, aad: Uint8Array, text: Uint8Array, tagSize: number) => Uint8Array;

const bigEndian = (value: number, size: number): Uint8Array => addToCounter(new Uint8Array(size), value);
const padToBlocks = (bytes: Uint8Array): Uint8Array => concatBytes(bytes, new Uint8Array(-bytes.length & (BLOCK - 1)));

/** RFC 3610. */
const sealCcm: Seal = (key, iv, aad, text, tagSize) => {
  const sizeBytes = BLOCK - 1 - iv.length;
  const flags = (aad.length > 0 ? 64 : 0) | ((tagSize - 2) << 2) | (sizeBytes - 1);
  const aadSize =
    aad.length < 0xff00 ? bigEndian(aad.length, 2) : concatBytes(Uint8Array.of(255, 254), bigEndian(aad.length, 4));
  const authenticated = concatBytes(
    Uint8Array.of(flags, ...iv, ...bigEndian(text.length, sizeBytes)),
    aad.length > 0 ? padToBlocks(concatBytes(aadSize, aad)) : aad,
    padToBlocks(text),
  );
  const mac = cbc(key, new Uint8Array(BLOCK), NO_PADDING).encrypt(authenticated).subarray(-BLOCK);
  const sealed = ctr(key, padToBlocks(Uint8Array.of(sizeBytes - 1, ...iv))).encrypt(concatBytes(mac, text));
  return concatBytes(sealed.subarray(BLOCK), sealed.subarray(0, tagSize));
};

const SHORTEST_LIBRARY_IV = 8;

/** NIST SP 800-38D, for the short IVs that the library refuses. */
const sealGcm: Seal = (key, iv, aad, text) => {
  const encrypt = (blocks: Uint8Array): Uint8Array => ecb(key, NO_PADDING).encrypt(blocks);
  const hash = (first: Uint8Array, second: Uint8Array): Uint8Array => {
    const parts = [first, second];
    const sizes = parts.map(({ length }) => bigEndian(8 * length, 8));
    return ghash(concatBytes(...parts.map(padToBlocks), ...sizes), encrypt(new Uint8Array(BLOCK)));
  };
  const start = hash(new Uint8Array(0), iv);
  const counters = new Uint8Array(BLOCK + padToBlocks(text).length);
  for (let at = 0; at < counters.length; at += BLOCK) {
    counters.set(start, at);
    counters.set(addToCounter(start.subarray(-4), at / BLOCK), at + BLOCK - 4);
  }
  const keystream = encrypt(counters);
  const sealed = text.map((byte, at) => byte ^ keystream[BLOCK + at]);
  return concatBytes(
    sealed,
    hash(aad, sealed).map((byte, at) => byte ^ keystream[at]),
  );
};

/** All three only add a keystream to the text, so sealing a ciphertext also gives its plaintext. */
export const SEALS: Record<AeadMode, Seal> = {
  gcm: (key, iv, aad, text, tagSize) =>
    iv.length < SHORTEST_LIBRARY_IV ? sealGcm(key, iv, aad, text, tagSize) : gcm(key, iv, aad).encrypt(text),
  ccm: sealCcm,
  chacha20_poly1305: (key, iv, aad, text) => chacha20poly1305(key, iv, aad).encrypt(text),
};
