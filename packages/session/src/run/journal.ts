import { Versioned } from '@beamscope/vm';
import { HASH_START, hashNumber, hashText } from '../hash.ts';
import type { JournalEntry, TimedCommand } from '../link/format.ts';
import type { Input } from './run.ts';

/** A point in a run: between two slices, or at a probe within one. Each count only rises. */
export interface Moment {
  /** The time slices that have ended. */
  readonly slices: number;
  readonly probes: number;
  /** The entries of the journal that have been applied. */
  readonly entries: number;
}

export const compareMoments = (left: Moment, right: Moment): number =>
  left.slices - right.slices || left.probes - right.probes || left.entries - right.entries;

export interface Entry {
  readonly at: Moment;
  /** Milliseconds by which the clock jumped. */
  readonly jump: number;
  /** `time` is in milliseconds on the node's clock, and `digest` is from before the input took effect. */
  readonly given?: { readonly input: Input; readonly time: number; readonly digest: number };
}

/** The inputs of a run with their moments, and a running digest of what came of them. */
export class Journal extends Versioned {
  /** How often the node has been given a time slice. */
  slices = 0;
  entryCount = 0;
  digest = HASH_START;
  /** Checkpoints share it. So in the past it still holds the future, until something else is recorded there. */
  private readonly tape: Entry[] = [];

  get next(): Entry | undefined {
    return this.tape[this.entryCount];
  }

  countSlice(): void {
    this.willChange();
    this.slices++;
  }

  note(event: number | string): void {
    this.willChange();
    this.digest = typeof event === 'number' ? hashNumber(this.digest, event) : hashText(this.digest, event);
  }

  record(entry: Entry): void {
    this.dropFuture();
    this.tape.push(entry);
    this.passEntry();
  }

  passEntry(): void {
    this.willChange();
    this.entryCount++;
  }

  dropFuture(): void {
    this.tape.length = this.entryCount;
  }

  commands(): TimedCommand[] {
    return this.past().flatMap(({ given }) => (given ? [{ time: given.time, command: given.input.command }] : []));
  }

  /** As a link has them, with a last entry for the present. */
  entries(): JournalEntry[] {
    let slicesBefore = 0;
    const entries = this.past().map(({ at, jump, given }): JournalEntry => {
      const slices = at.slices - slicesBefore;
      slicesBefore = at.slices;
      const probe = given?.input.command.kind === 'stopHere' ? at.probes : undefined;
      return { slices, probe, jump, digest: given?.digest };
    });
    return [...entries, { slices: this.slices - slicesBefore, jump: 0, digest: this.digest }];
  }

  private past(): Entry[] {
    return this.tape.slice(0, this.entryCount);
  }
}
