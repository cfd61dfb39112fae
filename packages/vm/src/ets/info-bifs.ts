import { Atom, atom, booleanAtom, FALSE, Float, listOf, type Term, UNDEFINED } from '@beamscope/term';
import { anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { type OffHeap, Tape } from '../memory/tape.ts';
import type { Process } from '../processes/process.ts';
import { timestampOf } from '../time.ts';
import { HashStore } from './hash-store.ts';
import type { Table } from './table.ts';
import { objectsInSlot, slotCount } from './traversal-bifs.ts';

type Items = Record<string, (table: Table) => Term>;

/** In the order of `ets:info/1`. */
const LISTED_ITEMS: Items = {
  id: (table) => table.id,
  // With one scheduler, ERTS too ignores this option and `write_concurrency`.
  decentralized_counters: () => FALSE,
  read_concurrency: ({ options }) => booleanAtom(options.readConcurrency),
  write_concurrency: () => FALSE,
  compressed: ({ options }) => booleanAtom(options.compressed),
  memory: tableWords,
  owner: (table) => table.owner.pid,
  heir: (table) => table.heir?.pid ?? atom('none'),
  name: (table) => table.name,
  size: (table) => table.size,
  node: (table) => table.id.origin.name,
  named_table: ({ options }) => booleanAtom(options.named),
  type: ({ options }) => atom(options.type),
  keypos: ({ options }) => options.keyPosition,
  protection: (table) => atom(table.protection),
};

const ITEMS: Items = {
  ...LISTED_ITEMS,
  fixed: (table) => booleanAtom(table.fixation !== undefined),
  safe_fixed: (table) =>
    fixationOf(table, (since) => timestampOf(table.owner.node.host.clock.startedAt * 1000 + Math.floor(since / 1000))),
  safe_fixed_monotonic_time: (table) => fixationOf(table, (since) => since),
  stats: statisticsOf,
  binary: binariesOf,
};

export const infoBifs = defineBifs('ets', {
  'info/1': processBif([anyTerm], (process, identifier) =>
    describe(process, identifier, (table) =>
      listOf(Object.entries(LISTED_ITEMS).map(([name, read]) => [atom(name), read(table)])),
    ),
  ),
  'info/2': processBif([anyTerm, anyTerm], (process, identifier, item) =>
    describe(process, identifier, (table) => {
      return item instanceof Atom && Object.hasOwn(ITEMS, item.name) ? ITEMS[item.name](table) : badarg();
    }),
  ),
});

/** Anyone may ask, even about a private table. */
function describe(process: Process, identifier: Term, answer: (table: Table) => Result): Result {
  const table = process.node.tables.find(identifier);
  if (table === 'id') return UNDEFINED;
  return table === 'type' ? badarg('type') : answer(table);
}

/** What a 64-bit ERTS needs for an empty table, and for each object beyond the object itself. */
const OVERHEAD = { hash: { table: 49, object: 4 }, tree: { table: 139, object: 5 } };

export const tableOverheadWords = (table: Table): number =>
  table.store instanceof HashStore ? OVERHEAD.hash.table + slotCount(table) : OVERHEAD.tree.table;

export const objectOverheadWords = ({ store }: Table): number =>
  (store instanceof HashStore ? OVERHEAD.hash : OVERHEAD.tree).object;

function tableWords(table: Table): number {
  return tableOverheadWords(table) + objectOverheadWords(table) * table.size + table.objectWords();
}

/** `{Id, Bytes, References}` for each use of a large binary. Only the references from this table are known. */
function binariesOf(table: Table): Term {
  const uses: OffHeap[] = [];
  table.store.visitAfter(undefined, (row) => {
    for (const object of table.objectsOf(row)) {
      const tape = new Tape(table.id.origin);
      tape.add(object);
      for (const block of tape.offHeap.values()) uses.push(block);
    }
    return true;
  });
  const known = new Map<object, { readonly id: number; count: number }>();
  const entries = uses.map(({ identity }) => {
    const entry = known.get(identity) ?? { id: known.size + 1, count: 0 };
    entry.count++;
    known.set(identity, entry);
    return entry;
  });
  return listOf(entries.map(({ id, count }, at) => [id, uses[at].bytes, count]));
}

function fixationOf({ fixation }: Table, timeOf: (since: number) => Term): Term {
  if (fixation === undefined) return FALSE;
  return [timeOf(fixation.since), listOf([...fixation.counts].map(([process, count]) => [process.pid, count]))];
}

/** `{Slots, MeanLength, Deviation, ExpectedDeviation, Shortest, Longest, KeptObjects, Locks}` */
function statisticsOf(table: Table): Term {
  const { store } = table;
  if (!(store instanceof HashStore)) return FALSE;
  const slots = slotCount(table);
  const lengths = Array.from({ length: slots }, (_, slot) => objectsInSlot(table, store, slot).length).sort(
    (left, right) => left - right,
  );
  const mean = table.size / slots;
  const meanSquare = lengths.reduce((sum, length) => sum + length * length, 0) / slots;
  const deviations = [Math.sqrt(meanSquare - mean * mean), Math.sqrt(mean * (1 - 1 / slots))];
  return [slots, ...[mean, ...deviations].map((value) => new Float(value)), lengths[0], lengths[slots - 1], 0, 1];
}
