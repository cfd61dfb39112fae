import { atom, type Bitstring, listOf, type Reference, type Term, TRUE } from '@beamscope/term';
import type { LoadedModule } from '../../code/loaded-module.ts';
import { tableWords } from '../../ets/info-bifs.ts';
import { withFlatStack } from '../../execution/control.ts';
import type { Result } from '../../execution/machine.ts';
import type { Node } from '../../node.ts';
import { offHeapBinaries } from '../../processes/memory.ts';
import type { Process } from '../../processes/process.ts';
import { bif, defineBifs } from '../define.ts';
import { processBytes } from '../processes/process-info.ts';

// `erlang:memory/0,1` adds up what these report. The figures are of what is held, in the sizes of a 64-bit ERTS.

export const ALLOCATORS = ['temp', 'sl', 'std', 'll', 'eheap', 'ets', 'fix', 'literal', 'binary', 'driver'].map(
  (name) => atom(`${name}_alloc`),
);

/** An atom's entry in the table, and a name of ordinary length. */
const ATOM_BYTES = 48;

const sumOf = <Item>(items: Iterable<Item>, sizeOf: (item: Item) => number): number =>
  [...items].reduce((sum, item) => sum + sizeOf(item), 0);

export const moduleBytes = ({ file }: LoadedModule): number =>
  sumOf(['Code', 'StrT', 'LitT'], (name) => file.chunks.get(name)?.length ?? 0);

export const codeBytes = ({ code }: Node): number => sumOf(code.all(), moduleBytes);

export function allocatedAreas(node: Node): Term {
  const atoms = node.atoms.count * ATOM_BYTES;
  return listOf([
    [atom('atom_space'), atoms, atoms],
    [atom('loaded_code'), codeBytes(node)],
  ]);
}

/** Answers as the allocators' threads do, with a message. */
export const reportAllocators = (process: Process, request: Reference): Result =>
  withFlatStack(() => {
    const { node } = process;
    const processes = node.processes.all();
    const sizes = {
      eheap_alloc: sumOf(processes, processBytes),
      ets_alloc: 8 * sumOf(node.tables.all(), tableWords),
      binary_alloc: sumOf(new Set<Bitstring>(processes.flatMap(offHeapBinaries)), ({ bitSize }) =>
        Math.ceil(bitSize / 8),
      ),
      ll_alloc: codeBytes(node) + node.atoms.count * ATOM_BYTES,
    };
    const blocksOf = (name: string, size: number): Term =>
      listOf([[atom('blocks'), listOf([[atom(name), listOf([[atom('size'), size]])]])]]);
    process.deliver([
      request,
      1,
      listOf(
        Object.entries(sizes).map(([name, size]) => [atom(name), 0, listOf([[atom('mbcs'), blocksOf(name, size)]])]),
      ),
    ]);
    return TRUE;
  });

export const memoryBifs = defineBifs('erts_internal', {
  // It counts the one thread that answers, and one that does not.
  'no_aux_work_threads/0': bif([], () => 2),
});
