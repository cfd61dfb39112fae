/** Where a runaway program is stopped, before the tab or Node.js runs out of memory. */
export const LIMITS = {
  /** All that a node's processes, tables and timers hold, in the bytes of `memory/sizes.ts`. A host may choose another. */
  memoryBytes: 2 ** 30,
  /** The files of a virtual disk. */
  diskBytes: 2 ** 30,
  /** One bitstring. Its size in bits must fit in 31. */
  bitstringBytes: 2 ** 28 - 1,
  /** The slots of one process's stack: a frame takes one, and one for each live variable. */
  stackSlots: 2 ** 25,
  /** In one mailbox. */
  messages: 2 ** 24,
  /** Those that programs make, beyond the ones in their code. */
  atoms: 1_048_576,
} as const;
