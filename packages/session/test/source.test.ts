import { readBeamFile } from '@beamscope/beam';
import { describe, expect, test } from 'vitest';
import { compile, textFile, User } from './support.ts';

// Written as the printer writes, so that it must come back letter for letter.
const SOURCE = String.raw`-module(sample).
-export([all/2]).
-record(pair, {left = 0 :: integer(),
               right}).
-type tree(A) :: nil | {A, [tree(A), ...], #{atom() => 1..9}, fun((A) -> <<_:8>>)}.
-spec all(tree(X), term()) -> ok when X :: #pair{}.

all(#pair{left = Left} = Pair, [First | _]) when Left > 0, is_list(First); Left < -1 ->
    Sum = (Left + 1) * 2 - (3 - Left),
    <<Size:8, Rest:Size/binary-unit:8>> = <<1, "a\"\n", $\s, $', (Sum + 1):16>>,
    Map = #{'a key' => 1.5},
    case catch Pair#pair.right of
        {'EXIT', _} -> Map#{'a key' := #pair.left};
        _ ->
            Pair#pair{right = Rest}
    end,
    try
        [X || X <- First, not (X > 1)]
    of
        [] -> << <<B>> || <<B>> <= Rest >>
    catch
        error:Reason:Stack -> {Reason, Stack};
        throw:_ -> #{K => V || K := V <- Map}
    after
        ok
    end;
all(Pid, Timeout) ->
    Loop = fun Again(0) -> fun lists:sum/1; Again(N) -> Again(N - 1) end,
    receive
        {Pid, Value} -> (Loop(1))(Value)
    after Timeout ->
        maybe
            {ok, Y} ?= Pid ! fun all/2,
            if Y -> begin 1 end; true -> 2 end
        else
            _ -> fun() -> ok end
        end
    end.
`;

const beam = await compile('sample', SOURCE);
const user = await User.with([beam]);

test('a module without source is printed with every expression on its line', async () => {
  const { reconstructed, file } = (await user.session.source('sample')).value;
  expect(file).toBeUndefined();
  expect(reconstructed).toBe(SOURCE);
});

test('macros are expanded, and the printed code compiles to the same module', async () => {
  const source =
    '-module(macros).\n-export([f/1]).\n-define(TWICE(X), (X + X)).\n\n%% Gone.\nf(A) ->\n\t?TWICE(A) * 3.\n';
  const original = await compile('macros', source);
  await user.session.openFiles([original]);
  const { reconstructed } = (await user.session.source('macros')).value;
  expect(
    reconstructed
      .split('\n')
      .slice(5, 7)
      .map((line) => line.trim()),
  ).toEqual(['f(A) ->', '(A + A) * 3.']);
  expect(readBeamFile((await compile('macros', reconstructed)).bytes).md5).toEqual(readBeamFile(original.bytes).md5);
});

describe('a source that comes with its .beam', () => {
  test.each([
    ['as it was compiled', SOURCE, undefined],
    ['with other line ends and a new comment', `${SOURCE.replaceAll('\n', '\r\n')}%% The end\n`, undefined],
    ['with a line added', SOURCE.replace('    Map =', '\n    Map ='), 11],
    ['with another operator', SOURCE.replace('* 2 -', '* 2 +'), 9],
    ['with another number', SOURCE.replace('Left > 0', 'Left > 10'), 8],
    ['with a function added', `${SOURCE}\nmore() -> ok.\n`, 40],
    ['cut short', SOURCE.slice(0, SOURCE.indexOf('all(Pid')), 27],
  ])('%s', async (_, text, line) => {
    await user.session.openFiles([beam, textFile('sample (1).erl', text)]);
    expect((await user.session.source('sample')).value.file).toMatchObject({
      name: 'sample.erl',
      text,
      differsAt: line,
    });
  });
});
