import { atom, compare, Float, hashTerm } from '@beamscope/term';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { HashStore } from '../src/ets/hash-store.ts';
import { OrderedStore } from '../src/ets/ordered-store.ts';
import { History } from '../src/state/history.ts';

const STORES = [
  {
    name: 'hash',
    make: (history) => new HashStore(history, (row) => row[0]),
    order: (left, right) => hashTerm(left) - hashTerm(right) || left - right,
  },
  { name: 'ordered', make: (history) => new OrderedStore(history), order: compare },
];

function rowsAfter(store, key) {
  const rows = [];
  store.visitAfter(key, (row) => rows.push(row) > 0);
  return rows;
}

/** Runs of keys, so that leaves fill, split and empty. */
const changes = fc.array(fc.record({ inserts: fc.boolean(), from: fc.nat(2000), count: fc.nat(600) }), {
  maxLength: 12,
});

describe.each(STORES)('the $name store', ({ make, order }) => {
  const sorted = (model) => [...model.values()].sort(([left], [right]) => order(left, right));

  test('agrees with a model, at every checkpoint and in both directions of time', () => {
    const property = fc.property(changes, fc.nat(2600), (runs, probe) => {
      const history = new History();
      const store = make(history);
      const model = new Map();
      const past = runs.map(({ inserts, from, count }, step) => {
        for (let key = from; key < from + count; key++) {
          const row = [key, step];
          const replaced = inserts ? store.set(key, row) : store.delete(key);
          if (replaced !== model.get(key)) throw new Error(`Wrong row under ${key}`);
          if (inserts) model.set(key, row);
          else model.delete(key);
        }
        return { checkpoint: history.checkpoint(), rows: sorted(model) };
      });
      for (const { checkpoint, rows } of [...past.toReversed(), ...past]) {
        history.restore(checkpoint);
        expect(rowsAfter(store, undefined).join()).toBe(rows.join());
        expect(rowsAfter(store, probe).join()).toBe(rows.filter(([key]) => order(key, probe) > 0).join());
        expect(store.get(probe)).toBe(rows.find(([key]) => key === probe));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('copies one small piece for a change to a large table', () => {
    const history = new History();
    const store = make(history);
    for (let key = 0; key < 50_000; key++) store.set(key, [key]);
    history.checkpoint();
    const save = vi.spyOn(history, 'save');
    store.set(777, [777, 1]);
    expect(save).toHaveBeenCalledOnce();
    expect(save.mock.calls[0][0].rows.length).toBeLessThanOrEqual(128);
  });
});

test('keys with one hash are kept apart, in one order however they came', () => {
  const byHash = new Map();
  let pair = [];
  for (let number = 0; pair.length === 0; number++) {
    const key = [atom('key'), number];
    if (byHash.has(hashTerm(key))) pair = [byHash.get(hashTerm(key)), key];
    byHash.set(hashTerm(key), key);
  }
  for (const keys of [pair, pair.toReversed()]) {
    const store = new HashStore(new History(), (row) => row[0]);
    for (const key of keys) store.set(key, [key]);
    expect(rowsAfter(store, undefined)).toEqual([[pair[0]], [pair[1]]]);
    expect(rowsAfter(store, pair[0])).toEqual([[pair[1]]]);
  }
});

test('an ordered store goes backwards and by rank, and takes 1.0 for 1', () => {
  const store = new OrderedStore(new History());
  for (let key = 999; key >= 0; key--) store.set(key, key);
  const rows = [];
  store.visitBefore(new Float(300.5), (row) => rows.push(row) < 200);
  expect(rows).toEqual(Array.from({ length: 200 }, (_, at) => 300 - at));
  expect([store.rowAt(0), store.rowAt(999), store.rowAt(1000)]).toEqual([0, 999, undefined]);
  expect(store.get(new Float(1))).toBe(1);
});
