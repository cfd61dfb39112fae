import { BeamFileError, readBeamFile, readChunks, writeChunks } from '@beamscope/beam';
import { atom, binaryOf, charlistOf } from '@beamscope/term';
import { beforeAll, expect, test } from 'vitest';
import { seeded, show, TestNode } from './support.ts';

/** `FUZZ_SECONDS=600` makes a long run of it, from the seed in `FUZZ_SEED`. */
const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const QUICK_ROUNDS = 1500;
const MOST_SLICES = 50;

const VARIED = `
-module(varied).
-export([main/0]).
-record(point, {x = 1, y = 2.5}).
main() ->
    Map = #{a => 1, {b} => "text"},
    <<Size:4, Bits:Size/bits, Rest/bits>> = <<3:4, 5:12, "é"/utf8, 1.5/float>>,
    self() ! ping,
    [receive ping -> pong after 0 -> none end, lists:map(fun(X) -> X + Size end, [2]), Map#{a := Bits}, Rest,
     (point())#point{y = math:sqrt(Size) * 2.0}, try kind(Size) catch C:R:S -> {C, R, length(S)} end,
     [kind(T) || T <- [a, {1, 2}, [x]]], catch throw(1 bsl 70)].
point() -> get(x), #point{}.
kind(a) -> 1;
kind({X, Y}) when X < Y -> X * Y;
kind([H | _]) -> H.
`;

let machine;
let beam;
beforeAll(() => {
  machine = new TestNode({ hotCalls: 1 });
  beam = machine.compile(VARIED);
  machine.evaluate('logger:set_primary_config(level, none)');
});

const load = (bytes) => show(machine.call('erlang', 'load_module', atom('varied'), binaryOf(bytes)));

function problemOf(bytes) {
  try {
    readBeamFile(bytes).validate();
  } catch (error) {
    if (error instanceof BeamFileError) return error.problem;
    throw error;
  }
}

test('a file says why it cannot be read', () => {
  const newer = readChunks(beam.slice());
  newer.get('Code')[11] = 250;
  expect(problemOf(beam)).toBeUndefined();
  expect(problemOf(beam.subarray(0, 200))).toBe('truncated');
  expect(problemOf(new TextEncoder().encode('-module(varied).'))).toBe('foreign');
  expect(problemOf(writeChunks(newer))).toBe('tooNew');
  expect(problemOf(writeChunks(new Map([...readChunks(beam)].filter(([name]) => name !== 'ImpT'))))).toBe('damaged');
  expect(
    show(machine.call('code', 'load_binary', atom('varied'), charlistOf('x'), binaryOf(beam.subarray(0, 200)))),
  ).toBe('{error,badfile}');
});

// The compiler would refuse these, so they are assembled directly.
const assembleAndLoad = (instructions) => {
  const code = `{varied,[{main,0}],[],[{function,main,0,2,[{label,1},{func_info,{atom,varied},{atom,main},0},{label,2},${instructions}]}],5}`;
  return machine.evaluate(`{ok, Beam} = beam_asm:module(${code}, [], [], []), erlang:load_module(varied, Beam)`);
};

test.each([
  ['{label,3},{label,4},{move,{x,0},{atom,a}},return', 'an instruction lacks a register'],
  ['{label,3},{jump,{f,4}}', 'a jump leaves its function'],
])('a file with %s is refused when it is loaded, and the log says why', (instructions, why) => {
  const start = machine.history.checkpoint();
  machine.evaluate('logger:set_primary_config(level, all)');
  expect(assembleAndLoad(instructions)).toBe('{error,badfile}');
  machine.settle();
  expect(machine.output).toContain(`in varied:main/0, ${why}`);
  machine.history.restore(start);
});

test.each([
  [
    'a handler that raises into itself',
    "{allocate,1,0},{label,3},{'try',{y,0},{f,4}},if_end,{label,4},{try_case,{y,0}},{jump,{f,3}}",
    'endless',
  ],
  ['a jump to itself', '{label,3},{label,4},{jump,{f,3}}', 'stopped'],
  ['the head of a number', '{label,3},{label,4},{get_hd,{integer,5},{x,0}},return', 'stopped'],
])('%s does not hang the node', { timeout: 400_000 }, (_name, instructions, outcome) => {
  const start = machine.history.checkpoint();
  expect(assembleAndLoad(instructions)).toBe('{module,varied}');
  expect(run()).toBe(outcome);
  machine.history.restore(start);
});

test('a mutated file is refused, or runs to an Erlang outcome, or stops the node with an error', { timeout: 0 }, () => {
  const below = seeded(Number(process.env.FUZZ_SEED ?? 1));
  const start = machine.history.checkpoint();
  const outcomes = { refused: 0, ended: 0, endless: 0, stopped: 0 };
  const deadline = Date.now() + SECONDS * 1000;
  for (let round = 0; round < QUICK_ROUNDS || Date.now() < deadline; round++) {
    const chunks = readChunks(beam.slice());
    for (let count = below(3); count >= 0; count--) {
      const chunk = chunks.get(
        ['Code', 'Code', 'Code', 'Code', 'AtU8', 'ImpT', 'ExpT', 'FunT', 'LitT', 'Line', 'Type'][below(11)],
      );
      chunk[below(chunk.length)] ^= below(2) === 0 ? 1 << below(8) : below(256);
    }
    const bytes = writeChunks(chunks);
    problemOf(bytes);
    outcomes[load(bytes) === '{module,varied}' ? run() : 'refused']++;
    machine.history.restore(start);
  }
  expect(Math.min(outcomes.refused, outcomes.ended)).toBeGreaterThan(QUICK_ROUNDS / 10);
});

function run() {
  const main = machine.start('varied', 'main');
  try {
    for (let slices = 0; slices < MOST_SLICES && main.isAlive; slices++) machine.node.runSlice();
    return main.isAlive ? 'endless' : 'ended';
  } catch (error) {
    // Code that lies about its registers trips over them. Generated source must always be valid.
    if (error instanceof SyntaxError || error instanceof ReferenceError) throw error;
    return 'stopped';
  }
}
