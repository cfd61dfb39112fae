// The natives under OTP's `instrument`. Each answers with a message, and returns how many there will be.
import { Atom, atom, FALSE, isTuple, listOf, Reference, type Term } from '@beamscope/term';
import { anyTerm, bif, defineBifs, processBif } from '../bifs/define.ts';
import { withFlatStack } from '../execution/control.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { BLOCK_TYPES, type BlockType } from '../memory/census.ts';
import type { Process } from '../processes/process.ts';
import { Arena, intervalOf, SMALLEST_FREE_BLOCK } from './carriers.ts';
import { type Allocator, isAllocator } from './flags.ts';
import { chargedCensus } from './system-info.ts';

const PER_PROCESS = 1;
const SYSTEM = atom('system');
const WIDEST_HISTOGRAM = 32;

interface Request {
  readonly allocator: Allocator;
  readonly width: number;
  readonly intervalFor: (size: number) => number;
  readonly flags: number;
}

/** `{Allocator, Scheduler, Width, Start, Flags, Ref}`, without the flags on OTP 25. */
function gather(process: Process, request: Term, describe: (request: Request) => Term[]): Result {
  if (!isTuple(request) || request.length < 5 || request.length > 6) return badarg();
  const [name, instance, width, start] = request;
  const [flags, reference] = request.length === 6 ? request.slice(4) : [0, request[4]];
  if (!(name instanceof Atom && reference instanceof Reference) || (instance !== 0 && instance !== 1)) return badarg();
  if (typeof width !== 'number' || typeof start !== 'number' || typeof flags !== 'number') return badarg();
  if (width < 1 || width > WIDEST_HISTOGRAM || start < 1) return badarg();
  const allocator = name.name;
  if (!isAllocator(allocator)) return allocator === 'sys_alloc' || allocator === 'test_alloc' ? 0 : badarg();
  // All blocks are in the global instance.
  if (instance !== 0 || !process.node.allocators.settings[allocator].e) return 0;
  return withFlatStack(() => {
    const intervalFor = (size: number): number =>
      process.node.release.doublesIntervalWidths
        ? intervalOf(size + start, 2 * start, width)
        : intervalOf(size, start, width);
    process.deliver([reference, ...describe({ allocator, width, intervalFor, flags })]);
    return 1;
  });
}

const hasBlocks = (allocator: Allocator): boolean => (Object.values(BLOCK_TYPES) as string[]).includes(allocator);

function histograms({ node }: Process, { allocator, width, intervalFor, flags }: Request): Term[] {
  const byOrigin = new Map<Term, Map<BlockType, number[]>>();
  if (node.allocators.settings[allocator].atags)
    chargedCensus(node, (type, bytes, count, owner) => {
      if (BLOCK_TYPES[type] !== allocator) return;
      const origin = flags & PER_PROCESS && owner ? owner.pid : SYSTEM;
      const byType = byOrigin.get(origin) ?? new Map<BlockType, number[]>();
      const histogram = byType.get(type) ?? new Array<number>(width).fill(0);
      histogram[intervalFor(bytes)] += count;
      byOrigin.set(origin, byType.set(type, histogram));
    });
  const tags = [...byOrigin].flatMap(([origin, byType]) =>
    [...byType].map(([type, histogram]) => [origin, node.atoms.add(atom(type)), histogram]),
  );
  return [0, listOf(tags)];
}

function carriers({ node }: Process, { allocator, width, intervalFor }: Request): Term[] {
  const arena = new Arena(node.allocators.settings[allocator]);
  if (hasBlocks(allocator))
    chargedCensus(node, (type, bytes, count) => BLOCK_TYPES[type] === allocator && arena.place(bytes, count));
  const name = atom(allocator);
  const described = arena.carriers.map(({ kind, size, blockCount, blockBytes, free }) => {
    const histogram = new Array<number>(width).fill(0);
    if (free >= SMALLEST_FREE_BLOCK) histogram[intervalFor(free)]++;
    const blocks = blockCount === 0 ? [] : [[name, blockCount, kind === 'singleblock' ? size : blockBytes]];
    return [name, FALSE, size, 0, listOf(blocks), histogram];
  });
  return [listOf(described)];
}

export const instrumentBifs = defineBifs('erts_internal', {
  // It counts the one thread that answers, and one that does not.
  'no_aux_work_threads/0': bif([], () => 2),
  'gather_alloc_histograms/1': processBif([anyTerm], (process, request) =>
    gather(process, request, (asked) => histograms(process, asked)),
  ),
  'gather_carrier_info/1': processBif([anyTerm], (process, request) =>
    gather(process, request, (asked) => carriers(process, asked)),
  ),
});
