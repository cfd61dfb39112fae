import { binaryOf, ERROR, type Term, TRUE } from '@beamscope/term';
import { concatBytes, equalBytes } from '@noble/ciphers/utils.js';
import { aBoolean, aCount, defineNifs } from '../bifs/define.ts';
import { type AeadMode, cipherArgument, isAeadMode } from './algorithms.ts';
import { badArgument, cryptoNif, failure, iodataArgument, stateArgument } from './define.ts';
import { SEALS } from './modes.ts';

const MAX_TAG_SIZE = 16;
const IV_SIZES: Record<AeadMode, [min: number, max: number]> = {
  gcm: [1, 128],
  ccm: [7, 13],
  chacha20_poly1305: [12, 12],
};

/** A cipher and a key, for any number of messages. */
class Sealer {
  readonly mode: AeadMode;
  readonly key: Uint8Array;

  constructor(
    name: Term,
    keyTerm: Term,
    readonly tagSize: number,
    readonly encrypts: boolean,
  ) {
    const message = 'Unknown cipher or invalid key size';
    const { mode, keySize } = cipherArgument(name, 0, message);
    this.key = iodataArgument(keyTerm, 1, 'non-binary key');
    if (this.key.length !== keySize) throw badArgument(0, message);
    if (!isAeadMode(mode)) throw badArgument(0, 'Not aead cipher');
    this.mode = mode;
  }

  /** The ciphertext and its tag. */
  seal(iv: Uint8Array, text: Uint8Array, aad: Uint8Array): [Uint8Array, Uint8Array] {
    const { mode, key, tagSize } = this;
    if (iv.length < IV_SIZES[mode][0] || iv.length > IV_SIZES[mode][1]) throw badArgument(2, 'Bad IV length');
    if (mode === 'ccm' && (tagSize < 4 || tagSize > MAX_TAG_SIZE || tagSize % 2 === 1))
      throw badArgument(5, "Can't set tag");
    if (this.encrypts && (tagSize < 1 || tagSize > MAX_TAG_SIZE)) throw failure("Can't get Tag");
    const sealed = SEALS[mode](key, iv, aad, text, tagSize);
    return [sealed.subarray(0, text.length), sealed.subarray(text.length, text.length + tagSize)];
  }

  open(iv: Uint8Array, ciphertext: Uint8Array, aad: Uint8Array, tag: Uint8Array): Term {
    const [text] = this.seal(iv, ciphertext, aad);
    return tag.length > 0 && equalBytes(this.seal(iv, text, aad)[1], tag) ? binaryOf(text) : ERROR;
  }
}

function encryptsArgument(term: Term, argument: number): boolean {
  if (!aBoolean(term)) throw badArgument(argument, 'Bad enc flag');
  return term === TRUE;
}

function tagSizeArgument(term: Term, argument: number): number {
  if (!aCount(term)) throw badArgument(argument, 'Bad Tag length');
  return term;
}

const messageArguments = (first: number, iv: Term, text: Term, aad: Term) =>
  [
    iodataArgument(iv, first, 'non-binary iv'),
    iodataArgument(text, first + 1, 'non-binary text'),
    iodataArgument(aad, first + 2, 'non-binary AAD'),
  ] as const;

export const aeadNifs = defineNifs('crypto', {
  'aead_cipher_nif/7': cryptoNif('aead.c', 7, (_node, name, key, iv, text, aad, tagOrSize, flag) => {
    const encrypts = encryptsArgument(flag, 6);
    const message = messageArguments(2, iv, text, aad);
    if (encrypts) return new Sealer(name, key, tagSizeArgument(tagOrSize, 5), true).seal(...message).map(binaryOf);
    const tag = iodataArgument(tagOrSize, 5, 'Bad Tag');
    return new Sealer(name, key, tag.length, false).open(...message, tag);
  }),
  // From OTP 28. Here the tag follows the ciphertext.
  'aead_cipher_init_nif/4': cryptoNif('aead.c', 4, (node, name, key, tagSize, flag) =>
    node.makeReference(new Sealer(name, key, tagSizeArgument(tagSize, 2), encryptsArgument(flag, 3))),
  ),
  'aead_cipher_nif/4': cryptoNif('aead.c', 4, (_node, state, ...terms) => {
    const sealer = stateArgument(state, Sealer, 'Bad State');
    const [iv, text, aad] = messageArguments(1, terms[0], terms[1], terms[2]);
    if (sealer.encrypts) return binaryOf(concatBytes(...sealer.seal(iv, text, aad)));
    const tagAt = Math.max(text.length - sealer.tagSize, 0);
    return sealer.open(iv, text.subarray(0, tagAt), aad, text.subarray(tagAt));
  }),
});
