import { listOf, type Term, type Tuple } from '@beamscope/term';
import { defineBifs, type Implementation } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { END_OF_TABLE, tableBif } from './access.ts';
import { HASH_LIMIT, HashStore } from './hash-store.ts';
import { OrderedStore } from './ordered-store.ts';
import type { Row } from './store.ts';
import type { Table } from './table.ts';

type Direction = 'forwards' | 'backwards';
type Answer = (table: Table, row: Row) => Term;

const theKey: Answer = (table, row) => table.keyOf(row);
const keyAndObjects: Answer = (table, row) => [table.keyOf(row), table.objectListOf(row)];

const fromEnd = (direction: Direction, answer: Answer): Implementation =>
  tableBif('read', 1, (_, table) => step(table, undefined, direction, answer));
const fromKey = (direction: Direction, answer: Answer): Implementation =>
  tableBif('read', 2, (_, table, key) => step(table, key, direction, answer));

/** Going through a table a key at a time. */
export const traversalBifs = defineBifs('ets', {
  'first/1': fromEnd('forwards', theKey),
  'last/1': fromEnd('backwards', theKey),
  'next/2': fromKey('forwards', theKey),
  'prev/2': fromKey('backwards', theKey),
  'first_lookup/1': fromEnd('forwards', keyAndObjects),
  'last_lookup/1': fromEnd('backwards', keyAndObjects),
  'next_lookup/2': fromKey('forwards', keyAndObjects),
  'prev_lookup/2': fromKey('backwards', keyAndObjects),

  'slot/2': tableBif('read', 2, (_, table, slot) => {
    const { store } = table;
    const count = store instanceof OrderedStore ? table.size : slotCount(table);
    if (typeof slot !== 'number' || slot < 0 || slot > count) return badarg();
    if (slot === count) return END_OF_TABLE;
    return store instanceof OrderedStore
      ? table.objectListOf(store.rowAt(slot))
      : listOf(objectsInSlot(table, store, slot));
  }),
});

/** A hash table has one direction only. */
function step(table: Table, key: Term | undefined, direction: Direction, answer: Answer): Result {
  const { store } = table;
  if (store instanceof HashStore && key !== undefined) {
    if ((store.get(key) ?? table.fixation?.deletedKeys.get(key)) === undefined) return badarg();
  }
  let result: Term = END_OF_TABLE;
  const takeFirst = (row: Row): boolean => {
    result = answer(table, row);
    return false;
  };
  if (store instanceof OrderedStore && direction === 'backwards') store.visitBefore(key, takeFirst);
  else store.visitAfter(key, takeFirst);
  return result;
}

const FEWEST_SLOTS = 256;

/** The slots of a hash table are equal ranges of its hashes, about one for each object. */
export function slotCount(table: Table): number {
  let count = FEWEST_SLOTS;
  while (count < table.size) count *= 2;
  return count;
}

export function objectsInSlot(table: Table, store: HashStore, slot: number): Tuple[] {
  const width = HASH_LIMIT / slotCount(table);
  const rows: Row[] = [];
  store.visitFromHash(slot * width, (row, hash) => hash < (slot + 1) * width && rows.push(row) > 0);
  return rows.flatMap((row) => table.objectsOf(row));
}
