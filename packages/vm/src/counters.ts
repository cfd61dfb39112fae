import { Versioned } from './state/history.ts';

/** What a node counts, and the last readings of the BIFs that answer "since the last call". */
export class Counters extends Versioned {
  lastUnique = 0;
  /** In microseconds: `erlang:now/0` never repeats itself. */
  lastNow = 0;
  readonly lastStatistics = new Map<string, number>();

  override snapshot(): object {
    return { ...this, lastStatistics: new Map(this.lastStatistics) };
  }
}
