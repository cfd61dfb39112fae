import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { atom, binaryOf } from '@beamscope/term';
import { expect, test } from 'vitest';
import { TestNode } from './support.ts';

const command = fileURLToPath(new URL('../../../apps/cli/bin/beamscope.js', import.meta.url));

/** Calls each `f(1)` in turn in a process of its own, on one node whose memory is capped. */
function runAll(bodies, { heap = 1024, flags = [], options = '' } = {}) {
  const program = `
    [begin
      {ok, Form} = erl_parse:parse_form(element(2, erl_scan:string(Body))),
      {ok, m, Beam} = compile:forms([{attribute, 1, module, m}, {attribute, 1, export, [{f, 1}]}, Form]),
      code:purge(m), code:load_binary(m, "m", Beam),
      {_, Monitor} = spawn_opt(fun() -> try m:f(1) catch error:Reason -> exit(Reason) end end, [monitor ${options}]),
      receive {'DOWN', Monitor, _, _, Why} -> timer:sleep(50), logger_std_h:filesync(default), io:format("ended: ~0P~n---", [Why, 4]) end
    end || Body <- init:get_plain_arguments()], halt().`;
  return spawnSync(
    process.execPath,
    [`--max-old-space-size=${heap}`, command, 'erl', ...flags, '-noshell', '-eval', program, '-extra', ...bodies],
    { encoding: 'utf8', timeout: 100_000 },
  );
}

function expectAllStopped(cases, settings) {
  const { stdout, stderr, status } = runAll(
    cases.map(([body]) => body),
    settings,
  );
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout.split('---').slice(0, -1)).toEqual(cases.map(([, expected]) => expect.stringMatching(expected)));
}

const REFUSED = /ended: system_limit/;
const HOLDS = /killed process <0\.\d+\.0> in \S+, because it holds \d+ MiB and the node is past its memory limit/;
const SMALL = { heap: 300, flags: ['--max-memory', '32'] };

test('each runaway meets its own limit, and the node goes on', () => {
  expectAllStopped([
    ['f(0) -> 0; f(N) -> 1 + f(N + 1).', /killed process <0\.\d+\.0> in m:f\/1, because its stack has grown past/],
    ['f(N) -> self() ! N, f(N).', /killed process .*, because its mailbox has grown past/],
    ['f(N) -> <<N:(1 bsl (N + 39))>>.', REFUSED],
    ['f(1) -> f(<<1>>); f(B) -> f(<<B/binary, B/binary>>).', REFUSED],
    ['f(N) -> f(N * N + 2).', REFUSED],
  ]);
});

test.each([
  [
    'atoms',
    'f(N) -> put(last, list_to_atom(integer_to_list(N))), f(N + 1).',
    /killed process .*, because the node has more than \d+ atoms/,
  ],
  ['processes', 'f(N) -> spawn(timer, sleep, [infinity]), f(N).', REFUSED],
])('too many %s are refused', (_name, body, expected) => {
  expectAllStopped([[body, expected]]);
});

test('the default limit is met within the heap of a small machine', () => {
  expectAllStopped([['f(L) -> f({binary:copy(<<0:8000>>, 1000), erlang:make_tuple(10000, 0), L}).', HOLDS]], {
    heap: 2048,
  });
});

test('whatever holds the memory, its process is killed and the node goes on', () => {
  const growing = (element) => [`f(1) -> f({1, []}); f({N, L}) -> f({N + 1, [${element} | L]}).`, HOLDS];
  expectAllStopped(
    [
      ['f(L) -> f([1 | L]).', HOLDS],
      growing('{N, N * 1.5}'),
      growing('fun() -> N end'),
      growing('<<N:8000000>>'),
      growing('binary:part(binary:copy(<<N>>, 1000000), 0, 100)'),
      growing('erlang:make_tuple(1000000, N)'),
      growing('N bsl 1000000'),
      growing('atomics:new(100000, [])'),
      growing('begin Z = zlib:open(), zlib:deflateInit(Z), Z end'),
      ['f(1) -> f([1]); f(L) -> f(L ++ L).', HOLDS],
      ['f(1) -> f(#{}); f(M) -> f(M#{map_size(M) => {M =:= #{}}}).', HOLDS],
      ['f(N) -> put(N, [N]), f(N + 1).', HOLDS],
      ['f(N) -> self() ! lists:seq(1, 100), f(N).', /because it holds/],
      ['f(N) -> erlang:send_after(1000000, self(), N), f(N).', /because it holds/],
      ['f(N) -> monitor(process, init), f(N).', HOLDS],
      ['f(N) -> ets:new(t, []), f(N).', HOLDS],
      [
        'f(1) -> ets:new(rows, [named_table]), f(2); f(N) -> ets:insert(rows, {N, [N]}), f(N + 1).',
        /holds \d+ MiB \(mostly in the ETS table rows\)/,
      ],
      [
        'f(N) -> L = lists:seq(1, 10000), spawn(fun() -> receive _ -> L end end), f(N).',
        /because \d+ processes that it spawned, such as <0\.\d+\.0>.* are killed too/,
      ],
      ['f(N) -> binary_to_list(<<N:80000000>>).', REFUSED],
      ['f(N) -> unicode:characters_to_list(<<N:80000000>>).', REFUSED],
      ['f(N) -> binary:split(<<N:80000000>>, <<0>>, [global]).', REFUSED],
      [
        'f(_) -> Z = zlib:compress([<<108, 20000000:32>>, binary:copy(<<106>>, 20000001)]), binary_to_term(<<131, 80, 20000006:32, Z/binary>>).',
        REFUSED,
      ],
    ],
    SMALL,
  );
});

test('what is shared counts once', () => {
  const body = `f(_) -> L = lists:seq(1, 300000), B = <<0:80000000>>, Twins = lists:foldl(fun(_, T) -> {T, T} end, L, lists:seq(1, 100)),
    Pids = [spawn_link(fun() -> receive _ -> {Twins, B} end end) || _ <- lists:seq(1, 1000)], [lists:sum(L) || _ <- lists:seq(1, 20)], exit(length(Pids)).`;
  expectAllStopped([[body, /^ended: 1000/]], SMALL);
});

test('memory that no process can free ends the node, which names the writer', () => {
  expect(runAll(['f(N) -> persistent_term:put(N, lists:seq(1, 100)), f(N + 1).'], SMALL)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/persistent_term, last written by process <0\.\d+\.0>, holds \d+ MiB/),
  });
});

test('a heap that is too small for the limit ends the node with a clear error', () => {
  expect(runAll(['f(L) -> f([1 | L]).'], { heap: 300 })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Node.js has nearly filled its heap of \d+ MiB: process <0\.\d+\.0> holds/),
  });
});

test('a runaway is stopped at the same moment when the run is repeated', () => {
  const machine = new TestNode({ memoryLimit: 32 * 2 ** 20 });
  const beam = machine.compile('-module(m). -export([f/1]). f(L) -> f([{L =:= []} | L]).');
  machine.call('erlang', 'load_module', atom('m'), binaryOf(beam));
  const start = machine.history.checkpoint();
  const [first, second] = [1, 2].map(() => {
    machine.history.restore(start);
    return [machine.call('m', 'f', 1), machine.node.reductions];
  });
  expect(first[0]).toBe(atom('killed'));
  expect(second).toEqual(first);
});

test('max_heap_size kills a process that passes it', () => {
  expectAllStopped([['f(L) -> f([L | L]).', /maximum heap size reached.*ended: killed/s]], {
    options: ', {max_heap_size, 100000}',
  });
});

test('a receive in the shell, which bumps its reductions, does not make the node weigh itself', () => {
  const subject = new TestNode();
  subject.evaluate('[begin self() ! N, receive N -> ok end end || N <- lists:seq(1, 20)]');
  expect(subject.node.memory.lastTotal).toBe(0);
});
