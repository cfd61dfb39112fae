import { expect, test } from 'vitest';
import { commandsIn, endsWithFullStop } from '../src/windows/shell/complete.ts';

test.each(['1 + 1.', 'f(\n1).\n', 'ok. % done', '$..', '$".', '$\\%.', '"50%".', "'a\\'.'.", '"""\n a".\n """.'])(
  '%j is complete',
  (text) => expect(endsWithFullStop(text)).toBe(true),
);

test.each(['', 'f(1)', 'f(1) % done.', '"one.', '"a\\".', "'a.", '$.', 'X = 1.5', '"""\n a".'])('%j is not', (text) =>
  expect(endsWithFullStop(text)).toBe(false),
);

test.each([
  ['f(1)', ['f(1).']],
  ['fun lists:sum/1', ['fun lists:sum/1.']],
  ['<<1>>', ['<<1>>.']],
  ['1 + 1 % two', ['1 + 1 % two\n.']],
  ['case X of\n  1 -> "end"\nend', ['case X of\n  1 -> "end"\nend.']],
  ['1> 1 + 1.', ['1 + 1.']],
  ['(a@host)1>\u00a0f(1)', ['f(1).']],
  ['1>0.', ['1>0.']],
  ['(a@b)12> A = 1.\n1\n(a@b)13> F = fun() ->\n   .. A end.\n#Fun<erl_eval.43>', ['A = 1.', 'F = fun() ->\nA end.']],
])('in Erlang, %j runs as %j', (text, commands) => expect(commandsIn(text, 'erlang')).toEqual(commands));

test.each([
  '',
  'f(1',
  'A = 1,',
  'A =',
  'case X of',
  'fun(X) -> X',
  'lists:',
  'true andalso',
  '"open',
  '1> f(',
  '-record(a, {b})',
])('in Erlang, %j waits for more', (text) => expect(commandsIn(text, 'erlang')).toBeUndefined());

test.each([
  ['Enum.sum([1])', ['Enum.sum([1])']],
  ['iex(a@host)1>\u00a0f(1)', ['f(1)']],
  ['if a, do: :end', ['if a, do: :end']],
  ['~r/(/ && ?( && "#{"a"} ("', ['~r/(/ && ?( && "#{"a"} ("']],
  ['iex(1)> if a do\n...(1)>   1\n...(1)> end\n1\niex(2)> valid?(x)', ['if a do\n  1\nend', 'valid?(x)']],
])('in Elixir, %j runs as %j', (text, commands) => expect(commandsIn(text, 'elixir')).toEqual(commands));

test.each(['if a do', 'fn x ->', 'list |>', 'x =', 'f(a,', '"""\nopen'])('in Elixir, %j waits for more', (text) =>
  expect(commandsIn(text, 'elixir')).toBeUndefined(),
);
