import { type Bitstring, binaryOf, bytesOf, Cons, elementsOf, type List, NIL, type Term } from '@beamscope/term';
import { poly1305 } from '@noble/ciphers/_poly1305.js';
import { cmac } from '@noble/ciphers/aes.js';
import { hmac } from '@noble/hashes/hmac.js';
import { bif, defineNifs } from '../bifs/define.ts';
import { Cell } from '../state/containers.ts';
import { cipherArgument } from './algorithms.ts';
import {
  atomList,
  badArgument,
  cryptoNif,
  failure,
  iodataArgument,
  nameOf,
  stateArgument,
  unsupported,
} from './define.ts';
import { hashArgument } from './hashes.ts';

interface RunningMac {
  update(bytes: Uint8Array): RunningMac;
  digest(): Uint8Array;
}

const POLY1305_KEY_SIZE = 32;

/** Checks the arguments that choose a MAC. */
function startMac(type: Term, subtype: Term, keyTerm: Term): RunningMac {
  const key = iodataArgument(keyTerm, 2, 'Bad key');
  switch (nameOf(type)) {
    case 'hmac':
      return hmac.create(hashArgument(subtype, 1, 'Bad digest algorithm for HMAC'), key);
    case 'cmac': {
      const cipher = cipherArgument(subtype, 1, 'Unknown cipher');
      if (key.length !== cipher.keySize) throw badArgument(2, 'Bad key size');
      if (cipher.mode !== 'cbc') throw unsupported(1, `CMAC with ${nameOf(subtype)}`);
      return cmac.create(key);
    }
    case 'poly1305':
      if (key.length !== POLY1305_KEY_SIZE) throw badArgument(2, 'Bad key length');
      return poly1305.create(key);
    default:
      throw badArgument(0, 'Unknown mac algorithm');
  }
}

/** Keeps its input, latest first, and not the library's state, which a checkpoint could not copy. */
class MacState {
  constructor(
    readonly choice: readonly [type: Term, subtype: Term, key: Term],
    /** `undefined` once the MAC has been taken. */
    readonly input: Cell<List | undefined>,
  ) {}
}

export const macNifs = defineNifs('crypto', {
  'mac_algorithms/0': bif([], () => atomList(['cmac', 'hmac', 'poly1305'])),
  'mac_nif/4': cryptoNif('mac.c', 4, (_node, type, subtype, key, data) => {
    const bytes = iodataArgument(data, 3, 'Bad text');
    return binaryOf(startMac(type, subtype, key).update(bytes).digest());
  }),
  'mac_init_nif/3': cryptoNif('mac.c', 3, (node, type, subtype, key) => {
    startMac(type, subtype, key);
    return node.makeReference(new MacState([type, subtype, key], new Cell<List | undefined>(node.history, NIL)));
  }),
  'mac_update_nif/2': cryptoNif('mac.c', 2, (_node, state, data) => {
    const { input } = stateArgument(state, MacState, 'Bad ref');
    const bytes = iodataArgument(data, 1, 'Bad text');
    if (input.value === undefined) throw failure('MAC update');
    input.value = new Cons(binaryOf(bytes), input.value);
    return state;
  }),
  'mac_final_nif/1': cryptoNif('mac.c', 1, (_node, state) => {
    const { choice, input } = stateArgument(state, MacState, 'Bad ref');
    if (input.value === undefined) throw failure('Signing');
    const parts = elementsOf(input.value) as Bitstring[];
    input.value = undefined;
    return binaryOf(parts.reduceRight((mac, part) => mac.update(bytesOf(part)), startMac(...choice)).digest());
  }),
});
