import { type Clock, type History, NANOSECONDS_PER_REDUCTION, Versioned } from '@beamscope/vm';
import type { World } from '../link/format.ts';

export const MILLISECOND = 1e6;

/** Time that depends on the run alone: it advances with reductions, and by jumps. */
export class VirtualClock extends Versioned implements Clock {
  readonly startedAt: number;
  private held = false;
  /** The time, and the node's reductions, when the clock last jumped or was held or let go. */
  private baseTime = 0;
  private baseReductions = 0;

  constructor(
    history: History,
    private readonly world: Pick<World, 'startedAt' | 'utcOffset'>,
    private readonly reductions: () => number,
  ) {
    super(history);
    this.startedAt = world.startedAt;
  }

  get isHeld(): boolean {
    return this.held;
  }

  now(): number {
    return this.held
      ? this.baseTime
      : this.baseTime + (this.reductions() - this.baseReductions) * NANOSECONDS_PER_REDUCTION;
  }

  utcOffset(): number {
    return this.world.utcOffset;
  }

  hold(held: boolean): void {
    if (held === this.held) return;
    this.jumpTo(this.now());
    this.held = held;
  }

  /** Never goes back. */
  jumpTo(time: number): void {
    this.willChange();
    this.baseTime = Math.max(time, this.now());
    this.baseReductions = this.reductions();
  }
}
