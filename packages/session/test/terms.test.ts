import {
  atom,
  Bitstring,
  binaryOf,
  binaryOfText,
  charlistOf,
  Float,
  listOf,
  mapOf,
  NativeRecord,
  NIL,
  RecordShape,
} from '@beamscope/term';
import { describe, expect, test } from 'vitest';
import { previewOf, textOfPreview } from '../src/terms/preview.ts';
import { TermStore } from '../src/terms/term-store.ts';

const notation = {
  strings: true,
  fieldsOf: (tuple) => (tuple[0] === atom('point') && tuple.length === 3 ? ['x', 'Y'] : undefined),
};
const show = (term, room = 80, changes = {}) => textOfPreview(previewOf(term, { ...notation, ...changes }, room));
const upTo = (count) => listOf(Array.from({ length: count }, (_, index) => index + 1));

describe('a preview', () => {
  test.each([
    [[atom('point'), 1, new Float(2)], "#point{x = 1,'Y' = 2.0}"],
    [[atom('point'), 1], '{point,1}'],
    [new NativeRecord(new RecordShape(atom('geo'), atom('point'), true, [atom('x')]), [1]), '#geo:point{x = 1}'],
    [listOf([1, 2], atom('tail')), '[1,2|tail]'],
    [listOf([97, 98], 99), '[97,98|99]'],
    [charlistOf('a "b"\n'), '"a \\"b\\"\\n"'],
    [listOf([1000, 2000]), '[1000,2000]'],
    [mapOf([[atom('a b'), NIL]]), "#{'a b' => []}"],
    [binaryOfText('héllo'), '<<"héllo"/utf8>>'],
    [binaryOf(Uint8Array.of(0, 255)), '<<0,255>>'],
    [new Bitstring(Uint8Array.of(97, 0xa0), 0, 11), '<<97,5:3>>'],
  ])('is Erlang syntax: %#', (term, text) => expect(show(term)).toBe(text));

  test('shows numbers when strings are switched off', () => {
    expect(show([charlistOf('ab'), binaryOfText('ab')], 80, { strings: false })).toBe('{[97,98],<<97,98>>}');
  });

  test('says where it was cut, and closes its brackets', () => {
    expect(show(upTo(1000), 12)).toBe('[1,2,3,4,5,6,…]');
    expect(show(charlistOf('x'.repeat(1000)), 30)).toBe(`"${'x'.repeat(30)}…"`);
    expect(show(binaryOf(new Uint8Array(1000)), 24)).toMatch(/^<<(0,)+…>>$/);
  });

  test('of a large map has its first entries', () => {
    const map = mapOf(Array.from({ length: 5000 }, (_, index) => [index, -index - 1]));
    expect(show(map, 40)).toMatch(/^#\{(\d+ => -\d+,){2,}…\}$/);
  });

  test('leaves room for what follows a long element', () => {
    expect(show([upTo(1000), atom('last')])).toMatch(/,…\],last\}$/);
  });

  test('is short for a term nested a million deep', () => {
    let term = NIL;
    for (let depth = 0; depth < 1e6; depth++) term = listOf([term]);
    expect(show(term).length).toBeLessThan(200);
  });
});

describe('a tree', () => {
  const store = new TermStore();
  const open = (view) => store.children(view.handle);
  const rows = (view) => open(view).map(({ label, preview }) => `${label} ${textOfPreview(preview)}`);
  const root = (term) => store.view('test', notation, 'X', term);

  test('names the fields of a record, the keys of a map and the tail of an improper list', () => {
    expect(rows(root([atom('point'), 1, 2]))).toEqual(['x 1', "'Y' 2"]);
    expect(rows(root(mapOf([[charlistOf('k'), 1]])))).toEqual(['"k" 1']);
    expect(rows(root(listOf([7], 8)))).toEqual(['1 7', 'tail 8']);
    expect(rows(root(new Bitstring(Uint8Array.of(97, 0xa0), 0, 11)))).toEqual(['0 97', '1 <<5:3>>']);
  });

  test('reaches any element of a long list through ranges', () => {
    const top = open(root(upTo(1_000_000)));
    expect([top.length, top[0].label, top[99].label]).toEqual([100, '1…10000', '990001…1000000']);
    expect(rows(open(top[99])[99]).at(-1)).toBe('1000000 1000000');
  });

  test('gives the whole term as source', () => {
    expect(store.source(root(upTo(500)).handle)).toMatch(/^\[1,2,.*,499,500\]$/);
  });

  test('has handles that expire with their owner', () => {
    const [mine, other] = [root([1]), store.view('other', notation, 'Y', [2])];
    store.release('test');
    expect(open(mine)).toBeUndefined();
    expect(rows(other)).toEqual(['1 2']);
  });
});
