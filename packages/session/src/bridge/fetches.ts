import { Cell } from '@beamscope/vm';
import type { InputFile } from '../api.ts';
import type { Run } from '../run/run.ts';

/** The files of a module, or why there are none. */
export type Fetched = readonly InputFile[] | string;

/** Who waits for a module from another node. Only the count of requests is state of the run. */
export class Fetches {
  private readonly count: Cell<number>;
  private readonly listeners = new Map<number, (outcome: Fetched) => void>();

  constructor(private readonly run: Run) {
    this.count = new Cell(run.history, 0);
  }

  awaitNext(listener: (outcome: Fetched) => void): void {
    this.listeners.set(this.count.value, listener);
  }

  /** Gives the number of the request. */
  begin(): number {
    return this.count.value++;
  }

  answer(request: number, outcome: Fetched): void {
    if (!this.run.isFirstTime) return;
    this.listeners.get(request)?.(outcome);
    this.listeners.delete(request);
  }

  abandon(why: string): void {
    for (const listener of this.listeners.values()) listener(why);
    this.listeners.clear();
  }
}
