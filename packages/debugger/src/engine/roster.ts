import { type History, Versioned } from '@beamscope/vm';

const CHUNK_SIZE = 512;

class Chunk<Item> extends Versioned {
  readonly items: Item[] = [];

  override snapshot(): object {
    return { ...this, items: [...this.items] };
  }
}

/** A long list in the order of arrival. It is copied in pieces, and a walk can end early. */
export class Roster<Item> extends Versioned {
  size = 0;
  private chunks: readonly Chunk<Item>[] = [];

  constructor(history: History) {
    super(history);
  }

  add(item: Item): void {
    this.willChange();
    if (this.size++ % CHUNK_SIZE === 0) this.chunks = [...this.chunks, new Chunk(this.history)];
    const chunk = this.chunks[this.chunks.length - 1];
    chunk.willChange();
    chunk.items.push(item);
  }

  /** Those that pass the test, up to a limit. */
  filter(passes: (item: Item) => boolean, limit = Number.POSITIVE_INFINITY): Item[] {
    const found: Item[] = [];
    for (const { items } of this.chunks) {
      for (const item of items) {
        if (found.length >= limit) return found;
        if (passes(item)) found.push(item);
      }
    }
    return found;
  }

  keepOnly(passes: (item: Item) => boolean): void {
    const kept = this.filter(passes);
    this.willChange();
    this.size = 0;
    this.chunks = [];
    for (const item of kept) this.add(item);
  }
}
