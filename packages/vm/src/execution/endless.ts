// Only code that lies can loop without using reductions.
import { damaged } from '@beamscope/beam';
import { LIMITS } from '../limits.ts';

/** Sound code loops without a call only to look through a mailbox. */
export const MOST_TURNS = 2 * LIMITS.messages;

/** Sound code unwinds at most once for each call and each return. */
export const MOST_UNWINDINGS = LIMITS.stackSlots;

export function failEndless(): never {
  throw damaged('its code loops for ever without a call');
}
