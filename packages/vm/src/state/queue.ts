import { Versioned } from './history.ts';

/** First in, first out. It is copied whole, so it suits what is soon taken out again. */
export class Queue<Item> extends Versioned {
  private items: (Item | undefined)[] = [];
  private start = 0;

  get length(): number {
    return this.items.length - this.start;
  }

  get first(): Item | undefined {
    return this.items[this.start];
  }

  add(item: Item): void {
    this.willChange();
    this.items.push(item);
  }

  take(): Item | undefined {
    const item = this.first;
    if (item === undefined) return undefined;
    this.willChange();
    this.items[this.start++] = undefined;
    if (this.start * 2 >= this.items.length) {
      this.items = this.items.slice(this.start);
      this.start = 0;
    }
    return item;
  }

  all(): Item[] {
    return this.items.slice(this.start) as Item[];
  }

  takeAll(): Item[] {
    const all = this.all();
    this.willChange();
    this.items = [];
    this.start = 0;
    return all;
  }

  override snapshot(): object {
    return { ...this, items: this.items.slice() };
  }
}
