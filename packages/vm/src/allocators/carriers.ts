// A model. It places the blocks that a node holds now, in one go, so its carriers have no holes from freed ones.
import { BLOCK_TYPES, type BlockVisitor } from '../memory/census.ts';
import { ALLOCATORS, type Allocator, type AllocatorOptions, type AllocatorSettings } from './flags.ts';

export interface Carrier {
  readonly kind: 'main' | 'multiblock' | 'singleblock';
  /** Whether it would come from `mseg_alloc`, as opposed to `sys_alloc`. */
  readonly isSegment: boolean;
  readonly size: number;
  blockCount: number;
  blockBytes: number;
  /** The one free block, at its end. */
  free: number;
}

const PAGE = 4096;
const CARRIER_HEADER = 256;
/** A smaller rest is no block. */
export const SMALLEST_FREE_BLOCK = 32;
/** Multiblock carriers are aligned to this, and so are none smaller. */
const SMALLEST_SEGMENT = 2 ** 18;
export const SYS_ALLOC_CARRIER_SIZE = 2 ** 20;

const roundUp = (size: number, unit: number): number => Math.ceil(size / unit) * unit;

/** One allocator's carriers. */
export class Arena {
  readonly carriers: Carrier[] = [];
  /** The multiblock carriers that have room, oldest and so lowest first. */
  private open: Carrier[] = [];
  private segmentCounts = { multiblock: 0, singleblock: 0 };

  constructor(readonly options: Readonly<AllocatorOptions>) {
    if (options.mmbcs > 0) this.addMultiblock('main', false, Math.max(options.mmbcs, PAGE));
  }

  place(bytes: number, count: number): void {
    for (let left = count; left > 0; left--) {
      if (bytes > this.options.sbct) {
        this.addSingleblock(bytes);
        continue;
      }
      const carrier = this.findRoom(bytes) ?? this.grow(bytes);
      carrier.blockCount++;
      carrier.blockBytes += bytes;
      carrier.free -= bytes;
      if (carrier.free < SMALLEST_FREE_BLOCK) this.open = this.open.filter((other) => other !== carrier);
    }
  }

  /** With one free block in each carrier, the strategies that start with `ao` or `age` differ only from `aobf`. */
  private findRoom(bytes: number): Carrier | undefined {
    const { open, options } = this;
    if (options.as === 'af') return open.length > 0 && open[open.length - 1].free >= bytes ? open.at(-1) : undefined;
    const takesBest = options.as === 'bf' || options.as === 'aobf' || options.as === 'gf';
    let best: Carrier | undefined;
    for (const carrier of open) {
      if (carrier.free < bytes) continue;
      if (!takesBest) return carrier;
      if (best === undefined || carrier.free < best.free) best = carrier;
    }
    return best;
  }

  private grow(bytes: number): Carrier {
    const { smbcs, lmbcs, mbcgs, mmmbc } = this.options;
    const needed = bytes + CARRIER_HEADER;
    const stage = this.segmentCounts.multiblock;
    if (stage >= mmmbc) return this.addMultiblock('multiblock', false, roundUp(needed, SYS_ALLOC_CARRIER_SIZE));
    this.segmentCounts.multiblock++;
    const wanted = Math.max(smbcs + (Math.min(stage, mbcgs) * (lmbcs - smbcs)) / mbcgs, needed);
    // `mseg_alloc` makes them in powers of two.
    let size = SMALLEST_SEGMENT;
    while (size < wanted) size *= 2;
    return this.addMultiblock('multiblock', true, size);
  }

  private addMultiblock(kind: Carrier['kind'], isSegment: boolean, size: number): Carrier {
    const carrier = { kind, isSegment, size, blockCount: 0, blockBytes: 0, free: size - CARRIER_HEADER };
    this.carriers.push(carrier);
    this.open.push(carrier);
    return carrier;
  }

  private addSingleblock(bytes: number): void {
    const isSegment = this.segmentCounts.singleblock++ < this.options.mmsbc;
    const size = roundUp(bytes + CARRIER_HEADER, isSegment ? PAGE : SYS_ALLOC_CARRIER_SIZE);
    this.carriers.push({ kind: 'singleblock', isSegment, size, blockCount: 1, blockBytes: bytes, free: 0 });
  }
}

/** The arenas of the allocators that are enabled, which a census fills through `place`. */
export class Placement {
  readonly arenas = new Map<Allocator, Arena>();

  constructor(settings: AllocatorSettings) {
    for (const name of ALLOCATORS) if (settings[name].e) this.arenas.set(name, new Arena(settings[name]));
  }

  readonly place: BlockVisitor = (type, bytes, count) => this.arenas.get(BLOCK_TYPES[type])?.place(bytes, count);
}

/** Where a size falls in a histogram whose first interval ends at `start`, and each later one at twice the last. */
export function intervalOf(size: number, start: number, width: number): number {
  let interval = 0;
  for (let bound = start; size >= bound && interval < width - 1; bound *= 2) interval++;
  return interval;
}
