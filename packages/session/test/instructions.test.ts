import { readChunks, writeChunks } from '@beamscope/beam';
import { expect, test } from 'vitest';
import { compile, textFile, User } from './support.ts';

const SOURCE = `-module(bare).
-export([fac/1, mean/2, bytes/1, waits/0, caught/1]).
fac(0) -> 1;
fac(N) ->
    N * fac(N - 1).
mean(A, B) when is_float(A), is_float(B) ->
    (A + B) / 2.
bytes(<<Byte, Rest/binary>>) ->
    [Byte + 1 | bytes(Rest)];
bytes(<<>>) -> [].
waits() ->
    receive {go, N} -> lists:seq(1, N) end.
caught(X) ->
    try [1 div X || _ <- [X | get()]] catch error:Why:Trace -> {Why, lists:sublist(Trace, 3)} end.
`;
const BASE = 1_000_000;

const chunks = readChunks((await compile('bare', SOURCE)).bytes);
chunks.delete('Dbgi');
const user = await User.with([{ name: 'bare.beam', bytes: writeChunks(chunks) }]);
const { session } = user;
const rows = (await session.source('bare')).value.reconstructed.split('\n').map((row) => row.trim());
const compiledCatch = await user.run('bare:caught(0).');

const rowOf = (start) => BASE + 1 + rows.findIndex((row) => row.startsWith(start));
const nameAt = (line) => rows[line - 1].split(' ')[0];
const here = (pid) => nameAt(session.inspect(pid).frame.line);
const order = async (pid, given) => nameAt(await user.order(pid, given));

async function runOn(pid) {
  await session.changeAllBreakpoints('delete');
  await session.order(pid, 'continue');
  await user.prompt();
}

test('a line of the source leads to its instructions, which are stepped in both directions', async () => {
  expect(user.state.modules[0].debugged).toBe(false);
  expect(await user.breakAt('bare', 5, 'X0 =:= 2')).toEqual({ kind: 'set', line: rowOf('gc_bif2 raise, 1, erlang') });
  const pid = await user.runToStop('bare:fac(4).');
  expect(session.inspect(pid).stack.rows.slice(0, 3)).toMatchObject(Array(3).fill({ module: 'bare', sourceLine: 5 }));
  expect([user.bindings(pid), user.bindings(pid, 2)]).toEqual([{ X0: '2' }, { Y0: '4' }]);
  expect(user.stopped[0].orders).not.toContain('skip');

  while (here(pid) !== 'call') await user.order(pid, 'next');
  expect([await order(pid, 'next'), user.bindings(pid)]).toEqual(['gc_bif2', { X0: '1', Y0: '2' }]);
  await session.goBack(pid, 'into');
  expect([here(pid), session.inspect(pid).frame.level]).toEqual(['return', 5]);
  await session.goBack(pid, 'out');
  expect(here(pid)).toBe('call');

  const reader = new User();
  expect((await reader.session.openLink((await session.share({})).value.fragment)).value.replay).toBe('exact');
  expect(reader.bindings(pid)).toEqual(user.bindings(pid));

  await session.returnToPresent();
  expect([await order(pid, 'finish'), user.bindings(pid)]).toEqual(['gc_bif2', { X0: '2', Y0: '3' }]);
  await runOn(pid);
  expect(user.transcript).toContain('24');
});

test('floats and match contexts show as terms, and the evaluator leaves them as they are', async () => {
  await user.breakAt('bare', rowOf('fdiv'));
  let pid = await user.runToStop('bare:mean(1.0, 2.0).');
  expect(user.bindings(pid)).toMatchObject({ Fr0: '3.0', Fr1: '2.0' });
  expect(await user.evaluate(pid, 'Fr0 = 7.0')).toContain('a register cannot be changed');
  expect(await user.evaluate(pid, 'lists:sum([Fr0, Fr1])')).toBe('5.0');
  await runOn(pid);
  expect(user.transcript).toContain('1.5');

  await user.breakAt('bare', 9);
  pid = await user.runToStop('bare:bytes(<<"abc">>).');
  const [context] = Object.entries(user.bindings(pid)).find(([, value]) => value === '<<"bc">>');
  expect(await user.evaluate(pid, `binary_to_list(${context})`)).toBe('"bc"');
  await runOn(pid);
  expect(user.transcript).toContain('"bcd"');
});

test('a receive is one step, Step Into leaves for a module with a source, and stacktraces do not change', async () => {
  expect((await user.breakAt('bare', rowOf('loop_rec'))).line).toBeGreaterThan(rowOf('remove_message'));
  const pid = await user.runToStop('self() ! other, self() ! {go, 3}, bare:waits().');
  while (!here(pid).startsWith('call_ext')) await user.order(pid, 'next');
  expect(await session.stepInto(pid)).toEqual([]);
  await user.until(() => user.stopped[0]?.place.module === 'lists');
  await runOn(pid);
  expect(user.transcript).toContain('[1,2,3]');
  expect(await user.run('bare:caught(0).')).toBe(compiledCatch);
});

test('a breakpoint goes to its line when the source comes', async () => {
  await user.breakAt('bare', rowOf('fdiv'));
  await session.openFiles([textFile('bare.erl', SOURCE)]);
  expect(user.state.breakpoints).toMatchObject([{ line: 7, placement: 'placed' }]);
});
