import { binaryOf, type Term } from '@beamscope/term';
import { blake2b, blake2s } from '@noble/hashes/blake2.js';
import { md5, ripemd160, sha1 } from '@noble/hashes/legacy.js';
import { pbkdf2 } from '@noble/hashes/pbkdf2.js';
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from '@noble/hashes/sha2.js';
import { sha3_224, sha3_256, sha3_384, sha3_512, shake128, shake256 } from '@noble/hashes/sha3.js';
import type { CHash } from '@noble/hashes/utils.js';
import { aCount, anyTerm, bif, defineNifs } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import { chargeReductions, machine } from '../execution/machine.ts';
import {
  atomList,
  badArgument,
  binaryArgument,
  cryptoNif,
  failure,
  iodataArgument,
  nameOf,
  record,
  stateArgument,
} from './define.ts';
import { md4, sm3 } from './rare-hashes.ts';

/** Each with the number that OpenSSL gives it. */
const HASHES = new Map<string, readonly [CHash, number]>([
  ['blake2s', [blake2s, 1057]],
  ['blake2b', [blake2b, 1056]],
  ['sm3', [sm3, 1143]],
  ['shake256', [shake256, 1101]],
  ['shake128', [shake128, 1100]],
  ['sha3_512', [sha3_512, 1099]],
  ['sha3_384', [sha3_384, 1098]],
  ['sha3_256', [sha3_256, 1097]],
  ['sha3_224', [sha3_224, 1096]],
  ['sha512_256', [sha512_256, 1095]],
  ['sha512_224', [sha512_224, 1094]],
  ['sha512', [sha512, 674]],
  ['sha384', [sha384, 673]],
  ['sha256', [sha256, 672]],
  ['sha224', [sha224, 675]],
  ['sha', [sha1, 64]],
  ['ripemd160', [ripemd160, 117]],
  ['md5', [md5, 4]],
  ['md4', [md4, 257]],
]);

const PBKDF2_HASHES: readonly CHash[] = [sha1, sha224, sha256, sha384, sha512];
const MAX_OUTPUT_SIZE = 2 ** 28;

const hashNamed = (name: string): readonly [CHash, number] | undefined =>
  machine.process.node.release.absentHashes.includes(name) ? undefined : HASHES.get(name);

const hasNoFixedSize = (hash: CHash): boolean => hash === shake128 || hash === shake256;

export function hashArgument(term: Term, argument: number, message = 'Bad digest type'): CHash {
  const hash = hashNamed(nameOf(term))?.[0];
  if (hash !== undefined) return hash;
  throw badArgument(argument, message);
}

/** Never changes: an update gives a new one, as in OTP. */
class HashState {
  constructor(
    readonly hash: CHash,
    private readonly running = hash.create(),
  ) {}

  updated(bytes: Uint8Array): HashState {
    return new HashState(this.hash, this.running.clone().update(bytes));
  }

  digest(): Term {
    if (hasNoFixedSize(this.hash)) throw failure('Low-level call failed');
    return binaryOf(this.running.clone().digest());
  }

  digestOfSize(size: number): Term {
    if (hasNoFixedSize(this.hash))
      return binaryOf((this.running.clone() as ReturnType<typeof shake128.create>).xof(size));
    if (size !== this.hash.outputLen) throw failure('EVP_DigestFinalXOF failed');
    return this.digest();
  }
}

function positiveArgument(term: Term, argument: number): number {
  if (typeof term !== 'number' || term > MAX_OUTPUT_SIZE) throw badArgument(argument, 'Not integer');
  if (term <= 0) throw badArgument(argument, 'Must be > 0');
  return term;
}

export const hashNifs = defineNifs('crypto', {
  'hash_algorithms/0': bif([], () => atomList([...HASHES.keys()].filter(hashNamed))),
  'hash_info_nif/1': bif([anyTerm], (name) => {
    const [hash, type] = hashNamed(nameOf(name)) ?? [];
    if (hash === undefined || type === undefined) return badarg();
    return record({ type, size: hasNoFixedSize(hash) ? 0 : hash.outputLen, block_size: hash.blockLen });
  }),
  'hash_nif/2': cryptoNif('hash.c', 2, (_node, name, data) =>
    new HashState(hashArgument(name, 0)).updated(iodataArgument(data, 1, 'Not iolist')).digest(),
  ),
  'hash_init_nif/1': cryptoNif('hash.c', 1, (node, name) => node.makeReference(new HashState(hashArgument(name, 0)))),
  'hash_update_nif/2': cryptoNif('hash.c', 2, (node, state, data) =>
    node.makeReference(stateArgument(state, HashState, 'Bad state').updated(iodataArgument(data, 1, 'Not iolist'))),
  ),
  'hash_final_nif/1': cryptoNif('hash.c', 1, (_node, state) => stateArgument(state, HashState, 'Bad state').digest()),
  'hash_final_xof_nif/2': cryptoNif('hash.c', 2, (_node, state, bitSize) => {
    if (!aCount(bitSize) || bitSize / 8 > MAX_OUTPUT_SIZE) throw badArgument(1, 'Bad len');
    return stateArgument(state, HashState, 'Bad state').digestOfSize(bitSize >>> 3);
  }),
  'pbkdf2_hmac_nif/5': cryptoNif('pbkdf2_hmac.c', 5, (_node, name, password, salt, iterations, size) => {
    const hash = hashArgument(name, 0);
    if (!PBKDF2_HASHES.includes(hash)) throw badArgument(0, 'Not eligible digest type');
    const inputs = [binaryArgument(password, 1), binaryArgument(salt, 2)] as const;
    const options = { c: positiveArgument(iterations, 3), dkLen: positiveArgument(size, 4) };
    chargeReductions(options.c);
    return binaryOf(pbkdf2(hash, ...inputs, options));
  }),
});
