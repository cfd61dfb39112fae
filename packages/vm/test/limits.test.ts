import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const command = fileURLToPath(new URL('../../../apps/cli/bin/beamscope.js', import.meta.url));

/** Runs a process to its end on a node whose memory is capped, and gives all that is printed. */
function outputOf(body, options = '') {
  const program = `
    Forms = [{attribute, 1, module, m}, {attribute, 1, export, [{f, 1}]} |
             [element(2, erl_parse:parse_form(element(2, erl_scan:string(hd(init:get_plain_arguments())))))]],
    {ok, m, Beam} = compile:forms(Forms), code:load_binary(m, "m", Beam),
    {_, Monitor} = spawn_opt(m, f, [1], [monitor ${options}]),
    receive {'DOWN', Monitor, _, _, Why} -> logger_std_h:filesync(default), timer:sleep(50), io:format("ended: ~0P~n", [Why, 4]) end, halt().`;
  const { stdout, stderr, status } = spawnSync(
    process.execPath,
    ['--max-old-space-size=1024', command, 'erl', '-noshell', '-eval', program, '-extra', body],
    { encoding: 'utf8', timeout: 100_000 },
  );
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

test.each([
  [
    'runaway recursion',
    'f(0) -> 0; f(N) -> 1 + f(N + 1).',
    /killed process <0\.\d+\.0> in m:f\/1, because its stack has grown past/,
  ],
  ['a mailbox that only grows', 'f(N) -> self() ! N, f(N).', /killed process .*, because its mailbox has grown past/],
  [
    'too many atoms',
    'f(N) -> put(last, list_to_atom(integer_to_list(N))), f(N + 1).',
    /killed process .*, because the node has more than \d+ atoms/,
  ],
  ['a huge binary', 'f(N) -> <<N:(1 bsl (N + 39))>>.', /ended: \{system_limit/],
  ['a binary that keeps doubling', 'f(1) -> f(<<1>>); f(B) -> f(<<B/binary, B/binary>>).', /ended: \{system_limit/],
  ['a huge bignum', 'f(N) -> f(N * N + 2).', /ended: \{system_limit/],
  ['too many processes', 'f(N) -> spawn(timer, sleep, [infinity]), f(N).', /ended: \{system_limit/],
])('%s is stopped, and the node goes on', (_name, body, expected) => {
  expect(outputOf(body)).toMatch(expected);
});

test('max_heap_size kills a process that passes it', () => {
  const output = outputOf('f(L) -> f([L | L]).', ', {max_heap_size, 100000}');
  expect(output).toMatch(/maximum heap size reached.*ended: killed/s);
});
