import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from 'vitest';

const command = fileURLToPath(new URL('../bin/beamscope.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'beamscope-erl-'));
afterAll(() => rmSync(folder, { recursive: true }));

function erl(flags, input = '') {
  const { stdout, stderr, status } = spawnSync(process.execPath, [command, 'erl', ...flags], {
    cwd: folder,
    input,
    encoding: 'utf8',
    timeout: 100_000,
  });
  return { stdout, stderr, status };
}

const evaluate = (expression, ...flags) => erl(['-noshell', '-eval', expression, ...flags]);

test('the shell reads standard input to its end', () => {
  expect(erl([], 'io:get_line("").\nhello\n1 + 1.\n')).toMatchObject({
    stdout: expect.stringContaining('1> "hello\\n"\n2> 2\n3> *** Terminating'),
    status: 0,
  });
});

test('the exit status is that of init:stop, and a crash at boot gives 1', () => {
  expect(evaluate('io:put_chars(standard_error, "bye"), init:stop(3).')).toEqual({
    stdout: '',
    stderr: 'bye',
    status: 3,
  });
  expect(evaluate('error(oops).')).toMatchObject({
    stderr: expect.stringContaining('Runtime terminating during boot ({oops'),
    status: 1,
  });
});

test('applications get their settings from -config, -args_file and the command line', () => {
  writeFileSync(join(folder, 'sys.config'), '[{stdlib, [{a, 1}]}].');
  writeFileSync(join(folder, 'vm.args'), '# a comment\n+S 4:4 -stdlib b \'"two words"\'\n+P 2000\n');
  const report =
    'io:format("~0p", [{[application:get_env(stdlib, K, none) || K <- [a, b, c]], erlang:system_info(process_limit), init:get_plain_arguments()}]), halt().';
  expect(
    evaluate(report, '-config', 'sys', '-args_file', 'vm.args', '-stdlib', 'c', 'three', '-extra', '-x').stdout,
  ).toBe('{[1,"two words",three],2048,["-x"]}');
});

test('an application starts from an .ez archive', () => {
  const program = `
    {ok, packed, Beam} = compile:forms([{attribute, 1, module, packed}]),
    App = <<"{application, packed, [{vsn, \\"1\\"}, {modules, [packed]}]}.">>,
    {ok, _} = zip:create("packed-1.ez", [{"packed-1/ebin/packed.beam", Beam}, {"packed-1/ebin/packed.app", App}]),
    true = code:add_patha("packed-1.ez/packed-1/ebin"),
    io:format("~0p", [{application:start(packed), packed:module_info(module)}]), halt().`;
  expect(evaluate(program).stdout).toBe('{ok,packed}');
});

test('init:restart boots the node again', () => {
  const program =
    'case os:getenv("AGAIN") of false -> os:putenv("AGAIN", "yes"), init:restart(); Set -> io:put_chars(Set), halt() end.';
  expect(evaluate(program)).toMatchObject({ stdout: 'yes', status: 0 });
});

test('a bad command line says what is wrong', () => {
  expect(erl(['--otp-root', folder])).toMatchObject({
    stderr: expect.stringContaining('is not an installed OTP'),
    status: 1,
  });
  expect(erl(['+P', 'many']).stderr).toContain('+P takes a number');
});

test('in a terminal, debugger and ia/1 print where a process stops', () => {
  writeFileSync(
    join(folder, 'half.erl'),
    '-module(half).\n-export([of_/1]).\nof_(N) ->\n    Half = N div 2,\n    Half.\n',
  );
  const commands = [
    'c(half, debug_info), {ok, _} = debugger:start(), ii(half), ib(half, 4).',
    'P = spawn(half, of_, [10]).',
    'ia(P).',
    'int:next(P).',
    'int:continue(P), debugger:stop().',
  ];
  const { stdout } = erl([], commands.map((line) => `${line}\ntimer:sleep(100).\n`).join(''));
  expect(stdout).toMatch(
    /has stopped at half, line 4.*half:4 {2}Half = N div 2,\n {4}N = 10\n.*Half = 5\n.*has exited: normal/s,
  );
});

// The expected values are those of OTP 27.
test.each([
  ['{line, 3}', 'abc\r\nabcd\n\nab', '{eol,"abc"}{noeol,"abc"}{eol,"d"}{eol,[]}{noeol,"ab"}'],
  ['{packet, 1}', '\x02ab\x00\x03a', '"ab"[]'],
])('a port with %s cuts standard input into messages', (setting, input, expected) => {
  const program = `open_port({fd, 0, 1}, [in, eof, ${setting}]),
    (fun Loop() -> receive {_, eof} -> halt(); {_, {data, Data}} -> io:format("~p", [Data]), Loop() end end)().`;
  expect(erl(['-noinput', '-eval', program], input).stdout).toBe(expected);
});

test('int steps through a module of Elixir', () => {
  writeFileSync(
    join(folder, 'twice.ex'),
    'defmodule Twice do\n  def of(n) do\n    n = n * 2\n    {:ok, n}\n  end\nend\n',
  );
  const program = `
    application:ensure_all_started(elixir),
    [{Module, Beam}] = 'Elixir.Code':compile_file(<<"twice.ex">>),
    file:write_file("Elixir.Twice.beam", Beam), code:purge(Module), code:delete(Module),
    {module, _} = int:i(Module), int:break(Module, 4), int:subscribe(),
    Pid = spawn(Module, 'of', [21]),
    receive {int, {new_status, Pid, break, Place}} -> ok end,
    {ok, Meta} = int:attached(Pid),
    io:format("~w~n", [{Place, lists:sort(int:meta(Meta, bindings, nostack))}]),
    halt().`;
  expect(evaluate(program).stdout).toBe("{{'Elixir.Twice',4},[{'_n@1',21},{'_n@2',42}]}\n");
});
