// The figures of `erlang:system_info({allocator, _})`, for the BIF and for crash dumps.
import { type History, Versioned } from '../state/history.ts';
import type { Arena, Carrier } from './carriers.ts';
import type { AllocatorSettings } from './flags.ts';

export interface Usage {
  readonly blockCount: number;
  readonly blockBytes: number;
  readonly carrierCount: number;
  readonly carrierBytes: number;
  readonly segmentCount: number;
  readonly segmentBytes: number;
}

export const CARRIER_GROUPS = ['mbcs', 'sbcs'] as const;

export function usageOf({ carriers }: Arena, group: (typeof CARRIER_GROUPS)[number]): Usage {
  const members = carriers.filter(({ kind }) => (kind === 'singleblock') === (group === 'sbcs'));
  const sum = (of: (carrier: Carrier) => number): number => members.reduce((total, each) => total + of(each), 0);
  return {
    blockCount: sum(({ blockCount }) => blockCount),
    blockBytes: sum(({ blockBytes }) => blockBytes),
    carrierCount: members.length,
    carrierBytes: sum(({ size }) => size),
    segmentCount: sum(({ isSegment }) => Number(isSegment)),
    segmentBytes: sum(({ isSegment, size }) => (isSegment ? size : 0)),
  };
}

/** The allocators' flags, and the highest figures that programs have been given. */
export class Allocators extends Versioned {
  private peaks: Readonly<Record<string, number>> = {};

  constructor(
    history: History,
    readonly settings: AllocatorSettings,
  ) {
    super(history);
  }

  /** The figure now, its highest since the last call, and its highest ever. Only what a call finds is known. */
  withPeaks(name: string, figure: number): [now: number, sinceLast: number, ever: number] {
    if (figure > (this.peaks[name] ?? 0)) {
      this.willChange();
      this.peaks = { ...this.peaks, [name]: figure };
    }
    return [figure, figure, this.peaks[name] ?? 0];
  }
}
