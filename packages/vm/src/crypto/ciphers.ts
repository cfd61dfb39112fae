import { atom, binaryOf, booleanAtom, elementsOf, isTuple, type Term, TRUE } from '@beamscope/term';
import { concatBytes } from '@noble/ciphers/utils.js';
import { aBoolean, anyTerm, bif, defineNifs } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import type { Node } from '../node.ts';
import { type History, Versioned } from '../state/history.ts';
import { CIPHERS, cipherArgument, infoOf, isAeadMode, type StreamMode } from './algorithms.ts';
import { atomList, badArgument, cryptoNif, failure, iodataArgument, nameOf, record, stateArgument } from './define.ts';
import { type Place, TRANSFORMS } from './modes.ts';

const PADDINGS = ['undefined', 'none', 'zero', 'random', 'pkcs_padding'];
const NO_BYTES = new Uint8Array(0);

interface Settings {
  readonly mode: StreamMode;
  readonly blockSize: number;
  readonly key: Uint8Array;
  readonly encrypts: boolean;
  readonly padding: string;
}

/** What `crypto_init` gives. Its fields are replaced, and never changed in place. */
class CipherState extends Versioned {
  private place: Place;
  /** Input that does not fill a block yet. */
  private held: Uint8Array = NO_BYTES;
  private paddingSize = -1;
  private size = 0;

  constructor(
    history: History,
    private readonly settings: Settings,
    iv: Uint8Array,
  ) {
    super(history);
    this.place = { chain: iv, position: 0 };
  }

  private transform(data: Uint8Array): Uint8Array {
    if (data.length === 0) return data;
    const { mode, key, encrypts } = this.settings;
    const [output, chain] = TRANSFORMS[mode](key, this.place, data, encrypts);
    this.place = { chain, position: this.place.position + data.length };
    return output;
  }

  update(data: Uint8Array): Uint8Array {
    this.willChange();
    const { blockSize, encrypts, padding } = this.settings;
    const input = concatBytes(this.held, data);
    // The last block of a ciphertext holds the padding, so one is always kept back.
    const keepsBlock = !encrypts && padding === 'pkcs_padding' && blockSize > 1;
    const ready = input.length - (input.length % blockSize || (keepsBlock ? Math.min(blockSize, input.length) : 0));
    this.held = input.slice(ready);
    this.size += data.length;
    return this.transform(input.subarray(0, ready));
  }

  finish(node: Node): Uint8Array {
    this.willChange();
    const { held } = this;
    this.held = NO_BYTES;
    this.paddingSize = 0;
    if (this.settings.blockSize === 1) return NO_BYTES;
    return this.settings.encrypts ? this.pad(held, node) : this.unpad(held);
  }

  private pad(rest: Uint8Array, node: Node): Uint8Array {
    const { blockSize, padding } = this.settings;
    if (rest.length === 0 && padding !== 'pkcs_padding') return NO_BYTES;
    if (padding === 'none') throw failure("Padding 'none' but unfilled last block");
    const size = blockSize - rest.length;
    this.paddingSize = size;
    if (padding === 'undefined') return NO_BYTES;
    const filler =
      padding === 'random' ? node.host.randomBytes(size) : new Uint8Array(size).fill(padding === 'zero' ? 0 : size);
    return this.transform(concatBytes(rest, filler));
  }

  private unpad(rest: Uint8Array): Uint8Array {
    const { blockSize, padding } = this.settings;
    if (padding === 'undefined' || (rest.length === 0 && padding !== 'pkcs_padding')) return NO_BYTES;
    const block = rest.length === blockSize ? this.transform(rest) : NO_BYTES;
    const size = block.at(-1) ?? 0;
    if (size < 1 || size > blockSize || block.subarray(-size).some((byte) => byte !== size))
      throw failure("Can't finalize");
    this.paddingSize = size;
    return block.subarray(0, -size);
  }

  describe(): Term {
    const { encrypts, padding } = this.settings;
    return record({
      size: this.size,
      padding_size: this.paddingSize,
      padding_type: atom(padding),
      encrypt: booleanAtom(encrypts),
    });
  }
}

function parseOptions(term: Term, argument: number): Pick<Settings, 'encrypts' | 'padding'> {
  const parsed = { encrypts: true, padding: 'undefined' };
  const options = aBoolean(term) ? [[atom('encrypt'), term]] : elementsOf(term);
  if (options === undefined) throw badArgument(argument, 'Options are not a boolean or a proper list');
  for (const option of options) {
    if (!isTuple(option) || option.length !== 2) throw badArgument(argument, 'Options must be a property list!');
    const [name, value] = [nameOf(option[0]), option[1]];
    if (name === 'encrypt' && aBoolean(value)) parsed.encrypts = value === TRUE;
    else if (name === 'padding' && PADDINGS.includes(nameOf(value))) parsed.padding = nameOf(value);
    else
      throw badArgument(
        argument,
        name === 'encrypt' || name === 'padding' ? `Bad '${name}' option value` : 'Bad tag in option',
      );
  }
  return parsed;
}

function start(node: Node, [name, keyTerm, ivTerm]: Term[], optionTerm: Term, optionArgument: number): CipherState {
  const options = parseOptions(optionTerm, optionArgument);
  const key = iodataArgument(keyTerm, 1, 'Bad key');
  const { mode, keySize, ivSize, blockSize } = cipherArgument(name, 0, 'Unknown cipher');
  if (key.length !== keySize) throw badArgument(1, 'Bad key size');
  if (isAeadMode(mode)) throw badArgument(0, 'Missing arguments for this cipher');
  const iv = ivSize === 0 ? NO_BYTES : iodataArgument(ivTerm, 2, 'Bad iv type');
  if (iv.length !== ivSize) throw badArgument(2, 'Bad iv size');
  return new CipherState(node.history, { mode, blockSize, key, ...options }, iv);
}

const stateOf = (term: Term): CipherState => stateArgument(term, CipherState, 'Bad State');

export const cipherNifs = defineNifs('crypto', {
  'cipher_algorithms/0': bif([], () => atomList(CIPHERS.keys())),
  'cipher_info_nif/1': bif([anyTerm], (name) => {
    const cipher = CIPHERS.get(nameOf(name));
    return cipher === undefined ? badarg() : infoOf(cipher);
  }),
  'ng_crypto_init_nif/4': cryptoNif('api_ng.c', 4, (node, ...terms) =>
    node.makeReference(start(node, terms, terms[3], 3)),
  ),
  'ng_crypto_update_nif/2': cryptoNif('api_ng.c', 2, (_node, state, data) =>
    binaryOf(stateOf(state).update(iodataArgument(data, 1, 'expected binary'))),
  ),
  'ng_crypto_final_nif/1': cryptoNif('api_ng.c', 1, (node, state) => binaryOf(stateOf(state).finish(node))),
  'ng_crypto_get_data_nif/1': cryptoNif('api_ng.c', 1, (_node, state) => stateOf(state).describe()),
  'ng_crypto_one_time_nif/5': cryptoNif('api_ng.c', 5, (node, ...terms) => {
    const state = start(node, terms, terms[4], 4);
    return binaryOf(concatBytes(state.update(iodataArgument(terms[3], 3, 'expected binary')), state.finish(node)));
  }),
});
