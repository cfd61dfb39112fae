import { beforeEach, expect, test } from 'vitest';
import { compile, textFile, textOf, User } from './support.ts';

const walk = await compile(
  'walk',
  `-module(walk).
-export([down/2, check/1]).
-record(state, {depth}).
down(0, Label) ->
    #state{depth = Label};
down(N, Label) ->
    Inner = down(N - 1, Label),
    {N, Inner}.
check(_Bindings) -> true.
`,
);
const other = await compile('other', '-module(other).\n-record(state, {colour}).\n');
const user = await User.with([walk, other]);

beforeEach(async () => {
  await user.session.interrupt(1);
  await user.prompt();
  for (const breakpoint of user.state.breakpoints) await user.session.deleteBreakpoint(breakpoint);
});

const changed = (pid) => user.session.inspect(pid).bindings.flatMap(({ label, changed }) => (changed ? [label] : []));

test('what a step has changed is marked, also across a recursive call and a return', async () => {
  await user.breakAt('walk', 7);
  const pid = await user.runToStop('walk:down(2, tag).');
  expect(changed(pid)).toEqual([]);
  await user.order(pid, 'step');
  expect(changed(pid)).toEqual(['N']);
  await user.order(pid, 'finish');
  expect(changed(pid)).toEqual(['Inner']);
});

test("of two records with one name, a frame shows its own module's", async () => {
  await user.breakAt('walk', 8);
  const pid = await user.runToStop('walk:down(1, tag).');
  expect(user.bindings(pid).Inner).toBe('#state{depth = tag}');
});

test('any row of a deep stack can be listed, and its frame read and changed', async () => {
  await user.breakAt('walk', 5);
  const pid = await user.runToStop('walk:down(100000, tag).');
  const { rows, total } = user.session.stackRows(pid, 99_999, 5, false);
  expect([total, rows.length, textOf(rows[1].call)]).toEqual([100_002, 3, 'walk:down(100000,tag)']);
  expect(await user.evaluate(pid, 'N = N * 10', rows[1].level)).toBe('1000000');
  await user.session.order(pid, 'continue');
  await user.prompt();
  expect(user.transcript).toMatch(/{1000000,\s*{99999,/);
});

test('an evaluation that fails or blocks leaves the stop as it was, and the clock held', async () => {
  await user.breakAt('walk', 7);
  const pid = await user.runToStop('walk:down(1, tag).');
  const [before] = user.stopped;
  const { level } = user.session.inspect(pid).frame;
  expect((await user.session.evaluate(pid, level, 'N +')).title).toBe('The expression N + does not parse');
  expect(await user.evaluate(pid, 'N div 0')).toBe('** exception error: badarith');
  await user.session.evaluate(pid, level, 'receive never -> ok end');
  expect([user.stopped, user.state.clock]).toEqual([[], 'held']);
  await user.session.order(pid, 'stop');
  await user.until(() => user.stopped.length === 1);
  expect(user.stopped).toEqual([before]);
  await user.session.order(pid, 'continue');
  await user.until(() => user.state.clock === 'running');
});

test.each([
  ['walk', 10, '', 'line', 'walk has no expression on or after line 10'],
  ['walk', 0, '', 'line', 'The line is not a line number'],
  ['', 1, '', 'module', 'The module needs a name'],
  ['walk', 7, 'Inner > 1', 'condition', 'The condition cannot be used at walk:7'],
  ['walk', 7, 'N#nothing.depth', 'condition', 'The condition cannot be used at walk:7'],
  ['walk', 7, 'walk:down', 'condition', 'walk:down/1 is not exported'],
  ['walk', 7, '"open', 'condition', 'The condition "open does not parse'],
])('a breakpoint at %j:%i when %j is refused', async (module, line, condition, field, title) => {
  expect(await user.breakAt(module, line, condition)).toMatchObject({ kind: 'refused', field, problem: { title } });
  expect(user.state.breakpoints).toEqual([]);
});

test('a breakpoint that int sets shows, and is marked if it is never reached', async () => {
  await user.run('int:break(walk, 3), int:break(walk, 5), int:test_at_break(walk, 5, {walk, check}).');
  expect(user.state.breakpoints).toMatchObject([
    { line: 3, placement: 'unreachable' },
    { line: 5, placement: 'placed', condition: 'walk:check' },
  ]);
});

test('a source that is opened again is compiled again, and one with errors changes nothing', async () => {
  const version = (body) => textFile('edited.erl', `-module(edited).\n-export([f/0]).\nf() -> ${body}.`);
  await user.session.openFiles([version('1')]);
  await user.session.openFiles([version('2')]);
  const { problems } = await user.session.openFiles([version('Unbound')]);
  expect(problems[0].detail).toContain("edited.erl:3: variable 'Unbound' is unbound");
  expect(await user.run('edited:f().')).toBe('2');
  expect((await user.session.source('edited')).value.file.text).toContain('f() -> 2.');
});
