import type { Problem } from '../api.ts';

/** Why a command was not applied. */
export type Refusal =
  | { readonly kind: 'refused'; readonly problem: Problem }
  /** Its process or shell is gone, or is in no state to take it. */
  | { readonly kind: 'notApplicable' };

export const NOT_APPLICABLE: Refusal = { kind: 'notApplicable' };
