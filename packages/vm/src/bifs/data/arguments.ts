import { Float, type Term } from '@beamscope/term';

export const aFloat = (term: Term): term is Float => term instanceof Float;

export const anIntegerIn =
  (low: number, high: number) =>
  (term: Term): term is number =>
    typeof term === 'number' && term >= low && term <= high;

export const anUnsigned32 = anIntegerIn(0, 2 ** 32 - 1);
