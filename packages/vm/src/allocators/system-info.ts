// The items of `erlang:system_info/1` about allocators, from which `erlang:memory/0,1` adds up its figures too.
import {
  Atom,
  atom,
  booleanAtom,
  charlistOf,
  elementsOf,
  FALSE,
  listOf,
  NIL,
  Reference,
  type Term,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import { withFlatStack } from '../execution/control.ts';
import { badarg } from '../execution/errors.ts';
import { chargeReductions, type Result } from '../execution/machine.ts';
import { atomBytes, BLOCK_TYPES, type BlockType, type BlockVisitor, Census, codeBytes } from '../memory/census.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { type Arena, Placement, SYS_ALLOC_CARRIER_SIZE } from './carriers.ts';
import { ALLOCATORS, type Allocator, type AllocatorOptions, isAllocator, UNLIMITED } from './flags.ts';
import { CARRIER_GROUPS, usageOf } from './statistics.ts';

const LARGEST_WORD = 2n ** 64n - 1n;
const BYTES_PER_REDUCTION = 4096;

/** A list of tuples that each start with a name. */
const rows = (fields: Readonly<Record<string, readonly Term[]>>): Term =>
  listOf(Object.entries(fields).map(([name, values]) => [atom(name), ...values]));

function optionsTerm(options: Partial<AllocatorOptions> | Record<string, number | boolean | string>): Term {
  const termOf = (value: number | boolean | string): Term => {
    if (typeof value === 'number') return value === UNLIMITED ? LARGEST_WORD : value;
    return typeof value === 'string' ? atom(value) : booleanAtom(value);
  };
  return listOf(Object.entries(options).map(([name, value]) => [atom(name), termOf(value)]));
}

const OTHER_OPTIONS = {
  sys_alloc: { e: true, m: 'libc' },
  mseg_alloc: { amcbf: 4_194_304, rmcbf: 20, mcs: 10 },
  alloc_util: { mmc: UNLIMITED, ycs: SYS_ALLOC_CARRIER_SIZE, sac: true },
  erts_mmap: { scs: 0 },
};

/** For a BIF. A program that asks again and again must not keep the others waiting. */
export function chargedCensus(node: Node, visit?: BlockVisitor): Census {
  const census = new Census(node, visit);
  chargeReductions(census.totals().total / BYTES_PER_REDUCTION);
  return census;
}

export function allocatedAreas(node: Node): Term {
  return rows({ atom_space: [atomBytes(node), atomBytes(node)], loaded_code: [codeBytes(node)] });
}

export function allocatorSummary({ allocators: { settings } }: Node): Term {
  const features = ['sys_alloc', ...ALLOCATORS.filter((name) => settings[name].e), 'mseg_alloc'];
  const { sys_alloc, ...others } = OTHER_OPTIONS;
  const own = Object.fromEntries(ALLOCATORS.map((name) => [name, settings[name].e ? settings[name] : { e: false }]));
  const all = Object.entries({ sys_alloc, ...own, ...others }).map(([name, each]) => [atom(name), optionsTerm(each)]);
  return [UNDEFINED, NIL, listOf(features.map(atom)), listOf(all)];
}

/** It answers as ERTS's threads do, with a message. */
function answer(process: Process, request: Term, names: Term, describe: (names: string[]) => Term[]): Result {
  const asked = (elementsOf(names) ?? []).map((name) => (name instanceof Atom ? name.name : ''));
  const isKnown = (name: string) => isAllocator(name) || name === 'test_alloc' || Object.hasOwn(OTHER_OPTIONS, name);
  if (!(request instanceof Reference) || asked.length === 0 || !asked.every(isKnown)) return badarg();
  return withFlatStack(() => {
    process.deliver([request, 1, listOf(describe(asked))]);
    return TRUE;
  });
}

/** Only the sizes of the blocks, which need no carriers. */
export const reportMemory = (process: Process, request: Term, names: Term): Result =>
  answer(process, request, names, (asked) => {
    const { node } = process;
    const census = chargedCensus(node);
    const types = Object.keys(BLOCK_TYPES) as BlockType[];
    return asked.filter(isAllocator).map((name) => {
      if (!node.allocators.settings[name].e) return [atom(name), FALSE];
      const size = types.reduce((sum, type) => sum + (BLOCK_TYPES[type] === name ? census.bytesByType[type] : 0), 0);
      const blocks = rows({ blocks: [rows({ [name]: [rows({ size: [size] })] })] });
      return [atom(name), 0, rows({ ...(name === 'fix_alloc' && fixTypes(census)), mbcs: [blocks] })];
    });
  });

function fixTypes({ bytesByType }: Census): Record<string, Term[]> {
  const types = (Object.keys(BLOCK_TYPES) as BlockType[]).filter((type) => BLOCK_TYPES[type] === 'fix_alloc');
  return { fix_types: [listOf(types.map((type) => [atom(type), bytesByType[type], bytesByType[type]]))] };
}

export const reportAllocators = (process: Process, request: Term, names: Term, onlySizes: boolean): Result =>
  answer(process, request, names, (asked) => {
    const report = new Report(process.node, onlySizes);
    return asked.map((name) => report.about(name));
  });

class Report {
  private readonly placement: Placement;
  private readonly census: Census;

  constructor(
    private readonly node: Node,
    private readonly onlySizes: boolean,
  ) {
    this.placement = new Placement(node.allocators.settings);
    this.census = chargedCensus(node, this.placement.place);
  }

  about(name: string): Term {
    if (isAllocator(name) || name === 'test_alloc')
      return this.placement.arenas.has(name as Allocator)
        ? [atom(name), 0, this.instance(name as Allocator)]
        : [atom(name), FALSE];
    if (name === 'mseg_alloc') return [atom(name), 0, this.segments()];
    const options = this.onlySizes ? NIL : optionsTerm(OTHER_OPTIONS[name as keyof typeof OTHER_OPTIONS]);
    const info = name === 'alloc_util' || this.onlySizes ? options : rows({ options: [options] });
    return [atom(name), name === 'erts_mmap' ? atom('default_mmap') : 0, info];
  }

  private instance(name: Allocator): Term {
    const { allocators } = this.node;
    const arena = this.placement.arenas.get(name) as Arena;
    const usages = CARRIER_GROUPS.map((group) => usageOf(arena, group));
    const [mbcs, sbcs] = usages.map((usage, at) => {
      const peaks = (figure: keyof typeof usage) => allocators.withPeaks(`${name} ${at} ${figure}`, usage[figure]);
      const [count, size] = [peaks('blockCount'), peaks('blockBytes')];
      const [carriers, carriers_size] = [peaks('carrierCount'), peaks('carrierBytes')];
      const blocks = [
        size[2] === 0 && at > 0 ? NIL : rows({ [name]: [rows(this.onlySizes ? { size } : { count, size })] }),
      ];
      if (this.onlySizes) return [rows({ blocks, carriers_size })];
      return [
        rows({
          blocks,
          carriers,
          mseg_alloc_carriers: [usage.segmentCount],
          sys_alloc_carriers: [usage.carrierCount - usage.segmentCount],
          carriers_size,
          mseg_alloc_carriers_size: [usage.segmentBytes],
          sys_alloc_carriers_size: [usage.carrierBytes - usage.segmentBytes],
        }),
      ];
    });
    const fixed = name === 'fix_alloc' && fixTypes(this.census);
    if (this.onlySizes) return rows({ ...fixed, mbcs, sbcs });
    const sum = (figure: keyof (typeof usages)[number]) => usages[0][figure] + usages[1][figure];
    const prefix = name.slice(0, -'_alloc'.length);
    // In the model each block and carrier was allocated once, and none has been freed.
    const calls = rows({
      [name]: [0, sum('blockCount')],
      [`${prefix}_free`]: [0, 0],
      [`${prefix}_realloc`]: [0, 0],
      mseg_alloc: [0, sum('segmentCount')],
      mseg_dealloc: [0, 0],
      mseg_realloc: [0, 0],
      sys_alloc: [0, sum('carrierCount') - sum('segmentCount')],
      sys_free: [0, 0],
      sys_realloc: [0, 0],
    });
    const versions = [charlistOf('0.9'), charlistOf('3.0')];
    return rows({ versions, options: [optionsTerm(arena.options)], ...fixed, mbcs, sbcs, calls: [calls] });
  }

  private segments(): Term {
    const { allocators } = this.node;
    const segments = [...this.placement.arenas.values()]
      .flatMap(({ carriers }) => carriers)
      .filter(({ isSegment }) => isSegment);
    const counts = allocators.withPeaks('segments', segments.length);
    const bytes = segments.reduce((sum, { size }) => sum + size, 0);
    const segments_size = allocators.withPeaks('segment bytes', bytes);
    if (this.onlySizes) return rows({ segments_size });
    const status = { cached_segments: [0], cache_hits: [0], segments: counts, segments_watermark: [counts[2]] };
    const memkind = rows({
      name: [charlistOf('all memory')],
      status: [rows({ ...status, segments_size })],
      calls: [rows({ mseg_alloc: [0, segments.length], mseg_dealloc: [0, 0], mseg_realloc: [0, 0] })],
    });
    return rows({ version: [charlistOf('0.9')], options: [optionsTerm(OTHER_OPTIONS.mseg_alloc)], memkind: [memkind] });
  }
}
