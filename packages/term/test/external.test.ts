import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  atom,
  binaryOf,
  charlistOf,
  decodeTerm,
  encodeTerm,
  exactEqual,
  Float,
  listOf,
  mapOf,
  Pid,
} from '../src/index.ts';
import { fuzzing, terms } from './arbitraries.ts';

const options = fc.record({ minorVersion: fc.nat(2), compression: fc.nat(9), deterministic: fc.boolean() });

test('a term survives any encoding, and what follows it is left alone', () => {
  fc.assert(
    fc.property(terms, options, (term, chosen) => {
      const bytes = encodeTerm(term, chosen);
      const decoded = decodeTerm(Uint8Array.of(...bytes, 1, 2, 3));
      expect(decoded.used).toBe(bytes.length);
      expect(exactEqual(decoded.term, term)).toBe(true);
    }),
  );
});

test('a truncated term is refused', () => {
  fc.assert(
    fc.property(terms, options, fc.nat(), (term, chosen, cut) => {
      const bytes = encodeTerm(term, chosen);
      expect(decodeTerm(bytes.subarray(0, cut % bytes.length))).toBeUndefined();
    }),
  );
});

test('a damaged term is refused, or is a term that can be encoded again', { timeout: 0 }, () => {
  const damages = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(terms, options, damages, (term, chosen, changes) => {
      const bytes = encodeTerm(term, chosen);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const decoded = decodeTerm(bytes)?.term;
      return decoded === undefined || exactEqual(decodeTerm(encodeTerm(decoded)).term, decoded);
    }),
    fuzzing(2000),
  );
});

test.each([
  [atom('å'), [119, 2, 195, 165]],
  [-1, [98, 255, 255, 255, 255]],
  [2 ** 31, [110, 4, 0, 0, 0, 0, 128]],
  [new Float(1.5), [70, 63, 248, 0, 0, 0, 0, 0, 0]],
  [charlistOf('ab'), [107, 0, 2, 97, 98]],
  [listOf([1], 2), [108, 0, 0, 0, 1, 97, 1, 97, 2]],
  [mapOf([[1, []]]), [116, 0, 0, 0, 1, 97, 1, 104, 0]],
])('encoding %#', (term, bytes) => expect([...encodeTerm(term)]).toEqual([131, ...bytes]));

test.each([
  ['a key twice in a map', [116, 0, 0, 0, 2, 97, 1, 97, 1, 97, 1, 97, 2]],
  ['an infinite float', [70, 127, 240, 0, 0, 0, 0, 0, 0]],
  ['an atom that is not UTF-8', [119, 1, 255]],
  ['a list longer than its input', [108, 255, 255, 255, 255, 106]],
  ['a compressed term that claims 4 GiB', [80, 255, 255, 255, 255, 120, 156, 3, 0, 0, 0, 0, 1]],
])('%s is refused', (_name, bytes) => expect(decodeTerm(Uint8Array.of(131, ...bytes))).toBeUndefined());

test('a compressed term that expands beyond its stated size is refused', () => {
  const bytes = encodeTerm(binaryOf(new Uint8Array(100_000)), { compression: 9 });
  bytes[3] = 0;
  expect(decodeTerm(bytes)).toBeUndefined();
});

test('a local encoding follows its node through a change of name', () => {
  const localOrigin = { name: atom('nonode@nohost'), creation: 0 };
  const bytes = encodeTerm(new Pid(localOrigin, 7, 0), { local: true, localOrigin });
  localOrigin.name = atom('a@host');
  expect(decodeTerm(bytes, { localOrigin }).term.origin).toBe(localOrigin);
  expect(decodeTerm(bytes)).toBeUndefined();
});
