import { Versioned } from '@beamscope/vm';
import { HASH_START, hashNumber, hashText } from '../hash.ts';
import type { JournalEntry, TimedCommand } from '../link/format.ts';

/** A list that shares its past, so that a checkpoint of it costs nothing. */
interface Chain<Item> {
  readonly item: Item;
  readonly before: Chain<Item> | undefined;
}

function itemsOf<Item>(chain: Chain<Item> | undefined): Item[] {
  const items: Item[] = [];
  for (let link = chain; link !== undefined; link = link.before) items.push(link.item);
  return items.reverse();
}

/** The inputs of a run with their moments, and a running digest of what came of them. */
export class Journal extends Versioned {
  /** The present moment: how often the node has been given a time slice. */
  slices = 0;
  digest = HASH_START;
  private slicesAtLastEntry = 0;
  private entryChain: Chain<JournalEntry> | undefined = undefined;
  private commandChain: Chain<TimedCommand> | undefined = undefined;

  countSlice(): void {
    this.willChange();
    this.slices++;
  }

  note(event: number | string): void {
    this.willChange();
    this.digest = typeof event === 'number' ? hashNumber(this.digest, event) : hashText(this.digest, event);
  }

  recordJump(jump: number): void {
    this.record({ slices: this.slices - this.slicesAtLastEntry, jump });
  }

  /** `digest` is the one from before the command took effect. */
  recordCommand(jump: number, digest: number, command: TimedCommand): void {
    this.record({ slices: this.slices - this.slicesAtLastEntry, jump, digest });
    this.commandChain = { item: command, before: this.commandChain };
  }

  commands(): TimedCommand[] {
    return itemsOf(this.commandChain);
  }

  /** With a last entry for the present. */
  entries(): JournalEntry[] {
    return [
      ...itemsOf(this.entryChain),
      { slices: this.slices - this.slicesAtLastEntry, jump: 0, digest: this.digest },
    ];
  }

  private record(entry: JournalEntry): void {
    this.willChange();
    this.entryChain = { item: entry, before: this.entryChain };
    this.slicesAtLastEntry = this.slices;
  }
}
