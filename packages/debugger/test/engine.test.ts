import { readBeamFile } from '@beamscope/beam';
import { atom, binaryOf, bytesOf, elementsOf, listOf, NIL } from '@beamscope/term';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { show, TestNode } from '../../vm/test/support.ts';
import { Debugger, Program } from '../src/index.ts';

const SOURCE = `-module(tally).                                     % 1
-export([run/1, waits/0, funs/1, id/1, closures/2, doubles/1]).     % 2
-record(state, {count = 0}).                                        % 3
run(Limit) ->                                                       % 4
    loop(#state{}, Limit, []).                                      % 5
loop(#state{count = Limit}, Limit, Acc) ->                          % 6
    length(Acc);                                                    % 7
loop(S, Limit, Acc) ->                                              % 8
    Next = S#state.count + 1,                                       % 9
    loop(S#state{count = Next}, Limit, [double(Next) | Acc]).       % 10
double(N) -> Twice = N * 2, Twice.                                  % 11
waits() ->                                                          % 12
    receive Message -> Message end.                                 % 13
funs(Step) ->                                                       % 14
    Unused = id(spare),                                             % 15
    Add = fun(N) -> N + Step end,                                   % 16
    {(binary_to_term(term_to_binary(Add)))(1), erlang:fun_info(Add), Unused}.
id(X) -> get(nothing), X.
closures(Z, <<B, A>>) ->
    Y = id(y),
    [term_to_binary(fun() -> {Y, Z} end),
     term_to_binary(fun() -> {A, B} end)].
doubles(Limit) -> [double(N) || N <- lists:seq(1, Limit)].
`;

let machine;
let engine;
let beam;
let start;
let compiledFuns;

beforeAll(() => {
  machine = new TestNode({
    prepare(node) {
      engine = new Debugger(node.group);
      engine.attend(node);
      engine.include(node);
    },
  });
  beam = machine.compile(SOURCE);
  load(beam);
  engine.stopInterpreting(atom('tally'));
  compiledFuns = show(machine.call('tally', 'funs', 5));
  load(beam);
  start = machine.history.checkpoint();
});

beforeEach(() => machine.history.restore(start));

function load(bytes) {
  const program = Program.of(readBeamFile(bytes));
  expect(program.refusal).toBeUndefined();
  engine.load(program);
}

function breakAt(line, text) {
  const condition = text && { kind: 'expression', text, expressions: machine.parse(text) };
  engine.breakpoints.set({ module: 'tally', line, active: true, action: 'enable', condition });
}

function run(name, ...callArguments) {
  const process = machine.start('tally', name, ...callArguments);
  machine.settle();
  return process;
}

function place({ pid }) {
  const [{ line, level, bindings }] = engine.frames(pid);
  return `${line}@${level} ${bindings.map(([name, value]) => `${name}=${show(value)}`).join(' ')}`;
}

function order(process, given) {
  engine.order(process.pid, given);
  machine.settle();
}

function evaluate({ pid }, text, level = engine.frames(pid)[0].level) {
  const outcomes = [];
  const expressions = machine.parse(text);
  const unsubscribe = engine.subscribe((event) => event.kind === 'evaluated' && outcomes.push(event.outcome));
  engine.evaluate(pid, level, expressions);
  machine.settle();
  if (outcomes.length === 0) engine.order(pid, 'stop');
  machine.settle();
  unsubscribe();
  const [{ kind, value, reason, message }] = outcomes;
  return kind === 'value' ? show(value) : `${kind} ${message ?? (reason === undefined ? '' : show(reason))}`.trim();
}

describe('conditions', () => {
  test('one over a record stops where it first holds', () => {
    breakAt(9, 'S#state.count > 3 andalso is_list(Acc)');
    expect(place(run('run', 9))).toBe('9@2 S={state,4} Limit=9 Acc=[8,6,4,2]');
  });

  test('one that a guard could hold costs no reductions', () => {
    const free = run('run', 5000).reductions;
    breakAt(9, 'S#state.count < 0');
    expect(run('run', 5000).reductions).toBe(free);
  });

  test('one may call a function that is not exported, and does not stop inside it', () => {
    breakAt(10, 'double(Next) =:= 6');
    breakAt(11, 'false');
    expect(place(run('run', 9))).toBe('10@2 S={state,2} Limit=9 Acc=[4,2] Next=3');
  });

  test('one that raises does not stop, and says why', () => {
    breakAt(9, 'hd(Acc) > 100');
    expect(run('run', 3).exitReason).toBe(3);
    expect(engine.breakpoints.find('tally', 9).failure).toBe('error: badarg');
  });

  test('one may use a variable that is bound later on its line', () => {
    breakAt(11, 'Twice > 4');
    expect(place(run('run', 9))).toBe('11@3 N=3 Twice=6');
  });

  test.each([
    ['Next > 1', "variable 'Next' is unbound"],
    ['S#other.count', 'record other is undefined'],
    ['S#state.total', 'field total is undefined in record state'],
    ['missing(S)', 'function missing/1 is undefined'],
    ['S#state.count > Limit', undefined],
  ])('checking %s gives %s', (text, problem) => {
    expect(engine.checkCondition('tally', 9, machine.parse(text))).toBe(problem);
  });
});

describe('the evaluator', () => {
  let process;
  beforeEach(() => {
    breakAt(11, 'N =:= 2');
    process = run('run', 3);
  });

  test("knows the module's records and functions, and other frames", () => {
    expect(evaluate(process, '#state{count = double(N)}')).toBe('{state,4}');
    expect(evaluate(process, '[X + Next || X <- Acc]', 2)).toBe('[4]');
  });

  test('changes what the process goes on with', () => {
    evaluate(process, 'N = 50, Extra = fun() -> N end');
    order(process, 'next');
    expect(evaluate(process, '{Twice, Extra()}')).toBe('{100,50}');
  });

  test('leaves the process as it was after an error, or when it is cancelled', () => {
    expect(evaluate(process, 'N = N div 0')).toBe('raised badarith');
    expect(evaluate(process, 'Nowhere + 1')).toBe("refused variable 'Nowhere' is unbound");
    expect(evaluate(process, 'receive never -> ok end')).toBe('cancelled');
    expect([engine.process(process.pid).status, place(process)]).toEqual(['break', '11@3 N=2']);
    engine.breakpoints.clear();
    order(process, 'continue');
    expect(process.exitReason).toBe(3);
  });
});

test('a stop holds one process, and a checkpoint brings it back', () => {
  breakAt(7);
  const [stopped, waiting] = [run('run', 2), run('waits')];
  expect([stopped, waiting].map(({ pid }) => engine.process(pid).status)).toEqual(['break', 'waiting']);
  const checkpoint = machine.history.checkpoint();
  order(stopped, 'continue');
  expect([stopped.exitReason, engine.anyAtBreak]).toEqual([2, false]);
  machine.history.restore(checkpoint);
  expect([place(stopped), engine.anyAtBreak]).toEqual(['7@2 Limit=2 Acc=[4,2]', true]);
});

test('finishing a comprehension leaves a checkpoint in its middle intact', () => {
  breakAt(11, 'N =:= 4');
  const process = run('doubles', 5);
  engine.breakpoints.clear();
  const checkpoint = machine.history.checkpoint();
  for (let round = 0; round < 2; round++) {
    order(process, 'continue');
    expect(show(process.exitReason)).toBe('[2,4,6,8,10]');
    machine.history.restore(checkpoint);
  }
});

test('freezing at every probe does not change the run', () => {
  const ending = (process) => [process.exitReason, process.reductions, machine.node.slices];
  const expected = ending(run('run', 1500));
  machine.history.restore(start);
  const process = machine.start('tally', 'run', 1500);
  let freezes = 0;
  for (let outcome; outcome !== 'idle'; freezes += Number(outcome === 'atProbe')) {
    outcome = engine.probes.runSlice(machine.node, { after: 0, freezesAt: () => true });
  }
  expect(freezes).toBe(4 * 1500 + 2);
  expect(ending(process)).toEqual(expected);
});

test('a fun is the same as in compiled code, also through the external format', () => {
  expect(show(machine.call('tally', 'funs', 5))).toBe(compiledFuns);
});

test('a module that is loaded again stays debugged', () => {
  breakAt(7);
  machine.evaluate('{ok, _} = compile:file(tally, [debug_info]), code:purge(tally), code:load_file(tally)');
  expect(place(run('run', 0))).toBe('7@2 Limit=0 Acc=[]');
});

test("OTP's own modules give the same results when they are debugged", () => {
  const work = 'erlang:md5(element(3, compile:file(tally, [binary, deterministic])))';
  const expected = machine.evaluate(work);
  for (const module of [
    'erl_scan',
    'erl_lint',
    'epp',
    'v3_core',
    'sys_core_fold',
    'beam_ssa_type',
    'beam_asm',
    'sets',
    'string',
  ]) {
    const path = machine.call('code', 'which', atom(module));
    const [, file] = machine.call('file', 'read_file', path);
    load(bytesOf(file));
  }
  expect(machine.evaluate(work)).toBe(expected);
});

test('an encoded fun crosses between compiled and debugged code with its values, or else is refused', () => {
  const encode = () => elementsOf(machine.call('tally', 'closures', atom('z'), binaryOf(Uint8Array.of(1, 2))));
  const call = (encoded) => {
    const fun = machine.call('erlang', 'binary_to_term', encoded);
    return show(machine.call('rpc', 'call', atom('nonode@nohost'), atom('erlang'), atom('apply'), listOf([fun, NIL])));
  };
  const debugged = encode();
  expect(debugged.map(call)).toEqual(['{y,z}', '{2,1}']);
  engine.stopInterpreting(atom('tally'));
  const compiled = encode();
  expect(debugged.map(call)).toEqual(['{y,z}', expect.stringContaining('badfun')]);
  load(beam);
  expect(compiled.map(call)).toEqual(['{y,z}', '{2,1}']);
});
