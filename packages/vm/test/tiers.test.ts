import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { TestNode } from './support.ts';

const SAMPLE = `
-module(sample).
-export([main/0]).
main() ->
    Maps = [#{a => N, b => fun() -> ok end} || N <- lists:seq(1, 50)],
    Waiter = spawn(fun() -> wait(300) end),
    receive after 1 -> ok end,
    {erts_debug:size(Maps), process_info(Waiter, [stack_size, reductions, memory, current_stacktrace]),
     try fail(300) catch error:badarith:Stack -> Stack end}.
wait(0) -> receive stop -> 0 end;
wait(N) -> Kept = <<N:16, (N / 3)/float>>, [wait(N - 1), Kept].
fail(N) -> 1 div N + fail(N - 1).
`;

/** Every time slice of a boot, a compilation and a run, and what they gave. */
function runWith(hotCalls) {
  const slices = createHash('sha256');
  const prepare = (node) =>
    node.hooks.slice.push((process, used) => slices.update(`${process.pid.number} ${used} ${process.stackSize};`));
  const machine = new TestNode({ hotCalls, prepare });
  const beam = machine.compile(SAMPLE);
  const value = machine.evaluate(`erlang:load_module(sample, <<${beam.join()}>>), sample:main()`);
  return { value, slices: slices.digest('hex') };
}

test('a run is the same whenever its functions are translated', { timeout: 120_000 }, () => {
  const interpreted = runWith(Number.POSITIVE_INFINITY);
  expect(interpreted.value).toContain('{sample,fail,1,');
  // So few calls make most functions run both ways, and resume each other's frames.
  expect(runWith(2)).toEqual(interpreted);
});

test('a message does not end a sleep, although the timeout was in an X register', () => {
  const sleepers = `Sleepers = [spawn(timer, sleep, [Time]) || Time <- [5000, infinity]], timer:sleep(10),
    [Pid ! hello || Pid <- Sleepers], timer:sleep(10), [is_process_alive(Pid) || Pid <- Sleepers]`;
  expect(new TestNode().evaluate(sleepers)).toBe('[true,true]');
});
