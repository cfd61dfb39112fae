// The NIFs of OTP's `crypto`, on the noble libraries. Public keys and engines are missing.
import {
  atom,
  type Bitstring,
  binaryOf,
  binaryOfText,
  bitLengthOf,
  booleanAtom,
  bytesOf,
  charlistOf,
  exactEqual,
  FALSE,
  integerOfBytes,
  listOf,
  MAX_BIT_SIZE,
  magnitudeBytes,
  NIL,
  OK,
  type Term,
} from '@beamscope/term';
import { anIntegerIn } from '../bifs/data/arguments.ts';
import { aBinary, aBoolean, anyTerm, bif, defineNifs, type Native, processBif } from '../bifs/define.ts';
import { badarg, notImplemented } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import { aeadNifs } from './aead.ts';
import { cipherNifs } from './ciphers.ts';
import { record } from './define.ts';
import { hashNifs } from './hashes.ts';
import { macNifs } from './macs.ts';

const LIBRARY = 'noble (Beamscope)';
/** An "mpint" begins with its size. */
const MPINT_HEADER_SIZE = 4;

const integerOf = (binary: Bitstring, headerSize = 0): bigint =>
  integerOfBytes(bytesOf(binary).slice(headerSize).reverse());

function binaryOfInteger(integer: bigint, headerSize = 0): Term {
  const digits = integer === 0n ? new Uint8Array(0) : magnitudeBytes(integer).reverse();
  const bytes = new Uint8Array(headerSize + digits.length);
  if (headerSize > 0) new DataView(bytes.buffer).setUint32(0, digits.length);
  bytes.set(digits, headerSize);
  return binaryOf(bytes);
}

/** Draws again rather than take a remainder, which would favour small numbers. */
function randomBelow({ host }: Node, limit: bigint): bigint {
  const bitSize = bitLengthOf(limit);
  for (;;) {
    const drawn = BigInt.asUintN(bitSize, integerOfBytes(host.randomBytes(Math.ceil(bitSize / 8))));
    if (drawn < limit) return drawn;
  }
}

function modularPower(base: Bitstring, exponent: Bitstring, modulusBinary: Bitstring, headerSize: number): Result {
  const modulus = integerOf(modulusBinary);
  if (modulus === 0n) return badarg();
  const factor = integerOf(base) % modulus;
  let power = 1n % modulus;
  for (const bit of integerOf(exponent).toString(2))
    power = (((power * power) % modulus) * (bit === '1' ? factor : 1n)) % modulus;
  return binaryOfInteger(power, headerSize);
}

function exclusiveOr(left: Bitstring, right: Bitstring): Result {
  const other = bytesOf(right);
  return left.bitSize === right.bitSize ? binaryOf(bytesOf(left).map((byte, at) => byte ^ other[at])) : badarg();
}

const noAlgorithms = bif([], () => NIL);

const generalNifs = defineNifs('crypto', {
  'info_lib/0': bif([], () => listOf([[binaryOfText('noble'), 0, binaryOfText(LIBRARY)]])),
  'info_nif/0': bif([], () =>
    record({
      compile_type: atom('normal'),
      link_type: atom('static'),
      cryptolib_version_compiled: charlistOf(LIBRARY),
      cryptolib_version_linked: charlistOf(LIBRARY),
      fips_provider_available: FALSE,
    }),
  ),
  'info_fips/0': bif([], () => atom('not_supported')),
  'enable_fips_mode_nif/1': bif([aBoolean], (enable) => booleanAtom(enable === FALSE)),
  'pubkey_algorithms/0': noAlgorithms,
  'curve_algorithms/0': noAlgorithms,
  'rsa_opts_algorithms/0': noAlgorithms,
  'kem_algorithms_nif/0': noAlgorithms,
  'strong_rand_bytes_nif/1': processBif([anIntegerIn(0, MAX_BIT_SIZE / 8)], ({ node }, size) =>
    binaryOf(node.host.randomBytes(size)),
  ),
  'strong_rand_range_nif/1': processBif([aBinary], ({ node }, limit) =>
    integerOf(limit) === 0n ? FALSE : binaryOfInteger(randomBelow(node, integerOf(limit))),
  ),
  'rand_uniform_nif/2': processBif([aBinary, aBinary], ({ node }, low, high) => {
    const [from, to] = [low, high].map((limit) => integerOf(limit, MPINT_HEADER_SIZE));
    return from < to ? binaryOfInteger(from + randomBelow(node, to - from), MPINT_HEADER_SIZE) : badarg();
  }),
  // It offers more entropy, which the host's source of randomness does not need.
  'rand_seed_nif/1': bif([aBinary], () => OK),
  'mod_exp_nif/4': bif([aBinary, aBinary, aBinary, anIntegerIn(0, 0)], modularPower),
  'do_exor/2': bif([aBinary, aBinary], exclusiveOr),
  'hash_equals_nif/2': bif([aBinary, aBinary], (left, right) =>
    left.bitSize === right.bitSize ? booleanAtom(exactEqual(left, right)) : badarg(),
  ),
});

const MISSING: Record<string, string> = {
  'public-key cryptography': `pkey_sign_nif/5 pkey_sign_heavy_nif/5 pkey_verify_nif/6 pkey_crypt_nif/6
    rsa_generate_key_nif/2 dh_generate_key_nif/4 dh_compute_key_nif/3 evp_compute_key_nif/3 evp_generate_key_nif/2
    privkey_to_pubkey_nif/2 srp_value_B_nif/5 srp_user_secret_nif/7 srp_host_secret_nif/5 ec_generate_key_nif/2
    ecdh_compute_key_nif/3 encapsulate_key_nif/2 decapsulate_key_nif/3`,
  'OpenSSL engines': `engine_by_id_nif/1 engine_init_nif/1 engine_free_nif/1 engine_load_dynamic_nif/0
    engine_ctrl_cmd_strings_nif/3 engine_register_nif/2 engine_unregister_nif/2 engine_add_nif/1 engine_remove_nif/1
    engine_get_first_nif/0 engine_get_next_nif/1 engine_get_id_nif/1 engine_get_name_nif/1
    engine_get_all_methods_nif/0 ensure_engine_loaded_nif/2`,
  'ciphers with a dynamic IV': 'ng_crypto_update_nif/3',
};

const missingNifs = Object.entries(MISSING).flatMap(([feature, keys]) =>
  keys.split(/\s+/).flatMap((key) => {
    const signature = new Array(Number(key.split('/')[1])).fill(anyTerm);
    return defineNifs('crypto', { [key]: bif(signature, () => notImplemented(`${feature} (crypto:${key})`)) });
  }),
);

export const cryptoNifs: Native[] = [
  ...generalNifs,
  ...hashNifs,
  ...macNifs,
  ...cipherNifs,
  ...aeadNifs,
  ...missingNifs,
];
