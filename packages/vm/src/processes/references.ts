import type { Origin, Reference } from '@beamscope/term';

/** As in ERTS, the first word of a reference holds 18 bits. */
const FIRST_WORD_RANGE = 2 ** 18;

/** `owner` is 0, or for an alias one more than the number of its process, which a send needs to find. */
export const referenceWords = (unique: number, owner: number): number[] => [
  unique % FIRST_WORD_RANGE,
  Math.floor(unique / FIRST_WORD_RANGE),
  owner,
];

/** The unique number that a reference of this node was made from, and -1 for any other reference. */
export const referenceKey = ({ origin, words }: Reference, local: Origin): number =>
  origin === local && words.length === 3 ? words[0] + words[1] * FIRST_WORD_RANGE : -1;

/** The number of the process that may have this reference as an alias. */
export const aliasOwner = ({ words }: Reference): number => words[2] - 1;
