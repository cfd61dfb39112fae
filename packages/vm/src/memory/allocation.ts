// Whatever makes a large term in one step charges reductions for it, which brings the next weighing nearer.
import { allocateBits, type Bitstring } from '@beamscope/term';
import { chargeReductions, machine } from '../execution/machine.ts';
import { BYTES } from './sizes.ts';

const BYTES_PER_REDUCTION = 256;
const CELLS_PER_REDUCTION = 16;

export function chargeForBytes(count: number): void {
  if (count >= BYTES_PER_REDUCTION) chargeReductions(count / BYTES_PER_REDUCTION);
}

export function chargeForCells(count: number): void {
  if (count >= CELLS_PER_REDUCTION) chargeReductions(count / CELLS_PER_REDUCTION);
}

export const chargeForSlots = (count: number): void => chargeForBytes(count * BYTES.slot);

/** The most cells that one BIF may build. A longer list would pass the memory limit by itself. */
export const mostCells = (): number => machine.process.node.memory.limit / BYTES.cell;

export function allocateChargedBits(bitSize: number): Bitstring {
  chargeForBytes(bitSize >>> 3);
  return allocateBits(bitSize);
}
