import {
  booleanAtom,
  elementsOf,
  exactEqual,
  FALSE,
  isTuple,
  listOf,
  type Term,
  TRUE,
  type Tuple,
} from '@beamscope/term';
import { defineBifs } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import { chargeReductions, type Result } from '../execution/machine.ts';
import { tableBif } from './access.ts';
import type { Table } from './table.ts';

/** Inserting, finding and deleting objects by their keys. */
export const objectBifs = defineBifs('ets', {
  'insert/2': tableBif('write', 2, (_, table, given) => {
    if (table.canHold(given)) {
      table.insert(given);
      return TRUE;
    }
    const objects = objectsIn(table, given);
    if (objects === undefined) return badarg();
    for (const object of objects) table.insert(object);
    return TRUE;
  }),
  'insert_new/2': tableBif('write', 2, (_, table, given) => {
    const objects = table.canHold(given) ? [given] : objectsIn(table, given);
    if (objects === undefined) return badarg();
    if (objects.some((object) => table.store.get(object[table.keyIndex]) !== undefined)) return FALSE;
    for (const object of objects) table.insert(object);
    return TRUE;
  }),

  'lookup/2': tableBif('read', 2, (_, table, key) => table.objectListOf(table.store.get(key))),
  'member/2': tableBif('read', 2, (_, table, key) => booleanAtom(table.store.get(key) !== undefined)),
  'lookup_element/3': tableBif('read', 3, (_, table, key, position) => lookupElement(table, key, position, undefined)),
  'lookup_element/4': tableBif('read', 4, (_, table, key, position, fallback) =>
    lookupElement(table, key, position, fallback),
  ),

  'take/2': tableBif('write', 2, (_, table, key) => table.objectListOf(table.take(key))),
  'delete/2': tableBif('write', 2, (_, table, key) => {
    table.take(key);
    return TRUE;
  }),
  'delete_object/2': tableBif('write', 2, (_, table, doomed) => {
    if (!table.canHold(doomed)) return badarg();
    table.deleteWhere(doomed[table.keyIndex], (object) => exactEqual(object, doomed));
    return TRUE;
  }),
  'internal_delete_all/2': tableBif('write', 2, (_, table) => {
    const { size } = table;
    table.clear();
    return size;
  }),
});

function objectsIn(table: Table, list: Term): Tuple[] | undefined {
  const objects = elementsOf(list);
  chargeReductions(objects?.length ?? 0);
  return objects?.every((object) => table.canHold(object)) ? objects : undefined;
}

function lookupElement(table: Table, key: Term, position: Term, fallback: Term | undefined): Result {
  if (typeof position !== 'number' || position < 1) return badarg();
  const row = table.store.get(key);
  if (row === undefined) return fallback ?? badarg('badkey');
  if (isTuple(row)) return position <= row.length ? row[position - 1] : badarg();
  const objects = table.objectsOf(row);
  return objects.every((object) => position <= object.length)
    ? listOf(objects.map((object) => object[position - 1]))
    : badarg();
}
