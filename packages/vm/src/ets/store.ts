import type { Term } from '@beamscope/term';
import { type History, Versioned } from '../state/history.ts';

/** What a table holds under one key: the object, or in a bag the list of its objects, newest first. */
export type Row = Term;

/** Returns whether to go on. It must not change the store. */
export type Visitor = (row: Row) => boolean;

/** Rows by key, in a fixed order. */
export interface Store {
  get(key: Term): Row | undefined;
  /** Gives the row that it replaces. */
  set(key: Term, row: Row): Row | undefined;
  /** Gives the row that it deletes. */
  delete(key: Term): Row | undefined;
  /** Visits the rows that come after a key, which need not be there; or all of them. */
  visitAfter(key: Term | undefined, visit: Visitor): void;
}

/** A short run of rows, sorted by their labels. It is the piece that a checkpoint copies. */
export class Leaf<Label> extends Versioned {
  constructor(
    history: History,
    readonly labels: Label[] = [],
    readonly rows: Row[] = [],
  ) {
    super(history);
  }

  replace(at: number, label: Label, row: Row): Row {
    this.willChange();
    const replaced = this.rows[at];
    this.labels[at] = label;
    this.rows[at] = row;
    return replaced;
  }

  // These two shift by hand, since `splice` makes an array at each call.
  insert(at: number, label: Label, row: Row): void {
    this.willChange();
    const { labels, rows } = this;
    labels.push(label);
    rows.push(row);
    for (let to = rows.length - 1; to > at; to--) {
      labels[to] = labels[to - 1];
      rows[to] = rows[to - 1];
    }
    labels[at] = label;
    rows[at] = row;
  }

  remove(at: number): Row {
    this.willChange();
    const { labels, rows } = this;
    const removed = rows[at];
    for (let to = at; to < rows.length - 1; to++) {
      labels[to] = labels[to + 1];
      rows[to] = rows[to + 1];
    }
    labels.pop();
    rows.pop();
    return removed;
  }

  /** Moves the rows from `at` on to a new leaf. */
  splitOff(at: number): Leaf<Label> {
    this.willChange();
    return new Leaf(this.history, this.labels.splice(at), this.rows.splice(at));
  }

  override snapshot(): object {
    return { ...this, labels: this.labels.slice(), rows: this.rows.slice() };
  }
}
