import { expect, test } from 'vitest';
import { textFile, User } from './support.ts';

const user = await User.with([]);

test("is OTP's own, with its bindings, history and errors", async () => {
  expect(user.transcript).toMatch(/^Eshell V/);
  expect(await user.run('X = lists:seq(1, 3).')).toBe('[1,2,3]');
  expect(await user.run('{X,\n v(1)}.')).toBe('{[1,2,3],[1,2,3]}');
  expect(await user.run('X = 1.')).toBe('** exception error: no match of right hand side value 1');
  expect(await user.run('1 +.')).toBe("* 1:4: syntax error before: '.'");
  expect(await user.run('1. 2.')).toBe('1\n2');
});

test('has functions of its own', async () => {
  await user.run('double(N) -> N * 2.');
  expect(await user.run('lists:map(fun double/1, [1, 2]).')).toBe('[2,4]');
});

test('prints Unicode, and refuses a bad format as a terminal does', async () => {
  expect(await user.run('io:format("~ts~n", ["żółw 🐢"]).')).toBe('żółw 🐢\nok');
  expect(await user.run('io:format("~b", [a]).')).toMatch(/^\*\* exception error: bad argument\n.*io:format\/2/);
});

test('gives a program the lines that it reads', async () => {
  await user.session.sendToShell(1, 'io:get_line("Name? ").');
  await user.until(() => user.state.shells[0].reading === 'line');
  expect(user.state.shells[0].prompt).toBe('Name? ');
  expect(await user.run('Ada')).toBe('"Ada\\n"');
});

test('keeps input that is typed ahead', async () => {
  await user.session.sendToShell(1, 'timer:sleep(200).');
  expect(await user.run('later.')).toBe('ok\nlater');
});

test.each(['(fun Loop() -> Loop() end)().', 'receive never -> ok end.', 'io:get_line("").'])(
  'interrupts %s',
  async (command) => {
    await user.session.sendToShell(1, command);
    await user.until(() => user.state.shells[0].typedAhead.length === 0);
    await user.host.sleep(20);
    await user.session.interrupt(1);
    await user.prompt();
    expect(user.transcript).toMatch(/\*\* exception exit: killed\n$/);
    expect(await user.run('X.')).toBe('[1,2,3]');
  },
);

test('passes by an interrupt at the prompt', async () => {
  await user.session.interrupt(1);
  expect(await user.run('timer:sleep(10).')).toBe('ok');
});

test('shows log events', async () => {
  await user.run('logger:error("out of tea").');
  await user.until(() => user.output.some(({ shell, text }) => shell === undefined && text.includes('out of tea')));
});

test('knows the records of opened modules, in old shells and new', async () => {
  await user.session.openFiles([
    textFile('shapes.erl', '-module(shapes).\n-type size() :: integer().\n-record(box, {width = 1 :: size(), label}).'),
  ]);
  expect(await user.run('#box{label = a}.')).toBe('#box{width = 1,label = a}');
  const second = await user.session.startShell();
  expect(await user.run('{box, 2, b}.', second)).toContain('#box{width = 2,label = b}');
});

test('is replaced when it exits', async () => {
  await user.session.sendToShell(1, 'exit().');
  await user.until(() => user.state.shells[0].prompt === '1> ');
  expect(await user.run('#box{}.')).toBe('#box{width = 1,label = undefined}');
});

test('can halt the node, which a restart brings back with its files', async () => {
  await user.session.sendToShell(1, 'halt().');
  await user.until(() => user.state.node.kind === 'halted');
  await user.session.start();
  await user.prompt();
  expect(await user.run('shapes:module_info(module).')).toBe('shapes');
});
