import { Versioned } from './state/history.ts';

/** What a node counts, and the last readings of the BIFs that answer "since the last call". */
export class Counters extends Versioned {
  lastUnique = 0;
  /** In microseconds: `erlang:now/0` never repeats itself. */
  lastNow = 0;
  /** Those that were asked for. The engine's own are not seen. */
  collections = 0;
  readonly lastStatistics = new Map<string, number>();

  noteCollection(): void {
    this.willChange();
    this.collections++;
  }

  override snapshot(): object {
    return { ...this, lastStatistics: new Map(this.lastStatistics) };
  }
}
