import { listOf, type Term } from '@beamscope/term';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { isSensitive } from './tracee.ts';

/** The last remote calls, sends, receives and timeouts of a process with the flag `save_calls`, in a ring. */
export class SavedCalls extends Versioned {
  private readonly ring: Term[] = [];
  private added = 0;

  constructor(
    private readonly process: Process,
    private readonly size: number,
  ) {
    super(process.history);
  }

  add(entry: Term): void {
    if (isSensitive(this.process)) return;
    this.willChange();
    this.ring[this.added++ % this.size] = entry;
  }

  /** The oldest first. */
  list(): Term {
    const oldest = this.added % this.size;
    return listOf([...this.ring.slice(oldest), ...this.ring.slice(0, oldest)]);
  }

  override snapshot(): object {
    return { ...this, ring: this.ring.slice() };
  }
}
