import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  compareExact,
  EMPTY_MAP,
  exactEqual,
  FlatMap,
  HashMap,
  hashTerm,
  mapOf,
  Reference,
  UNNAMED_ORIGIN,
} from '../src/index.ts';
import { terms } from './arbitraries.ts';

/** The hash of a reference leaves out its third word. */
const colliding = (number) => new Reference(UNNAMED_ORIGIN, [0, 0, number]);
const keyNumbered = (number) => [number, [number], colliding(number)][number % 3];

const changes = fc.array(fc.tuple(fc.constantFrom('put', 'put', 'update', 'remove'), fc.nat(70), fc.nat()), {
  minLength: 100,
  maxLength: 300,
});

test('the keys that are meant to collide do', () => {
  expect(hashTerm(colliding(1))).toBe(hashTerm(colliding(2)));
});

test('a map follows a model through any changes, and earlier versions stay as they were', () => {
  fc.assert(
    fc.property(changes, (steps) => {
      const model = new Map();
      const versions = [];
      let map = EMPTY_MAP;
      for (const [change, number, value] of steps) {
        const changed = map[change](keyNumbered(number), value);
        if ((changed === undefined) !== (change === 'update' && !model.has(number))) return false;
        if (change === 'remove') model.delete(number);
        else if (changed !== undefined) model.set(number, value);
        map = changed ?? map;
        versions.push([map, new Map(model)]);
      }
      return versions.every(
        ([version, expected]) =>
          version.size === expected.size &&
          version instanceof (expected.size > 32 ? HashMap : FlatMap) &&
          steps.every(([, number]) => version.get(keyNumbered(number)) === expected.get(number)),
      );
    }),
    { numRuns: 30 },
  );
});

test('the shape of a map does not depend on its history', () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(400), { minLength: 60, maxLength: 200 }), fc.nat(60), (numbers, extraCount) => {
      const entries = numbers.map((number) => [keyNumbered(number), number]);
      const extras = entries.slice(0, extraCount);
      const shrunk = extras.reduce((map, [key]) => map.remove(key), mapOf(entries));
      const direct = mapOf(entries.slice(extraCount).reverse());
      expect(shrunk).toEqual(direct);
      expect(exactEqual(shrunk, direct)).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test('any term can be a key', () => {
  fc.assert(
    fc.property(fc.array(terms, { maxLength: 50, size: 'max' }), (keys) => {
      const map = mapOf(keys.map((key) => [key, key]));
      const [sorted] = map.inKeyOrder();
      expect(keys.every((key) => exactEqual(map.get(key), key))).toBe(true);
      expect(sorted.slice(1).every((key, at) => compareExact(sorted[at], key) < 0)).toBe(true);
    }),
    { numRuns: 60 },
  );
});

test.each([33, 200, 5000, 40000])('the parts of a map of %i keys make up the whole, in order', (size) => {
  const map = mapOf(Array.from({ length: size }, (_, number) => [number, 0]));
  const keys = [];
  for (let part = 0; part < map.partCount; part++) map.forEachInPart(part, (key) => keys.push(key));
  expect(keys).toEqual(map.keys());
  expect(new Set(keys).size).toBe(size);
});

const numberSets = fc.uniqueArray(fc.nat(300), { maxLength: 150, size: 'max' });
const mapWith = (numbers, value) => mapOf(numbers.map((number) => [keyNumbered(number), value]));

test('a merge is the map that putting would make', () => {
  fc.assert(
    fc.property(numberSets, numberSets, (first, second) => {
      const expected = second.reduce((map, number) => map.put(keyNumbered(number), 2), mapWith(first, 1));
      expect(mapWith(first, 1).merge(mapWith(second, 2))).toEqual(expected);
    }),
    { numRuns: 100 },
  );
});

test.each([5, 50])('a map of %i keys is updated for all keys or for none', (size) => {
  const map = mapOf(Array.from({ length: size }, (_, number) => [number, 0]));
  expect(map.updateAll([1, 7, 2, 0, 3, 8, 1, 0])).toEqual(map.put(3, 8));
  expect(map.updateAll([1, 0, 2, 0])).toBe(map);
  expect(map.updateAll([1, 7, size, 7, 2, 7])).toBeUndefined();
  expect(map.get(1)).toBe(0);
});
