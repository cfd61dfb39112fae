import {
  type Atom,
  Cons,
  exactEqual,
  flatSize,
  isTuple,
  type List,
  listOf,
  NIL,
  type Pid,
  type Reference,
  type Term,
  type Tuple,
} from '@beamscope/term';
import { chargeForBytes } from '../memory/allocation.ts';
import { BYTES } from '../memory/sizes.ts';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { HashStore } from './hash-store.ts';
import { OrderedStore } from './ordered-store.ts';
import type { Row } from './store.ts';

export type TableType = 'set' | 'ordered_set' | 'bag' | 'duplicate_bag';
export type Protection = 'public' | 'protected' | 'private';

export interface Heir {
  readonly pid: Pid;
  readonly data: Term;
}

export interface TableOptions {
  type: TableType;
  protection: Protection;
  named: boolean;
  keyPosition: number;
  heir: Heir | undefined;
  // These two change nothing here; `ets:info` gives them back.
  compressed: boolean;
  readConcurrency: boolean;
}

/** Who has called `ets:safe_fixtable/2`. */
export interface Fixation {
  /** By the node's clock. */
  readonly since: number;
  readonly counts: ReadonlyMap<Process, number>;
  /** The keys that have been deleted since, from which `ets:next/2` can still go on. */
  readonly deletedKeys: HashStore;
}

/** An ETS table. Whoever assigns to a field calls `willChange` first. */
export class Table extends Versioned {
  readonly id: Reference;
  readonly keyIndex: number;
  readonly isBag: boolean;
  protection: Protection;
  heir: Heir | undefined;
  fixation: Fixation | undefined = undefined;
  deleted = false;
  /** In objects. */
  size = 0;
  store: HashStore | OrderedStore;
  /** Kept up to date from the first time that someone asks, since measuring slows every change. */
  private words: number | undefined = undefined;

  constructor(
    /** Counts the node's tables in the order of their making. */
    readonly number: number,
    public name: Atom,
    public owner: Process,
    readonly options: Readonly<TableOptions>,
  ) {
    super(owner.node.history);
    this.id = owner.node.makeReference(this);
    this.keyIndex = options.keyPosition - 1;
    this.isBag = options.type === 'bag' || options.type === 'duplicate_bag';
    this.protection = options.protection;
    this.heir = options.heir;
    this.store = this.emptyStore();
  }

  /** What messages and results call it. */
  get identifier(): Term {
    return this.options.named ? this.name : this.id;
  }

  canHold(term: Term): term is Tuple {
    return isTuple(term) && term.length > this.keyIndex;
  }

  keyOf(row: Row): Term {
    return ((this.isBag ? (row as Cons).head : row) as Tuple)[this.keyIndex];
  }

  /** In the order of their insertion. */
  objectsOf(row: Row | undefined): Tuple[] {
    if (!this.isBag) return row === undefined ? [] : [row as Tuple];
    const objects: Tuple[] = [];
    for (let rest = row; rest instanceof Cons; rest = rest.tail) objects.push(rest.head as Tuple);
    return objects.reverse();
  }

  /** As `objectsOf`, in the form that `ets:lookup/2` returns. */
  objectListOf(row: Row | undefined): List {
    if (row === undefined) return NIL;
    if (!this.isBag) return new Cons(row, NIL);
    const objects = this.objectsOf(row);
    chargeForBytes(objects.length * BYTES.cell);
    return listOf(objects);
  }

  insert(object: Tuple): void {
    const key = object[this.keyIndex];
    if (this.isBag) {
      const others = this.store.get(key) ?? NIL;
      if (this.options.type === 'bag' && includes(others, object)) return;
      this.store.set(key, new Cons(object, others));
    } else {
      const replaced = this.store.set(key, object);
      if (replaced !== undefined && this.words === undefined) return;
      if (replaced !== undefined) this.count(replaced, -1);
    }
    this.count(object, 1);
  }

  /** Deletes a key, and gives the row that it had. */
  take(key: Term): Row | undefined {
    const row = this.store.delete(key);
    if (row === undefined) return undefined;
    this.fixation?.deletedKeys.set(key, key);
    for (const object of this.objectsOf(row)) this.count(object, -1);
    // A store keeps the room that it once needed, until here.
    if (this.size === 0) this.store = this.emptyStore();
    return row;
  }

  deleteWhere(key: Term, isDoomed: (object: Tuple) => boolean): void {
    const objects = this.objectsOf(this.store.get(key));
    const kept = objects.filter((object) => !isDoomed(object));
    if (kept.length === 0) this.take(key);
    else if (kept.length < objects.length) this.replaceInBag(key, kept);
  }

  replaceInBag(key: Term, objects: readonly Term[]): void {
    const replaced = this.store.set(key, listOf(objects.toReversed()));
    for (const object of this.objectsOf(replaced)) this.count(object, -1);
    for (const object of objects) this.count(object, 1);
  }

  /** The words that its objects would take in ERTS. */
  objectWords(): number {
    if (this.words !== undefined) return this.words;
    let words = 0;
    this.store.visitAfter(undefined, (row) => {
      for (const object of this.objectsOf(row)) words += flatSize(object, this.id.origin);
      return true;
    });
    this.willChange();
    this.words = words;
    return words;
  }

  clear(): void {
    const deletedKeys = this.fixation?.deletedKeys;
    if (deletedKeys) {
      this.store.visitAfter(undefined, (row) => {
        deletedKeys.set(this.keyOf(row), this.keyOf(row));
        return true;
      });
    }
    this.willChange();
    this.store = this.emptyStore();
    this.size = 0;
    this.words = undefined;
  }

  private count(object: Term, change: 1 | -1): void {
    this.willChange();
    this.size += change;
    if (this.words !== undefined) this.words += change * flatSize(object, this.id.origin);
  }

  private emptyStore(): HashStore | OrderedStore {
    if (this.options.type === 'ordered_set') return new OrderedStore(this.history);
    return new HashStore(this.history, (row) => this.keyOf(row));
  }
}

function includes(list: Term, object: Tuple): boolean {
  for (let rest = list; rest instanceof Cons; rest = rest.tail) if (exactEqual(rest.head, object)) return true;
  return false;
}
