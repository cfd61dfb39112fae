import { expect, test } from 'vitest';
import { partsOf } from '../src/windows/shell/output-links.ts';

const linksIn = (text, kind = 'error') =>
  partsOf({ kind, text }).flatMap((part) =>
    part.kind === 'text' ? [] : part.kind === 'pid' ? part.text : [[part.module, part.file, part.line].join(' ')],
  );

test.each([
  ['in function  fact:fac/1 (src/fact.erl, line 7)', ['fact src/fact.erl 7']],
  ['in call from lists:map/2 (lists.erl:2077)', ['lists lists.erl 2077']],
  ['<0.9.0> [{fact,fac,1,\n   [{file,"fact.erl"},\n    {line,7}]}]', ['<0.9.0>', 'fact fact.erl 7']],
  ['no function clause matching lists:nth(4,[]) (lists.erl, line 9)', ['lists lists.erl 9']],
  ['    lib/cart.ex:12: Cart.total/1', [' lib/cart.ex 12']],
  ['fact.erl has 7 lines, at 12:30', []],
])('the links in %j', (text, links) => {
  expect(linksIn(text)).toEqual(links);
  expect(
    partsOf({ kind: 'error', text })
      .map((part) => part.text)
      .join(''),
  ).toBe(text);
});

test('a logpoint links to its line, and what the user typed links nowhere', () => {
  expect(linksIn('Elixir.Cart:3 <0.9.0> hi', 'log')).toEqual(['Elixir.Cart  3', '<0.9.0>']);
  expect(linksIn('pid("<0.9.0>").', 'input')).toEqual([]);
});
