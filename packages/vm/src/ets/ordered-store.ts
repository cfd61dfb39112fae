import { compare, type Term } from '@beamscope/term';
import { type History, Versioned } from '../state/history.ts';
import { Leaf, type Row, type Store, type Visitor } from './store.ts';

const FULL_LEAF = 128;

/** Holds for the keys up to some point in their order, and for none after it. */
export type IsBelow = (key: Term) => boolean;

/** The rows of an `ordered_set`, in term order. Keys that compare equal, as 1 and 1.0 do, are one key. */
export class OrderedStore extends Versioned implements Store {
  /** Only a lone leaf may be empty. */
  private readonly leaves: Leaf<Term>[];

  constructor(history: History) {
    super(history);
    this.leaves = [new Leaf(history)];
  }

  get(key: Term): Row | undefined {
    const leaf = this.leaves[this.placeOf(key)];
    const at = search(leaf.labels, key);
    return at >= 0 ? leaf.rows[at] : undefined;
  }

  set(key: Term, row: Row): Row | undefined {
    const place = this.placeOf(key);
    const leaf = this.leaves[place];
    const at = search(leaf.labels, key);
    if (at >= 0) return leaf.replace(at, key, row);
    leaf.insert(~at, key, row);
    if (leaf.rows.length > FULL_LEAF) {
      this.willChange();
      this.leaves.splice(place + 1, 0, leaf.splitOff(FULL_LEAF / 2));
    }
    return undefined;
  }

  delete(key: Term): Row | undefined {
    const place = this.placeOf(key);
    const leaf = this.leaves[place];
    const at = search(leaf.labels, key);
    if (at < 0) return undefined;
    if (leaf.rows.length === 1 && this.leaves.length > 1) {
      this.willChange();
      this.leaves.splice(place, 1);
    }
    return leaf.remove(at);
  }

  visitAfter(key: Term | undefined, visit: Visitor): void {
    this.visitUpwards((other) => key !== undefined && compare(other, key) <= 0, visit);
  }

  visitBefore(key: Term | undefined, visit: Visitor): void {
    this.visitDownwards((other) => key === undefined || compare(other, key) < 0, visit);
  }

  /** Visits the rows whose keys are not below, from the least. */
  visitUpwards(isBelow: IsBelow, visit: Visitor): void {
    const [firstPlace, firstRow] = this.boundary(isBelow);
    for (let place = firstPlace; place < this.leaves.length; place++) {
      const { rows } = this.leaves[place];
      for (let at = place === firstPlace ? firstRow : 0; at < rows.length; at++) if (!visit(rows[at])) return;
    }
  }

  /** Visits the rows whose keys are below, from the greatest. */
  visitDownwards(isBelow: IsBelow, visit: Visitor): void {
    const [firstPlace, firstRow] = this.boundary(isBelow);
    for (let place = firstPlace; place >= 0; place--) {
      const { rows } = this.leaves[place];
      for (let at = (place === firstPlace ? firstRow : rows.length) - 1; at >= 0; at--) if (!visit(rows[at])) return;
    }
  }

  /** The row with `rank` rows before it. */
  rowAt(rank: number): Row | undefined {
    let remaining = rank;
    for (const { rows } of this.leaves) {
      if (remaining < rows.length) return rows[remaining];
      remaining -= rows.length;
    }
    return undefined;
  }

  override snapshot(): object {
    return { ...this, leaves: this.leaves.slice() };
  }

  /** The last leaf that starts at or before a key, or else the first leaf. */
  private placeOf(key: Term): number {
    let low = 1;
    let high = this.leaves.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (compare(this.leaves[middle].labels[0], key) <= 0) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  /** The place just after the last key that is below. */
  private boundary(isBelow: IsBelow): [place: number, row: number] {
    const place = countWhile(this.leaves.length - 1, (at) => isBelow(this.leaves[at + 1].labels[0]));
    const { labels } = this.leaves[place];
    return [place, countWhile(labels.length, (at) => isBelow(labels[at]))];
  }
}

/** The position of a key, or the complement of where it belongs. */
function search(keys: readonly Term[], key: Term): number {
  let low = 0;
  let high = keys.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compare(keys[middle], key);
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return ~low;
}

function countWhile(length: number, holds: (at: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
