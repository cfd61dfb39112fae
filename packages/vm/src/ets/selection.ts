import { hashTerm, isTuple, type Term, type Tuple } from '@beamscope/term';
import { chargeReductions } from '../execution/machine.ts';
import type { MatchContext } from '../match-spec/expressions.ts';
import { compareWithPattern, isFullyBound, isVariable } from '../match-spec/head.ts';
import type { MatchSpec } from '../match-spec/match-spec.ts';
import type { Process } from '../processes/process.ts';
import { HASH_LIMIT, type HashStore } from './hash-store.ts';
import { OrderedStore } from './ordered-store.ts';
import type { Row } from './store.ts';
import type { Table } from './table.ts';

export interface Stretch {
  /** It ends with the key that brings this many results. */
  readonly limit: number;
  /** For an ordered table only. */
  readonly reverse: boolean;
  /** Where an earlier stretch stopped: its last key in an ordered table, the next hash in another. */
  readonly resumeAt?: Term;
}

export const WHOLE_TABLE: Stretch = { limit: Infinity, reverse: false };

/** One run of a match specification over a table. It looks only at keys that the heads can match. */
export class Selection {
  readonly results: Term[] = [];
  /** The object that each result came from. */
  readonly objects: Tuple[] = [];
  /** For the next stretch, unless this one reached the end. */
  resumeAt: Term | undefined = undefined;
  private readonly context: MatchContext;
  private examined = 0;

  constructor(
    process: Process,
    private readonly table: Table,
    private readonly spec: MatchSpec,
    private readonly stretch: Stretch,
  ) {
    this.context = { process };
    const keyPatterns = spec.clauses.flatMap(({ source: { pattern } }) => {
      if (isVariable(pattern)) return [pattern];
      return isTuple(pattern) && table.canHold(pattern) ? [pattern[table.keyIndex]] : [];
    });
    if (table.store instanceof OrderedStore) this.searchRange(table.store, keyPatterns);
    else if (keyPatterns.every(isFullyBound)) this.lookUp(table.store, keyPatterns);
    else this.searchAll(table.store);
    chargeReductions(this.examined);
  }

  private get isFull(): boolean {
    return this.results.length >= this.stretch.limit;
  }

  private examine(row: Row): void {
    if (!this.table.isBag) this.examineObject(row as Tuple);
    else for (const object of this.table.objectsOf(row)) this.examineObject(object);
  }

  private examineObject(object: Tuple): void {
    this.examined++;
    const result = this.spec.run(object, this.context);
    if (result === undefined) return;
    this.results.push(result);
    this.objects.push(object);
  }

  private lookUp(store: HashStore, keys: readonly Term[]): void {
    const inOrder = keys.toSorted((left, right) => hashTerm(left) - hashTerm(right));
    for (const row of new Set(inOrder.map((key) => store.get(key)))) if (row !== undefined) this.examine(row);
  }

  private searchAll(store: HashStore): void {
    let end = HASH_LIMIT;
    store.visitFromHash(Number(this.stretch.resumeAt ?? 0), (row, hash) => {
      if (hash >= end) return false;
      this.examine(row);
      // Keys with one hash stay in one stretch, so that a hash is enough to go on from.
      if (this.isFull) this.resumeAt = end = hash + 1;
      return true;
    });
  }

  private searchRange(store: OrderedStore, patterns: readonly Term[]): void {
    const { reverse, resumeAt } = this.stretch;
    const isOpen = patterns.some(isVariable);
    const isBeforeAll = (key: Term): boolean =>
      !isOpen && patterns.every((pattern) => compareWithPattern(key, pattern) < 0);
    const isAfterAll = (key: Term): boolean =>
      !isOpen && patterns.every((pattern) => compareWithPattern(key, pattern) > 0);
    const isPastEnd = reverse ? isBeforeAll : isAfterAll;
    const visit = (row: Row): boolean => {
      const key = this.table.keyOf(row);
      if (isPastEnd(key)) return false;
      this.examine(row);
      if (this.isFull && !(patterns.length === 1 && isFullyBound(patterns[0]))) this.resumeAt = key;
      return !this.isFull;
    };
    if (resumeAt !== undefined) {
      if (reverse) store.visitBefore(resumeAt, visit);
      else store.visitAfter(resumeAt, visit);
    } else if (reverse) store.visitDownwards((key) => !isAfterAll(key), visit);
    else store.visitUpwards(isBeforeAll, visit);
  }
}
