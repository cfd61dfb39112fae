import { type History, Versioned } from './history.ts';

/** One value that is replaced whole, such as a counter or an immutable map. */
export class Cell<Value> extends Versioned {
  constructor(
    history: History,
    private current: Value,
  ) {
    super(history);
  }

  get value(): Value {
    return this.current;
  }

  set value(value: Value) {
    this.willChange();
    this.current = value;
  }
}

/** A map in insertion order that is copied whole, so it suits up to a few thousand entries. */
export class VersionedMap<Key, Value> extends Versioned {
  private readonly map = new Map<Key, Value>();

  get size(): number {
    return this.map.size;
  }

  get(key: Key): Value | undefined {
    return this.map.get(key);
  }

  has(key: Key): boolean {
    return this.map.has(key);
  }

  set(key: Key, value: Value): void {
    this.willChange();
    this.map.set(key, value);
  }

  delete(key: Key): boolean {
    if (!this.map.has(key)) return false;
    this.willChange();
    return this.map.delete(key);
  }

  keys(): Key[] {
    return [...this.map.keys()];
  }

  values(): Value[] {
    return [...this.map.values()];
  }

  override snapshot(): object {
    return { ...this, map: new Map(this.map) };
  }
}

const SHARD_COUNT = 256;

/** A large map from whole numbers, such as those of pids, that is copied in pieces. */
export class NumberedTable<Value> {
  private readonly shards: VersionedMap<number, Value>[];
  private readonly count: Cell<number>;

  constructor(history: History) {
    this.shards = Array.from({ length: SHARD_COUNT }, () => new VersionedMap(history));
    this.count = new Cell(history, 0);
  }

  get size(): number {
    return this.count.value;
  }

  get(key: number): Value | undefined {
    return this.shardOf(key).get(key);
  }

  set(key: number, value: Value): void {
    const shard = this.shardOf(key);
    if (!shard.has(key)) this.count.value++;
    shard.set(key, value);
  }

  delete(key: number): void {
    if (this.shardOf(key).delete(key)) this.count.value--;
  }

  /** In the order of their keys. */
  values(): Value[] {
    const keys = this.shards.flatMap((shard) => shard.keys()).sort((left, right) => left - right);
    return keys.map((key) => this.get(key) as Value);
  }

  // Neighbours share a shard, since they tend to change together.
  private shardOf(key: number): VersionedMap<number, Value> {
    return this.shards[(key >>> 6) % SHARD_COUNT];
  }
}
