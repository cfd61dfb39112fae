import { Cell, type History } from '@beamscope/vm';

/** The node's source of random bytes: a Weyl sequence through MurmurHash3's finalizer. Not for secrets. */
export function seededBytes(history: History, seed: number): (count: number) => Uint8Array {
  const state = new Cell(history, seed);
  const nextByte = (): number => {
    state.value = (state.value + 0x9e3779b9) | 0;
    const once = Math.imul(state.value ^ (state.value >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return twice >>> 24;
  };
  return (count) => Uint8Array.from({ length: count }, nextByte);
}
