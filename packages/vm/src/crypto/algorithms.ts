import { atom, booleanAtom, type Term, UNDEFINED } from '@beamscope/term';
import { badArgument, nameOf, record, unsupported } from './define.ts';

export type StreamMode = 'ecb' | 'cbc' | 'cfb8' | 'cfb128' | 'ofb' | 'ctr' | 'chacha20';
export type AeadMode = 'gcm' | 'ccm' | 'chacha20_poly1305';

export interface Cipher {
  readonly mode: StreamMode | AeadMode;
  readonly keySize: number;
  readonly ivSize: number;
  readonly blockSize: number;
  /** The number that OpenSSL gives it. */
  readonly type: number | undefined;
}

/** With the numbers for keys of 128, 192 and 256 bits. */
const AES_MODES: readonly (readonly [Cipher['mode'], ivSize: number, blockSize: number, types: number[]])[] = [
  ['ecb', 0, 16, [418, 422, 426]],
  ['cbc', 16, 16, [419, 423, 427]],
  ['ofb', 16, 1, [420, 424, 428]],
  ['cfb8', 16, 1, [421, 425, 429]],
  ['cfb128', 16, 1, [421, 425, 429]],
  ['ctr', 16, 1, []],
  ['gcm', 12, 1, [895, 898, 901]],
  ['ccm', 12, 1, [896, 899, 902]],
];

export const CIPHERS = new Map<string, Cipher>([
  ['chacha20', { mode: 'chacha20', keySize: 32, ivSize: 16, blockSize: 1, type: undefined }],
  ['chacha20_poly1305', { mode: 'chacha20_poly1305', keySize: 32, ivSize: 12, blockSize: 1, type: undefined }],
  ...AES_MODES.flatMap(([mode, ivSize, blockSize, types]) =>
    [16, 24, 32].map(
      (keySize, at) => [`aes_${keySize * 8}_${mode}`, { mode, keySize, ivSize, blockSize, type: types[at] }] as const,
    ),
  ),
]);

const MISSING_CIPHERS = /^(blowfish_|des_|sm4_|rc2_cbc$|rc4$)/;

export const isAeadMode = (mode: Cipher['mode']): mode is AeadMode =>
  mode === 'gcm' || mode === 'ccm' || mode === 'chacha20_poly1305';

export function cipherArgument(term: Term, argument: number, message: string): Cipher {
  const name = nameOf(term);
  const cipher = CIPHERS.get(name);
  if (cipher !== undefined) return cipher;
  throw MISSING_CIPHERS.test(name) ? unsupported(argument, name) : badArgument(argument, message);
}

export const infoOf = ({ mode, keySize, ivSize, blockSize, type }: Cipher): Term =>
  record({
    type: type ?? UNDEFINED,
    mode: atom(mode.startsWith('chacha20') ? 'stream_cipher' : `${mode.slice(0, 3)}_mode`),
    key_length: keySize,
    iv_length: ivSize,
    block_size: blockSize,
    prop_aead: booleanAtom(isAeadMode(mode)),
  });
