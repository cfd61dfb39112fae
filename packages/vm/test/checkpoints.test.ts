import { atom, binaryOf, charlistOf } from '@beamscope/term';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Cell, History } from '../src/index.ts';
import { seeded, show, TestNode } from './support.ts';

// It touches everything that changes in place: stacks, mailboxes, timers, tables, appended
// binaries, match contexts, the dictionary, links and loaded code.
const BUSY = `
-module(busy).
-export([main/0]).
main() ->
    process_flag(trap_exit, true),
    Table = ets:new(t, [public, ordered_set]),
    Self = self(),
    Workers = [spawn_link(fun() -> work(Self, Table, N, 30, <<>>) end) || N <- lists:seq(1, 6)],
    Results = [receive {'EXIT', Pid, Why} -> Why end || Pid <- Workers],
    erlang:phash2({Results, ets:tab2list(Table), drain(), sofs:to_external(sofs:set([b, a]))}).
work(_, _, _, 0, Bytes) -> exit({sum(Bytes), depth(40000), get(last)});
work(Parent, Table, N, Left, Bytes) ->
    Parent ! {N, ets:update_counter(Table, Left rem 5, N, {x, 0})},
    put(last, make_ref()),
    receive after N rem 3 -> ok end,
    work(Parent, Table, N, Left - 1, <<Bytes/binary, (binary:copy(<<Left>>, 300))/binary>>).
sum(<<Byte, Rest/binary>>) -> Byte * 3 + sum(Rest);
sum(<<>>) -> 0.
depth(0) -> 0;
depth(N) -> 1 + depth(N - 1).
drain() -> receive Message -> [Message | drain()] after 0 -> [] end.
`;

let beam;
beforeAll(() => {
  beam = new TestNode().compile(BUSY);
});

function startBusy(options) {
  const machine = new TestNode(options);
  machine.call('code', 'load_binary', atom('busy'), charlistOf('busy.beam'), binaryOf(beam));
  return { machine, main: machine.start('busy', 'main') };
}

const summary = ({ node, time }) => `${node.slices} ${node.reductions} ${time.value} ${node.processes.size}`;

test('two nodes with the same inputs run the same', () => {
  const [first, second] = [startBusy(), startBusy()];
  expect(first.machine.finish(first.main)).toBeTypeOf('number');
  expect(second.machine.finish(second.main)).toBe(first.main.exitReason);
  expect(summary(second.machine)).toBe(summary(first.machine));
});

test('from any checkpoint, back or forth, the run ends as it did', () => {
  const { machine, main } = startBusy();
  const taken = [];
  while (main.isAlive) {
    taken.push({ checkpoint: machine.history.checkpoint(), state: summary(machine) });
    for (let count = 0; count < 7 && main.isAlive; count++) machine.tick();
  }
  const ending = [show(main.exitReason), summary(machine)];
  expect(taken.length).toBeGreaterThan(30);

  const below = seeded(1);
  for (let round = 0; round < 25; round++) {
    const { checkpoint, state } = taken[below(taken.length)];
    machine.history.restore(checkpoint);
    expect(summary(machine)).toBe(state);
    expect([show(machine.finish(main)), summary(machine)]).toEqual(ending);
  }
});

test('checkpoints form a tree, in which any can be restored after others are forgotten', () => {
  const step = fc.tuple(fc.constantFrom('set', 'set', 'add', 'checkpoint', 'restore', 'forget', 'aside'), fc.nat());
  const property = fc.property(fc.array(step, { minLength: 40, maxLength: 120 }), (steps) => {
    const history = new History();
    const cells = new Cell(history, [new Cell(history, 0)]);
    const values = () => cells.value.map(({ value }) => value);
    const set = (number) => Object.assign(cells.value[number % cells.value.length], { value: number });
    const taken = [{ checkpoint: history.checkpoint(), values: values() }];
    let base = taken[0].checkpoint;
    for (const [kind, number] of steps) {
      const at = number % taken.length;
      const { checkpoint, values: expected } = taken[at];
      const before = values();
      if (kind === 'set') set(number);
      else if (kind === 'add') cells.value = [...cells.value, new Cell(history, number)];
      else if (kind === 'checkpoint') {
        base = history.checkpoint();
        taken.push({ checkpoint: base, values: before });
      } else if (kind === 'aside') {
        history.aside(() => set(number));
        expect(values()).toEqual(before);
      } else if (kind === 'restore') {
        history.restore(checkpoint);
        base = checkpoint;
        expect(values()).toEqual(expected);
      } else if (at > 0 && checkpoint.children.size + Number(checkpoint === base) < 2) {
        if (checkpoint === base) base = checkpoint.parent;
        history.forget(checkpoint);
        taken.splice(at, 1);
        expect(() => history.restore(checkpoint)).toThrow('forgotten');
        expect(values()).toEqual(before);
      }
    }
  });
  fc.assert(property, { seed: 6, numRuns: 400 });
});
