import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  atom,
  Bitstring,
  binaryOfText,
  charlistOf,
  displayTerm,
  ExternalFun,
  Float,
  formatAtom,
  formatFloat,
  formatScientific,
  formatTerm,
  listOf,
  mapOf,
  Pid,
} from '../src/index.ts';
import { floats, terms } from './arbitraries.ts';

test.each([
  [100, '100.0'],
  [1000, '1.0e3'],
  [12345, '12345.0'],
  [0.001, '0.001'],
  [0.00001, '1.0e-5'],
  [-0, '-0.0'],
  [5e-324, '5.0e-324'],
  [2 ** 53 - 1, '9007199254740991.0'],
  [2 ** 53, '9.007199254740992e15'],
])('%d is printed as %s', (value, text) => expect(formatFloat(value)).toBe(text));

test('printed floats read back', () => {
  fc.assert(
    fc.property(floats, ({ value }) => {
      expect(Number(formatFloat(value))).toBe(value);
      expect(Number(formatScientific(value, 20))).toBe(value);
    }),
  );
});

test.each([
  ['a@b', 'a@b'],
  ['åa', 'åa'],
  ['Åa', "'Åa'"],
  ['and', "'and'"],
  ['', "''"],
  ["a\n'\\\x01", "'a\\n\\'\\\\\\001'"],
])('the atom %j is printed as %s', (name, text) => expect(formatAtom(atom(name))).toBe(text));

const sample = [
  charlistOf('a"\n'),
  binaryOfText('é'),
  new Bitstring(Uint8Array.of(97, 0x20), 0, 11),
  mapOf([[atom('a@b'), listOf([new Float(1)], 2)]]),
  new ExternalFun(atom('A'), atom('b'), 1),
];

test('a term is printed as by ~w, ~p and erlang:display/1', () => {
  expect(formatTerm(sample)).toBe("{[97,34,10],<<195,169>>,<<97,1:3>>,#{a@b => [1.0|2]},fun 'A':b/1}");
  expect(formatTerm(sample, { strings: true })).toBe(
    `{"a\\"\\n",<<"é"/utf8>>,<<97,1:3>>,#{a@b => [1.0|2]},fun 'A':b/1}`,
  );
  expect(displayTerm(sample)).toBe(`{"a\\"\\n",<<195,169>>,<<97,1:3>>,#{'a@b'=>[1.000000e+00|2]},fun 'A':b/1}`);
});

test('only the pids of the local node have node number 0', () => {
  const [own, other] = ['a@h', 'b@h'].map((name) => ({ name: atom(name), creation: 1 }));
  expect(formatTerm([new Pid({ ...own, isOwn: true }, 8, 0), new Pid(other, 8, 0)])).toBe('{<0.8.0>,<b@h.8.0>}');
});

test('a limit cuts the text and changes nothing before the cut', () => {
  fc.assert(
    fc.property(terms, fc.nat(60), (term, maxLength) => {
      const cut = formatTerm(term, { maxLength });
      expect(cut.length).toBeLessThanOrEqual(maxLength + 3);
      expect(formatTerm(term).startsWith(cut.replace(/\.\.\.$/, ''))).toBe(true);
    }),
  );
});

test('a limit also ends the work on a term that is huge when written out', () => {
  let term = 0;
  for (let level = 0; level < 100; level++) term = [term, term];
  expect(formatTerm([1, term], { maxLength: 6 })).toBe('{1,{{{...');
});
