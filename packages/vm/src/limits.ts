/** Where a runaway program is stopped, before the tab or Node.js runs out of memory. */
export const LIMITS = {
  /** One bitstring. Its size in bits must fit in 31. */
  bitstringBytes: 2 ** 28 - 1,
  /** The slots of one process's stack: a frame takes one, and one for each live variable. */
  stackSlots: 2 ** 25,
  /** In one mailbox. */
  messages: 2 ** 24,
  /** Those that programs make, beyond the ones in their code. */
  atoms: 1_048_576,
} as const;
