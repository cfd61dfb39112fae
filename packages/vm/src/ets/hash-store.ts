import { compareExact, exactEqual, hashTerm, type Term } from '@beamscope/term';
import { type History, Versioned } from '../state/history.ts';
import { Leaf, type Row, type Store, type Visitor } from './store.ts';

const HASH_BITS = 30;
/** Above every hash. */
export const HASH_LIMIT = 2 ** HASH_BITS;
const FULL_LEAF = 32;
/** Keys that agree in this many bits of their hashes share a leaf, however many they are. */
const GREATEST_DEPTH = 22;

/**
 * Extendible hashing: the top bits of a hash choose a leaf, and a full leaf splits in two. Rows are
 * in the order of their hashes, and then of their keys. That order depends on the keys alone, so a
 * walk through a table that is changing never misses a row or meets one twice.
 */
export class HashStore extends Versioned implements Store {
  /** How many bits choose a leaf. A leaf that needs fewer fills several neighbouring places. */
  private depth = 0;
  private directory: Leaf<number>[];

  constructor(
    history: History,
    private readonly keyOf: (row: Row) => Term,
  ) {
    super(history);
    this.directory = [new Leaf(history)];
  }

  get(key: Term): Row | undefined {
    const hash = hashTerm(key);
    const leaf = this.directory[this.placeOf(hash)];
    const at = this.search(leaf, hash, key);
    return at >= 0 ? leaf.rows[at] : undefined;
  }

  set(key: Term, row: Row): Row | undefined {
    const hash = hashTerm(key);
    const leaf = this.directory[this.placeOf(hash)];
    const at = this.search(leaf, hash, key);
    if (at >= 0) return leaf.replace(at, hash, row);
    leaf.insert(~at, hash, row);
    if (leaf.rows.length > FULL_LEAF) this.split(hash);
    return undefined;
  }

  delete(key: Term): Row | undefined {
    const hash = hashTerm(key);
    const leaf = this.directory[this.placeOf(hash)];
    const at = this.search(leaf, hash, key);
    return at >= 0 ? leaf.remove(at) : undefined;
  }

  visitAfter(key: Term | undefined, visit: Visitor): void {
    if (key === undefined) {
      this.visitFromHash(0, visit);
      return;
    }
    const hash = hashTerm(key);
    const place = this.placeOf(hash);
    const at = this.search(this.directory[place], hash, key);
    this.visitFrom(place, at >= 0 ? at + 1 : ~at, visit);
  }

  visitFromHash(hash: number, visit: (row: Row, hash: number) => boolean): void {
    if (hash >= HASH_LIMIT) return;
    const place = this.placeOf(hash);
    this.visitFrom(place, firstFrom(this.directory[place].labels, hash), visit);
  }

  override snapshot(): object {
    return { ...this, directory: this.directory.slice() };
  }

  private visitFrom(firstPlace: number, firstRow: number, visit: (row: Row, hash: number) => boolean): void {
    const { directory } = this;
    for (let place = firstPlace; place < directory.length; place++) {
      if (place > firstPlace && directory[place] === directory[place - 1]) continue;
      const { labels, rows } = directory[place];
      for (let at = place === firstPlace ? firstRow : 0; at < rows.length; at++)
        if (!visit(rows[at], labels[at])) return;
    }
  }

  private placeOf(hash: number): number {
    return hash >>> (HASH_BITS - this.depth);
  }

  /** The position of a key, or the complement of where it belongs. */
  private search({ labels, rows }: Leaf<number>, hash: number, key: Term): number {
    let at = firstFrom(labels, hash);
    for (; at < labels.length && labels[at] === hash; at++) {
      const other = this.keyOf(rows[at]);
      if (exactEqual(other, key)) return at;
      if (compareExact(other, key) > 0) break;
    }
    return ~at;
  }

  private split(hash: number): void {
    const place = this.placeOf(hash);
    const leaf = this.directory[place];
    let start = place;
    let end = place + 1;
    while (start > 0 && this.directory[start - 1] === leaf) start--;
    while (end < this.directory.length && this.directory[end] === leaf) end++;
    if (end - start === 1 && this.depth === GREATEST_DEPTH) return;
    this.willChange();
    if (end - start === 1) {
      this.directory = this.directory.flatMap((each) => [each, each]);
      this.depth++;
      start *= 2;
      end *= 2;
    }
    const middle = (start + end) / 2;
    this.directory.fill(leaf.splitOff(firstFrom(leaf.labels, middle << (HASH_BITS - this.depth))), middle, end);
  }
}

/** The position of the first hash that is at least `hash`. */
function firstFrom(hashes: readonly number[], hash: number): number {
  let low = 0;
  let high = hashes.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (hashes[middle] < hash) low = middle + 1;
    else high = middle;
  }
  return low;
}
