import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { compile, textFile, textOf, User } from './support.ts';

const SOURCE = `-module(past).
-export([sum/1, post/0, crash/1, ring/2, tables/1, timers/1, tally/1]).
sum(N) ->
    Table = ets:new(seen, [public]),
    Total = add(N, Table),
    io:format("total ~p~n", [Total]),
    Total.
add(0, _) -> 0;
add(N, Table) ->
    ets:insert(Table, {N}),
    Rest = add(N - 1, Table),
    N + Rest.
post() ->
    Box = spawn(fun() -> receive never -> ok end end),
    Box ! same,
    Box ! double(1),
    Box ! same,
    Box.
double(X) ->
    X * 2.
crash(X) ->
    Y = X + 1,
    ok = double(Y).
ring(Size, Laps) ->
    Last = lists:foldl(fun(_, Next) -> spawn(fun() -> pass(Next) end) end, self(), lists:seq(1, Size)),
    [begin Last ! {Lap, <<>>}, receive {Lap, Trail} -> byte_size(Trail) end end || Lap <- lists:seq(1, Laps)].
pass(Next) ->
    receive {Lap, Trail} -> Next ! {Lap, <<Trail/binary, (rand:uniform(255)):800>>}, pass(Next) end.
tables(Count) ->
    Table = ets:new(shared, [public, ordered_set]),
    Work = fun(Id) -> [ets:update_counter(Table, N rem 7, Id, {0, 0}) || N <- lists:seq(1, 900)], file:write_file("f", [Id], [append]) end,
    await([spawn_monitor(fun() -> Work(Id) end) || Id <- lists:seq(1, Count)]),
    {ets:tab2list(Table), file:read_file("f")}.
timers(Count) ->
    Tick = fun() -> erlang:send_after(rand:uniform(20), self(), make_ref()), receive Ref -> put(Ref, erlang:monotonic_time()) end end,
    await([spawn_monitor(fun() -> Tick(), Tick(), exit(get()) end) || _ <- lists:seq(1, Count)]).
await(Workers) ->
    [receive {'DOWN', Ref, _, _, Why} -> erlang:phash2(Why) end || {_, Ref} <- Workers].
tally(Count) ->
    Table = ets:new(tally, [public]),
    ets:insert(Table, {n, 0}),
    await([spawn_monitor(fun() -> ets:insert(Table, {n, ets:lookup_element(Table, n, 2) + 1}) end) || _ <- lists:seq(1, Count)]),
    ets:lookup_element(Table, n, 2).
`;

const beam = await compile('past', SOURCE);
const user = await User.with([beam]);
const { session } = user;

const restart = async () => {
  await session.start({ files: [beam], breakpoints: [] });
  await user.prompt();
};
const isPast = () => user.state.travel.past !== undefined;
const shown = () => user.state.travel.arrival.process;
const lineOf = (pid, who = user) => who.stopped.find((process) => process.pid === pid)?.place.line;
const at = (pid, who = user) => `${lineOf(pid, who)} N=${who.bindings(pid).N}`;
const back = async (pid, way = 'over') => (await session.goBack(pid, way))?.title ?? at(pid);
const forth = (pid, order) => session.order(pid, order).then(() => at(pid));
const share = async () => (await session.share({ process: shown() })).value.fragment;

async function answering(answer, command) {
  await user.until(() => user.state.travel.isAsking);
  session.answerQuestion(answer);
  await command;
}

describe('from a stop', () => {
  let pid: string;
  beforeEach(async () => {
    await restart();
    await user.breakAt('past', 7);
    pid = await user.runToStop('past:sum(3).');
  });

  test('each way back is a way forward in reverse, and the whole node goes with it', async () => {
    expect(user.transcript).toContain('total 6');
    expect(await back(pid)).toBe('6 N=3');
    expect(user.transcript).not.toContain('total 6');
    expect([await back(pid, 'into'), await back(pid, 'into'), await back(pid)]).toEqual(['12 N=3', '12 N=2', '11 N=2']);
    expect(await user.evaluate(pid, 'ets:info(Table, size)')).toBe('2');
    expect([await back(pid, 'out'), await back(pid, 'out'), await back(pid)]).toEqual(['11 N=3', '5 N=3', '4 N=3']);
    expect([await back(pid), at(pid)]).toEqual(['There is no earlier step', '4 N=3']);

    const orders = ['next', 'step', 'next', 'step', 'finish', 'finish'];
    const places = [];
    for (const order of orders) places.push(await forth(pid, order));
    expect(places).toEqual(['5 N=3', '10 N=3', '11 N=3', '10 N=2', '12 N=3', '6 N=3']);
    expect([isPast(), await forth(pid, 'next'), isPast()]).toEqual([true, '7 N=3', false]);
    expect(user.transcript).toContain('total 6');
  });

  test('debugged code that was evaluated there is no step of the process', async () => {
    expect(await user.evaluate(pid, 'past:tally(0)')).toBe('0');
    expect(await back(pid)).toBe('6 N=3');
    expect([await forth(pid, 'next'), isPast()]).toEqual(['7 N=3', false]);
  });

  test('a breakpoint that is set afterwards is found in both directions, and changes no past', async () => {
    await back(pid);
    await user.breakAt('past', 10, 'N rem 2 =:= 1');
    await user.breakAt('past', 12, 'ets:member(Table, 1) andalso N =:= 2');
    expect([isPast(), at(pid), user.state.breakpoints.length]).toEqual([true, '6 N=3', 3]);
    const hits = [];
    for (let count = 0; count < 4; count++) hits.push(await back(pid, 'toBreakpoint'));
    expect(hits).toEqual(['12 N=2', '10 N=1', '10 N=3', 'No breakpoint was hit earlier']);
    expect([await forth(pid, 'continue'), await forth(pid, 'continue')]).toEqual(['10 N=1', '12 N=2']);
    expect([await forth(pid, 'continue'), isPast()]).toEqual(['7 N=3', false]);
  });

  test('evaluating in the past changes nothing, and a change waits for consent', async () => {
    await back(pid);
    expect(await user.evaluate(pid, 'Total = 0, ets:delete(Table)')).toBe('true');
    expect(await user.evaluate(pid, '{Total, ets:info(Table, size)}')).toBe('{6,3}');
    expect(await user.evaluate(pid, 'receive never -> ok end')).toBe('* it waits for a message');

    await answering('cancel', session.kill(pid));
    expect([isPast(), at(pid)]).toEqual([true, '6 N=3']);
    await answering('newFuture', session.order(pid, 'skip'));
    expect([isPast(), at(pid)]).toEqual([false, '7 N=3']);
    expect(user.transcript).not.toContain('total 6');
  });

  test('a file that is opened from the past can go to the present', async () => {
    await session.openFiles([textFile('first.hrl', '% 1')]);
    await back(pid);
    await answering('inPresent', session.openFiles([textFile('second.hrl', '% 2')]));
    const reader = new User();
    expect((await reader.session.openLink(await share())).value.replay).toBe('exact');
    expect(reader.session.setup().files.map(({ name }) => name)).toEqual(['past.beam', 'first.hrl', 'second.hrl']);
  });

  test('a new future is in the link, also for a node that schedules otherwise', async () => {
    for (const way of ['over', 'into', 'into']) await back(pid, way);
    await session.startNewFuture();
    await user.evaluate(pid, 'Rest = 100');
    await user.order(pid, 'continue');
    expect(user.transcript).toContain('total 105');
    expect(await back(pid)).toBe('6 N=3');
    const link = await share();

    const reader = new User();
    expect((await reader.session.openLink(link)).value).toMatchObject({ replay: 'exact', focus: { process: pid } });
    expect([at(pid, reader), reader.state.travel.past]).toEqual(['6 N=3', user.state.travel.past]);

    const other = new User({ sliceLength: 777 });
    expect((await other.session.openLink(link)).value.replay).toBe('repeated');
    expect(other.transcript).toContain('total 105');
  });

  test('a logpoint in hindsight gives each value, and a way there', async () => {
    const ask = (message, condition = '') => session.logInHindsight({ module: 'past', line: 12 }, message, condition);
    const { lines } = await ask('{N} and {Rest}');
    expect(lines.map(({ text }) => text)).toEqual(['1 and 0', '2 and 1', '3 and 3']);
    expect(isPast()).toBe(false);
    const impure = await ask('{lists:seq(1, 6 div Rest)}', 'N < 3');
    expect(impure.lines.map(({ text }) => text)).toEqual(['** exception error: badarith', '[1,2,3,4,5,6]']);
    expect((await ask('{Nothing}')).detail).toContain('Nothing');

    await session.goToProbe(lines[1].probe);
    expect(at(pid)).toBe('12 N=2');
    const counts = Object.fromEntries((await session.countLines()).map(({ line, count }) => [line, count]));
    expect([counts, at(pid)]).toEqual([{ 4: 1, 5: 1, 6: 1, 7: 1, 8: 1, 10: 3, 11: 3, 12: 3 }, '12 N=2']);
  });

  test('twenty steps add at most 1,500 characters to a link', async () => {
    await session.order(pid, 'continue');
    await user.prompt();
    await user.breakAt('past', 4);
    const next = await user.runToStop('past:sum(30).');
    const before = (await share()).length;
    for (let count = 0; count < 20; count++) {
      user.host.skip(1234 + 77 * count);
      await user.order(next, 'step');
    }
    expect((await share()).length - before).toBeLessThan(1500);
  });
});

describe('after a run with no breakpoint', () => {
  beforeEach(restart);

  test('a message, a process and a line of output lead to their statements', async () => {
    const box = await user.run('past:post().');
    await user.run('past:sum(2).');
    const origin = async (product) => {
      await session.returnToPresent();
      return [await session.goToOrigin(product), lineOf(shown())];
    };
    for (const position of [0, 1, 2])
      expect(await origin({ kind: 'message', pid: box, position })).toEqual([undefined, 15 + position]);
    expect(await origin({ kind: 'process', pid: box })).toEqual([undefined, 14]);
    await session.returnToPresent();
    const { id } = user.output.find(({ text }) => text === 'total 3\n');
    expect(await origin({ kind: 'output', id })).toEqual([undefined, 6]);
    expect((await origin({ kind: 'process', pid: '<0.0.0>' }))[0].title).toBe('It is older than the timeline');
  });

  test('a crash is on the timeline, and can be stepped back from', async () => {
    await user.run('past:crash(1).');
    expect(user.state.timeline.map(({ kind }) => kind)).toEqual(['command', 'exception', 'exit']);
    const [{ pid }] = user.state.processes;
    await session.goBack(pid, 'over');
    expect([lineOf(pid), user.bindings(pid)]).toEqual([23, { X: '1', Y: '2' }]);
    await session.goToMark(user.state.timeline[0].id);
    expect([user.transcript.includes('crash'), user.state.processes]).toEqual([false, []]);
    await session.goToMark(user.state.timeline[1].id);
    expect(lineOf(pid)).toBe(23);
  });

  test('exploring finds the lost update, which then fails every time from its link', async () => {
    expect(await user.run('past:tally(2).')).toBe('2');
    await session.exploreSchedules('past:tally(2)', 60);
    const { outcomes, tried } = user.state.exploration;
    expect([tried, outcomes.map(({ kind, text }) => `${kind} ${text}`)]).toEqual([60, ['value 2', 'value 1']]);
    expect((await session.openSchedule(outcomes[1].seed)).value.replay).toBe('exact');
    const reader = new User({ seed: 1 });
    expect((await reader.session.openLink(await share())).value.replay).toBe('exact');
    expect(reader.transcript).toMatch(/tally\(2\)\.\n1\n/);
  });

  test.each([
    ['past:crash(1)', 'crash', /no match of right hand side value 4/],
    ['past:post() ! x, past:ring(0, 1), receive never -> ok end', 'deadlock', /Waiting in past, line 14/],
  ])('exploring %s gives a %s', async (expression, kind, text) => {
    await session.exploreSchedules(expression, 2);
    expect(user.state.exploration.outcomes).toEqual([{ kind, text: expect.stringMatching(text), seed: 1, count: 2 }]);
  });
});

describe.each(['past:ring(30, 12).', 'past:tables(6).', 'past:timers(25).'])('in %s', (command) => {
  /** All that the user can see. */
  const scene = () => ({
    transcript: user.transcript,
    processes: user.state.processes.map(({ pid, status, place }) => {
      const { bindings, mailbox } = session.inspect(pid);
      return [pid, status, place, [...bindings, ...mailbox].map(({ preview }) => textOf(preview))];
    }),
  });

  test('any point looks the same by any way there, and a replay from it ends in the digest of the first run', async () => {
    await restart();
    await user.run(command);
    const seen = new Map();
    const property = fc.asyncProperty(fc.integer({ min: 1, max: 11 }), async (twelfths) => {
      expect(await session.goToPosition(twelfths / 12)).toBeUndefined();
      expect(scene()).toEqual(seen.get(twelfths) ?? scene());
      seen.set(twelfths, scene());
      // With no breakpoint, Continue plays all the rest, and refuses to arrive at another digest.
      await session.continueAll();
      expect([isPast(), user.state.travel.hasDiverged]).toEqual([false, false]);
    });
    await fc.assert(property, { seed: 6, numRuns: 20 });
    expect(new Set([...seen.values()].map((each) => JSON.stringify(each))).size).toBeGreaterThan(3);
  });

  test('any number of steps forward and as many back restore the bindings', async () => {
    const property = fc.asyncProperty(
      fc.integer({ min: 2, max: 9 }),
      fc.integer({ min: 1, max: 12 }),
      async (twelfths, count) => {
        await session.goToPosition(twelfths / 12);
        const pid = shown();
        const scenes = [];
        for (let step = 0; step < count && pid && isPast(); step++) {
          scenes.push([lineOf(pid), user.bindings(pid)]);
          await session.order(pid, 'step');
        }
        fc.pre(scenes.length > 0);
        for (const expected of scenes.reverse()) {
          await session.goBack(pid, 'into');
          expect([lineOf(pid), user.bindings(pid)]).toEqual(expected);
        }
      },
    );
    await fc.assert(property, { seed: 6, numRuns: 8 });
  });
});
