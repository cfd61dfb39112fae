import { Atom } from './atom.ts';
import { compareExact, exactEqual } from './compare.ts';
import { hashTerm } from './hash.ts';
import { EMPTY_TRIE, lastPut, type Trie, trieGet, triePut, trieRemove, trieVisit } from './hash-trie.ts';
import { isTuple, type Term } from './types.ts';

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

  /** The position of a key, or -1. */
  indexOf(key: Term): number {
    return indexOfKey(this.sortedKeys, key);
  }

  get(key: Term): Term | undefined {
    const at = this.indexOf(key);
    return at < 0 ? undefined : this.sortedValues[at];
  }

  put(key: Term, value: Term): TermMap {
    return this.update(key, value) ?? this.add(key, value);
  }

  update(key: Term, value: Term): TermMap | undefined {
    const at = this.indexOf(key);
    if (at < 0) return undefined;
    if (this.sortedValues[at] === value) return this;
    const values = this.sortedValues.slice();
    values[at] = value;
    return new FlatMap(this.sortedKeys, values);
  }

  remove(key: Term): TermMap {
    const at = this.indexOf(key);
    return at < 0 ? this : new FlatMap(this.sortedKeys.toSpliced(at, 1), this.sortedValues.toSpliced(at, 1));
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

  private add(key: Term, value: Term): TermMap {
    if (this.size === MAX_FLAT_MAP_SIZE) {
      let grown: TermMap = new HashMap(EMPTY_TRIE, 0);
      for (let at = 0; at < this.size; at++) grown = grown.put(this.sortedKeys[at], this.sortedValues[at]);
      return grown.put(key, value);
    }
    const at = insertionPoint(this.sortedKeys, key);
    return new FlatMap(inserted(this.sortedKeys, at, key), inserted(this.sortedValues, at, value));
  }
}

const LONGEST_LINEAR_SEARCH = 8;

function indexOfKey(keys: readonly Term[], key: Term): number {
  // The loops are apart so that each comparison sees one kind of key, and needs no call.
  if (key instanceof Atom) {
    for (let at = 0; at < keys.length; at++) if (keys[at] instanceof Atom && keys[at] === key) return at;
  } else if (typeof key === 'number') {
    for (let at = 0; at < keys.length; at++) if (typeof keys[at] === 'number' && keys[at] === key) return at;
  } else if (keys.length <= LONGEST_LINEAR_SEARCH || !isTuple(key)) {
    for (let at = 0; at < keys.length; at++) if (exactEqual(keys[at], key)) return at;
  } else {
    const at = insertionPoint(keys, key);
    if (at < keys.length && exactEqual(keys[at], key)) return at;
  }
  return -1;
}

function insertionPoint(keys: readonly Term[], key: Term): number {
  let low = 0;
  let high = keys.length;
  // Keys often come in order, so the first probe is at the end.
  for (let probe = high - 1; low < high; probe = (low + high) >>> 1) {
    if (compareExact(keys[probe], key) < 0) low = probe + 1;
    else high = probe;
  }
  return low;
}

function inserted(terms: readonly Term[], position: number, term: Term): Term[] {
  const copy: Term[] = new Array(terms.length + 1);
  for (let at = 0; at < position; at++) copy[at] = terms[at];
  copy[position] = term;
  for (let at = position; at < terms.length; at++) copy[at + 1] = terms[at];
  return copy;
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

export const EMPTY_MAP: TermMap = new FlatMap([], []);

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
    const known = indexOfKey(keys, key);
    if (known >= 0) values[known] = value;
    else if (keys.length === MAX_FLAT_MAP_SIZE) this.large = new FlatMap(keys, values).put(key, value);
    else {
      const position = insertionPoint(keys, key);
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
    return this.large ?? new FlatMap(this.keys.length === this.start.size ? this.start.keys() : this.keys, this.values);
  }
}
