import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  atom,
  Bitstring,
  binaryOf,
  compare,
  compareExact,
  decodeTerm,
  EMPTY_MAP,
  ExternalFun,
  encodeTerm,
  equal,
  exactEqual,
  Float,
  flatSize,
  formatTerm,
  hashTerm,
  listOf,
  mapOf,
  NIL,
  Pid,
  Port,
  phash,
  phash2,
  Reference,
  UNNAMED_ORIGIN,
} from '../src/index.ts';
import { nested, terms } from './arbitraries.ts';

const copyOf = (term) => decodeTerm(encodeTerm(term)).term;

describe.each([compare, compareExact])('%o', (order) => {
  test('is antisymmetric', () => {
    fc.assert(fc.property(terms, terms, (a, b) => Math.sign(order(a, b)) + Math.sign(order(b, a)) === 0));
  });

  test('is transitive', () => {
    fc.assert(
      fc.property(fc.array(terms, { minLength: 6, maxLength: 6 }), (list) =>
        list.sort(order).every((term, at) => list.slice(at).every((later) => order(term, later) <= 0)),
      ),
    );
  });
});

test('equality agrees with order', () => {
  fc.assert(
    fc.property(terms, terms, (a, b) => {
      expect(exactEqual(a, b)).toBe(compareExact(a, b) === 0);
      expect(equal(a, b)).toBe(compare(a, b) === 0);
    }),
  );
});

test('a copy is equal and has the same hashes', () => {
  fc.assert(
    fc.property(terms, (term) => {
      const copy = copyOf(term);
      expect(exactEqual(term, copy)).toBe(true);
      expect(compareExact(term, copy)).toBe(0);
      for (const hash of [hashTerm, phash, phash2]) expect(hash(copy)).toBe(hash(term));
    }),
  );
});

test('terms are in the order that OTP gives', () => {
  const ascending = [
    -(2n ** 70n),
    new Float(0.5),
    1,
    new Float(2 ** 53),
    2n ** 53n + 1n,
    atom('B'),
    atom('a'),
    atom('\ufffd'),
    atom('😀'),
    new Reference(UNNAMED_ORIGIN, [9, 0, 0]),
    new Reference(UNNAMED_ORIGIN, [0, 1, 0]),
    new ExternalFun(atom('a'), atom('b'), 0),
    new Port(UNNAMED_ORIGIN, 1),
    new Pid(UNNAMED_ORIGIN, 9, 0),
    new Pid(UNNAMED_ORIGIN, 0, 1),
    [atom('z')],
    [1, 1],
    EMPTY_MAP,
    mapOf([[1, 1]]),
    mapOf([[new Float(0.5), 1]]),
    NIL,
    listOf([1], 2),
    listOf([1]),
    listOf([1, 2]),
    binaryOf(Uint8Array.of(0, 255)),
    new Bitstring(Uint8Array.of(255), 0, 1),
    binaryOf(Uint8Array.of(128)),
  ];
  expect(ascending.toReversed().sort(compare)).toEqual(ascending);
});

test('an integer and a float can be equal, but not exactly', () => {
  const [integers, floats] = [1, new Float(1)].map((one) => [listOf([one]), mapOf([[atom('a'), one]])]);
  expect([equal(integers, floats), exactEqual(integers, floats)]).toEqual([true, false]);
  expect(equal(mapOf([[1, 0]]), mapOf([[new Float(1), 0]]))).toBe(false);
  expect([equal(new Float(0), new Float(-0)), exactEqual(new Float(0), new Float(-0))]).toEqual([true, false]);
});

test('no operation recurses over a deep term', () => {
  const depth = 150_000;
  const deep = nested(depth, 1);
  const copy = copyOf(deep);
  expect(exactEqual(deep, copy)).toBe(true);
  expect(compare(deep, nested(depth, 2))).toBeLessThan(0);
  for (const hash of [hashTerm, phash, phash2]) expect(hash(copy)).toBe(hash(deep));
  expect(flatSize(deep)).toBe((depth / 3) * (2 + 3 + 6));
  expect(formatTerm(deep)).toHaveLength((depth / 3) * '[]{,1}#{key => }'.length + 1);
});

test('the order of two terms is the same at any depth', () => {
  const buried = (term, depth) => (depth === 0 ? term : buried([term], depth - 1));
  const large = (term) =>
    mapOf(Array.from({ length: 40 }, (_, key) => [key, key % 7 === 3 ? [term, hashTerm([term, key])][key % 2] : key]));
  const wrappers = fc.constantFrom(
    (term) => term,
    large,
    (term) => listOf([1], term),
    (term) => mapOf([[term, 1]]),
  );
  fc.assert(
    fc.property(terms, terms, wrappers, fc.boolean(), fc.nat(14), (first, second, wrap, isCopy, depth) => {
      const [left, right] = [wrap(first), wrap(isCopy ? copyOf(first) : second)];
      for (const relation of [compare, compareExact, equal, exactEqual]) {
        const [near, far] = [depth, 30].map((levels) => relation(buried(left, levels), buried(right, levels)));
        expect(Math.sign(near) + 0).toBe(Math.sign(far) + 0);
      }
    }),
    { numRuns: 300 },
  );
});

test('atoms are in the order of their UTF-8', () => {
  const names = fc.string({ unit: fc.constantFrom('\0', 'a', '~', '\x7f', '\x80', 'ÿ', '\ufffd', '😀'), maxLength: 6 });
  fc.assert(
    fc.property(names, names, names, (shared, left, right) => {
      const [first, second] = [left, right].map((rest) => [...shared].slice(0, 3).join('') + rest);
      expect(Math.sign(compare(atom(first), atom(second)))).toBe(Buffer.from(first).compare(Buffer.from(second)));
    }),
    { numRuns: 500 },
  );
});
