import { compareExact, exactEqual, hasIdentity } from './compare.ts';
import { hashTerm } from './hash.ts';
import { EMPTY_TRIE, lastPut, type Trie, trieGet, trieMerge, triePut, trieRemove, trieVisit } from './hash-trie.ts';
import { blankTuple, isTuple, type Term, withInserted, withRemoved } from './types.ts';

export const MAX_FLAT_MAP_SIZE = 32;

export type KeysAndValues = readonly [keys: readonly Term[], values: readonly Term[]];

/** An Erlang map. Equal maps have the same class and list their keys in the same order. */
export abstract class TermMap {
  abstract readonly size: number;
  abstract get(key: Term): Term | undefined;
  abstract put(key: Term, value: Term): TermMap;
  /** `undefined` if the key is absent. */
  abstract update(key: Term, value: Term): TermMap | undefined;
  /** The same map if the key is absent. */
  abstract remove(key: Term): TermMap;
  abstract keys(): readonly Term[];
  abstract values(): readonly Term[];
  abstract forEach(visit: (key: Term, value: Term) => void): void;
  abstract inKeyOrder(): KeysAndValues;

  has(key: Term): boolean {
    return this.get(key) !== undefined;
  }

  /** Takes keys and values in turn. `undefined` if a key is absent. */
  updateAll(pairs: readonly Term[]): TermMap | undefined {
    let map: TermMap | undefined = this;
    for (let at = 0; at < pairs.length; at += 2) map = map?.update(pairs[at], pairs[at + 1]);
    return map;
  }

  /** The values of the other win. */
  merge(other: TermMap): TermMap {
    if (this.size === 0 || other.size === 0) return this.size === 0 ? other : this;
    if (this instanceof HashMap && other instanceof HashMap) {
      const overlap = { count: 0 };
      const root = trieMerge(this.root, other.root, 0, overlap);
      return new HashMap(root, this.size + other.size - overlap.count);
    }
    // The smaller goes into the larger.
    const intoThis = this.size >= other.size;
    const smaller = intoThis ? other : this;
    const merged = new MapBuilder(intoThis ? this : other);
    const [keys, values] = [smaller.keys(), smaller.values()];
    for (let at = 0; at < keys.length; at++) if (intoThis || !other.has(keys[at])) merged.put(keys[at], values[at]);
    return merged.finish();
  }

  entries(): [Term, Term][] {
    const entries: [Term, Term][] = [];
    this.forEach((key, value) => {
      entries.push([key, value]);
    });
    return entries;
  }
}

/** A map of up to 32 keys. Versions that differ only in values share `sortedKeys`. */
export class FlatMap extends TermMap {
  readonly size: number;

  constructor(
    /** In the order of `compareExact`. */
    readonly sortedKeys: readonly Term[],
    readonly sortedValues: readonly Term[],
  ) {
    super();
    this.size = sortedKeys.length;
  }

  /** The position of a key, or a negative number. */
  indexOf(key: Term): number {
    return indexOfKey(this.sortedKeys, key);
  }

  get(key: Term): Term | undefined {
    const at = this.indexOf(key);
    return at < 0 ? undefined : this.sortedValues[at];
  }

  put(key: Term, value: Term): TermMap {
    const at = placeOfKey(this.sortedKeys, key);
    return at < 0 ? this.add(~at, key, value) : this.withValue(at, value);
  }

  update(key: Term, value: Term): TermMap | undefined {
    const at = this.indexOf(key);
    return at < 0 ? undefined : this.withValue(at, value);
  }

  override updateAll(pairs: readonly Term[]): TermMap | undefined {
    let values: Term[] | undefined;
    for (let next = 0; next < pairs.length; next += 2) {
      const at = this.indexOf(pairs[next]);
      if (at < 0) return undefined;
      if (values === undefined && this.sortedValues[at] === pairs[next + 1]) continue;
      values ??= this.sortedValues.slice();
      values[at] = pairs[next + 1];
    }
    return values === undefined ? this : new FlatMap(this.sortedKeys, values);
  }

  remove(key: Term): TermMap {
    const at = this.indexOf(key);
    return at < 0 ? this : new FlatMap(withRemoved(this.sortedKeys, at), withRemoved(this.sortedValues, at));
  }

  keys(): readonly Term[] {
    return this.sortedKeys;
  }

  values(): readonly Term[] {
    return this.sortedValues;
  }

  forEach(visit: (key: Term, value: Term) => void): void {
    for (let at = 0; at < this.size; at++) visit(this.sortedKeys[at], this.sortedValues[at]);
  }

  inKeyOrder(): KeysAndValues {
    return [this.sortedKeys, this.sortedValues];
  }

  private withValue(at: number, value: Term): TermMap {
    if (this.sortedValues[at] === value) return this;
    const values = this.sortedValues.slice();
    values[at] = value;
    return new FlatMap(this.sortedKeys, values);
  }

  private add(position: number, key: Term, value: Term): TermMap {
    if (this.size === MAX_FLAT_MAP_SIZE) {
      let grown: TermMap = new HashMap(EMPTY_TRIE, 0);
      for (let at = 0; at < this.size; at++) grown = grown.put(this.sortedKeys[at], this.sortedValues[at]);
      return grown.put(key, value);
    }
    return new FlatMap(withInserted(this.sortedKeys, position, key), withInserted(this.sortedValues, position, value));
  }
}

const LONGEST_LINEAR_SEARCH = 8;

/** Negative if the key is absent. */
function indexOfKey(keys: readonly Term[], key: Term): number {
  if (hasIdentity(key)) return keys.indexOf(key);
  if (keys.length > LONGEST_LINEAR_SEARCH && isTuple(key)) return searchKeys(keys, key);
  for (let at = 0; at < keys.length; at++) if (exactEqual(key, keys[at])) return at;
  return -1;
}

/** The position of a key, or else the complement of the one that it would get. */
function placeOfKey(keys: readonly Term[], key: Term): number {
  const at = hasIdentity(key) ? keys.indexOf(key) : -1;
  return at < 0 ? searchKeys(keys, key) : at;
}

function searchKeys(keys: readonly Term[], key: Term): number {
  let low = 0;
  let high = keys.length;
  // Keys often come in order, so the first probe is at the end.
  for (let probe = high - 1; low < high; probe = (low + high) >>> 1) {
    const order = compareExact(keys[probe], key);
    if (order === 0) return probe;
    if (order < 0) low = probe + 1;
    else high = probe;
  }
  return ~low;
}

/** A map of more than 32 keys, which it lists in the order of their hashes. */
export class HashMap extends TermMap {
  constructor(
    readonly root: Trie,
    readonly size: number,
  ) {
    super();
  }

  get(key: Term): Term | undefined {
    return trieGet(this.root, key);
  }

  put(key: Term, value: Term): TermMap {
    const root = triePut(this.root, key, value, hashTerm(key), 0);
    return root === this.root ? this : new HashMap(root, lastPut.addedKey ? this.size + 1 : this.size);
  }

  update(key: Term, value: Term): TermMap | undefined {
    const changed = this.put(key, value);
    return changed.size === this.size ? changed : undefined;
  }

  remove(key: Term): TermMap {
    const root = trieRemove(this.root, key, hashTerm(key), 0);
    if (root === this.root) return this;
    const shrunk = new HashMap(root, this.size - 1);
    return shrunk.size > MAX_FLAT_MAP_SIZE ? shrunk : new FlatMap(...shrunk.inKeyOrder());
  }

  keys(): readonly Term[] {
    const keys: Term[] = [];
    trieVisit(this.root, (key) => keys.push(key));
    return keys;
  }

  values(): readonly Term[] {
    const values: Term[] = [];
    trieVisit(this.root, (_key, value) => values.push(value));
    return values;
  }

  forEach(visit: (key: Term, value: Term) => void): void {
    trieVisit(this.root, visit);
  }

  inKeyOrder(): KeysAndValues {
    const entries = this.entries().sort((left, right) => compareExact(left[0], right[0]));
    return [entries.map(([key]) => key), entries.map(([, value]) => value)];
  }

  /** An iterator takes the map in this many parts, of a few dozen pairs at most on average. */
  get partCount(): number {
    return 1 << (4 * this.partLevels);
  }

  /** The parts, taken in turn, give the same order as `forEach`. */
  forEachInPart(part: number, visit: (key: Term, value: Term) => void): void {
    trieVisit(this.root, visit, part, this.partLevels);
  }

  private get partLevels(): number {
    return Math.max((29 - Math.clz32(this.size)) >> 2, 0);
  }
}

export const EMPTY_MAP: TermMap = new FlatMap(blankTuple(0), blankTuple(0));

/** Of two entries with the same key, the later counts. */
export function mapOf(entries: Iterable<readonly [Term, Term]>): TermMap {
  const builder = new MapBuilder();
  for (const entry of entries) builder.put(entry[0], entry[1]);
  return builder.finish();
}

/** Makes one map of many pairs, without the versions in between while it is small. */
export class MapBuilder {
  private readonly keys: Term[];
  private readonly values: Term[];
  private large: TermMap | undefined;

  constructor(private readonly start: TermMap = EMPTY_MAP) {
    this.large = start instanceof FlatMap ? undefined : start;
    this.keys = this.large === undefined ? start.keys().slice() : [];
    this.values = this.large === undefined ? start.values().slice() : [];
  }

  put(key: Term, value: Term): void {
    const { keys, values } = this;
    if (this.large !== undefined) {
      this.large = this.large.put(key, value);
      return;
    }
    const known = placeOfKey(keys, key);
    if (known >= 0) values[known] = value;
    else if (keys.length === MAX_FLAT_MAP_SIZE) this.large = new FlatMap(keys, values).put(key, value);
    else {
      const position = ~known;
      for (let at = keys.length; at > position; at--) {
        keys[at] = keys[at - 1];
        values[at] = values[at - 1];
      }
      keys[position] = key;
      values[position] = value;
    }
  }

  /** The builder must not be used afterwards. */
  finish(): TermMap {
    if (this.large !== undefined) return this.large;
    if (this.keys.length === this.start.size) return new FlatMap(this.start.keys(), this.values);
    // Without the spare room that growing leaves.
    return new FlatMap(this.keys.slice(), this.values.slice());
  }
}
