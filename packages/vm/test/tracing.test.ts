import { atom, NIL } from '@beamscope/term';
import { expect, test } from 'vitest';
import { show, TestNode } from './support.ts';

const COUNT = 'lists:seq(1, 8), erlang:trace_info({lists, seq_loop, 3}, call_count)';

test('a restore takes trace patterns away and brings them back, with their counts', () => {
  const machine = new TestNode();
  expect(machine.evaluate(COUNT)).toBe('{call_count,false}');
  const untraced = machine.history.checkpoint();
  machine.evaluate('erlang:trace_pattern({lists, seq_loop, 3}, true, [call_count])');
  const traced = machine.history.checkpoint();
  const first = machine.evaluate(COUNT);
  expect(first).toMatch(/^\{call_count,[1-9]\d*\}$/);

  machine.history.restore(untraced);
  expect(machine.evaluate(COUNT)).toBe('{call_count,false}');
  machine.history.restore(traced);
  expect(machine.evaluate(COUNT)).toBe(first);
});

test('a call that is no longer traced goes straight to its function', () => {
  const machine = new TestNode();
  const entry = machine.node.code.exportOf(atom('lists'), atom('sort'), 1);
  machine.evaluate('erlang:trace_pattern({lists, sort, 1}, true, [])');
  expect(entry.link()).not.toBe(entry.target.link());
  machine.evaluate('erlang:trace_pattern({lists, sort, 1}, false, [])');
  expect(entry.link()).toBe(entry.target.link());
});

test('a traced run goes the same way from a checkpoint at any of its slices', () => {
  const machine = new TestNode();
  const program = machine.parse(`
    Me = self(),
    seq_trace:set_system_tracer(Me),
    erlang:trace_pattern({lists, foldr_1, 3}, [{'_', [], [{exception_trace}]}], [local, call_memory]),
    {Pid, Monitor} = spawn_monitor(fun() ->
      receive go -> seq_trace:set_token('receive', true) end,
      process_flag(save_calls, 3),
      catch lists:foldr(fun(1, _) -> throw(up); (N, Sum) -> self() ! N, erlang:yield(), [N | Sum] end, [], [1, 2, 3, 4]),
      [receive N -> erlang:yield() end || N <- [2, 3, 4]],
      exit(process_info(self(), last_calls))
    end),
    erlang:trace(Pid, true, [call, return_to, send, 'receive', running, arity]),
    Pid ! go,
    receive {'DOWN', Monitor, _, _, Calls} -> ok end,
    {Calls, erlang:trace_info({lists, foldr_1, 3}, call_memory), process_info(Me, messages)}`);
  machine.evaluate('seq_trace:get_token()');
  const main = machine.start('erl_eval', 'exprs', program, NIL);
  const checkpoints = [];
  while (main.isAlive) {
    checkpoints.push(machine.history.checkpoint());
    machine.tick();
  }
  const expected = show(main.exitReason[1]);
  for (const tag of ['exception_from', 'return_to', 'seq_trace', 'last_calls']) expect(expected).toContain(tag);
  for (const checkpoint of checkpoints.reverse()) {
    machine.history.restore(checkpoint);
    expect(show(machine.finish(main)[1])).toBe(expected);
  }
});
