import { expect, test } from 'vitest';
import { compile, textOf, User } from './support.ts';

const user = await User.with([
  await compile(
    'fit',
    `-module(fit).
-export([match/2, choose/1, head/2, bits/1, pick/1, hide/1]).
-record(user, {name, age}).
match(Id, Reply) -> {ok, Id, [First, _], #{key := First}} = Reply.
choose(X) -> case X of #user{name = "root"} -> 1; #user{age = Age} when Age > 17, Age < 99; Age =:= ageless -> 2 end.
head(1, []) -> 1;
head(N, [_ | _] = List) when is_integer(N) andalso length(List) > (N + 1) * 2 -> 2.
bits(Packet) -> <<1, Size:16/little, _:Size/binary>> = Packet.
pick(X) -> if X > 0 -> 1; hd(X) -> 2 end.
hide(X) -> Same = fun({X, X}) -> X end, Same({X + 1, X + 2}).
`,
  ),
]);

const marked = (head) =>
  head
    .map(({ text, isMarked }) => (isMarked ? `«${text}»` : text))
    .join('')
    .replaceAll('»«', '');

test.each([
  ['match(1, error)', '«{ok, Id, [First, _], #{key := First}}» | error is not a tuple'],
  ['match(1, {error, gone})', '«{ok, Id, [First, _], #{key := First}}» | {error,gone} has 2 elements, not 4'],
  ['match(1, {no, 1, [], x})', '{«ok», Id, [First, _], #{key := First}} | no is not ok'],
  ['match(1, {ok, 2, [], x})', '{ok, «Id», [First, _], #{key := First}} | Id is already bound to 1, and here is 2'],
  ['match(1, {ok, 1, [a], x})', '{ok, Id, «[First, _]», #{key := First}} | [a] has only 1 element'],
  ['match(1, {ok, 1, [a, b, c], x})', '{ok, Id, «[First, _]», #{key := First}} | [a,b,c] has 3 elements, not 2'],
  ['match(1, {ok, 1, [a, b], #{}})', '{ok, Id, [First, _], «#{key := First}»} | #{} has no key key'],
  [
    'match(1, {ok, 1, [a, b], #{key => b}})',
    '{ok, Id, [First, _], #{key := «First»}} | First is already bound to a, and here is b',
  ],
  [
    'choose({user, "ann", 7})',
    '#user{name = «"root"»} | "ann" is not "root"',
    '#user{age = Age} when «Age > 17», Age < 99; «Age =:= ageless» | Age > 17 is false, and Age =:= ageless is false, with Age = 7',
  ],
  ['choose({guest})', '«#user{name = "root"}» | {guest} is not a #user{}', expect.stringContaining('is not a #user{}')],
  [
    'head(1.0, [])',
    'head(«1», []) | 1.0 is not 1: an integer never matches a float',
    'head(N, «[_ | _]» = List) when is_integer(N) andalso length(List) > (N + 1) * 2 | the list is empty',
  ],
  [
    'head(2, [a | b])',
    'head(«1», []) | 2 is not 1',
    'head(N, [_ | _] = List) when is_integer(N) andalso «length(List) > (N + 1) * 2» | length(List) > (N + 1) * 2 raises an exception, with List = [a|b] and N = 2',
  ],
  ['bits(<<1, 3, 0, 9>>)', '<<1, Size:16/little, «_:Size/binary»>> | <<1,3,0,9>> does not fit at segment 3'],
  ['bits(<<1, 0, 0, 9>>)', '«<<1, Size:16/little, _:Size/binary>>» | <<1,0,0,9>> is longer than the pattern'],
  ['pick(0)', '«X > 0» | X > 0 is false, with X = 0', '«hd(X)» | hd(X) raises an exception, with X = 0'],
  ['hide(1)', 'fun({X, «X»}) | X is already bound to 2, and here is 3'],
])('a process that died in %s says why', async (call, ...clauses) => {
  await user.run(`fit:${call}.`);
  const pid = user.state.shells[0].evaluator;
  const cause = await user.until(() => user.session.inspect(pid).cause);
  expect(cause.clauses.map(({ head, why }) => `${marked(head)} | ${textOf(why)}`)).toEqual(clauses);
});
