import { beforeAll, describe, expect, test } from 'vitest';
import { compile, textOf, User } from './support.ts';

const SHOP = `-module(shop).
-export([start/0, init/1, start_link/1, handle_call/3, handle_info/2]).
-record(till, {name, sold = 0}).
start() -> {ok, Pid} = supervisor:start_link({local, shop}, shop, top), unlink(Pid).
start_link(Name) -> gen_server:start_link({local, Name}, shop, Name, []).
init(top) ->
    Pool = #{id => pool, type => supervisor, start => {supervisor, start_link, [{local, pool}, shop, pool]}},
    {ok, {#{intensity => 9}, [#{id => N, start => {shop, start_link, [N]}} || N <- [left, right]] ++ [Pool]}};
init(pool) -> {ok, {#{strategy => simple_one_for_one, intensity => 9}, [#{id => any, start => {shop, start_link, []}}]}};
init(Name) -> {ok, #till{name = Name}}.
handle_call({pass, [Next | Rest]}, _, Till) ->
    {reply, gen_server:call(Next, {pass, Rest}, infinity), Till}.
handle_info({sell, Count}, Till) -> {noreply, Till#till{sold = Till#till.sold + Count}}.
`;
const FIRST = { from: 0, count: 50 };
let shop;
beforeAll(async () => {
  shop = await compile('shop', SHOP);
});

async function openShop(release = 27) {
  const user = new User();
  await user.session.start({ release, files: [shop], breakpoints: [] });
  await user.prompt();
  await user.run('shop:start(), supervisor:start_child(pool, [extra]).');
  return user;
}

/** A costly answer is kept for a while, in real time. */
const later = (user) => user.host.skip(2000) ?? user.session;
const rowsOf = (user, list, query = {}) =>
  later(user).observeRows('node', list, { ...FIRST, filter: '', ...query }).rows;
const pidOf = (user, name) => rowsOf(user, 'processes', { filter: name }).find((row) => row.name === name).pid;
const outline = ({ label, restartCount, children }) =>
  `${label}${'*'.repeat(restartCount)}${children.length > 0 ? `(${children.map(outline).join(' ')})` : ''}`;
const treeOf = (user) => outline(later(user).observeSupervision().trees.at(-1).root);
const stateOf = async (user, pid) => {
  const outcome = await user.session.behaviourState(pid);
  return outcome.kind === 'done' ? textOf(outcome.value.preview) : outcome.problem.detail;
};

test.each([25, 27, 29])('OTP %i: trees with their restarts, states and deadlocks', async (release) => {
  const user = await openShop(release);
  const { session } = user;
  expect(session.observeSupervision().trees).toMatchObject([
    { title: 'kernel', isApplication: true },
    { title: 'shop' },
  ]);
  expect(treeOf(user)).toBe('shop(left right pool(extra))');
  for (const name of ['right', 'right', 'extra']) {
    await session.kill(pidOf(user, name));
    await user.run('timer:sleep(20).');
  }
  expect(treeOf(user)).toBe('shop(left right** pool*(extra))');
  const { exits } = session.observeSupervision();
  expect(exits.map(({ label, reason }) => `${label} ${reason}`)).toEqual([
    'extra killed',
    'right killed',
    'right killed',
  ]);
  await session.goToSlice(exits[1].slices);
  expect(treeOf(user)).toMatch(/^shop\(left right\*? pool\(extra\)\)$/);
  expect(await stateOf(user, pidOf(user, 'left'))).toBe('#till{name = left,sold = 0}');
  await session.returnToPresent();

  const left = pidOf(user, 'left');
  expect(await session.sendMessage(left, '{sell, 1 + 2}')).toBeUndefined();
  await user.run('timer:sleep(20).');
  expect(await stateOf(user, left)).toBe('#till{name = left,sold = 3}');

  expect(await later(user).observeWaits('node')).toMatchObject({ deadlocks: { total: 0 }, others: { total: 0 } });
  await user.run('spawn(fun() -> gen_server:call(left, {pass, [right, left]}, 900000) end), timer:sleep(20).');
  const { deadlocks, others } = await later(user).observeWaits('node');
  const told = ({ caller, callee, from, request }) => [
    caller.name,
    callee.name,
    from.place,
    request && textOf(request),
  ];
  expect(deadlocks.rows.map(({ rows }) => rows.map(told).sort())).toEqual([
    [
      ['left', 'right', { module: 'shop', line: 12 }, undefined],
      ['right', 'left', { module: 'shop', line: 12 }, '{pass,[]}'],
    ],
  ]);
  expect(others.rows).toMatchObject([{ callee: { name: 'left' }, millisecondsLeft: expect.any(Number) }]);
  expect(await stateOf(user, left)).toContain('It is blocked');
  const { stack } = await session.observeProcess('node', left, FIRST);
  const { values } = stack.rows.find(({ call }) => call === 'shop:handle_call/3');
  expect(values.map(({ label }) => label)).toEqual(['Next', 'Rest', 'Till']);
});

describe('one node', () => {
  let user;
  beforeAll(async () => {
    user = await openShop();
  });

  test('processes sort by their figures, and show what they hold', async () => {
    await user.run(`Hog = spawn(fun() -> put(key, lists:seq(1, 50000)), monitor(process, left), receive never -> ok end end),
      register(hog, Hog), [Hog ! {n, N} || N <- lists:seq(1, 120)], timer:sleep(20).`);
    for (const column of ['memory', 'messageCount'])
      expect(rowsOf(user, 'processes', { order: { column, isDescending: true } })[0].name).toBe('hog');
    const pids = rowsOf(user, 'processes', { count: 999, order: { column: 'pid', isDescending: false } }).map(
      ({ pid }) => Number(pid.split('.')[1]),
    );
    expect(pids).toEqual(pids.toSorted((left, right) => left - right));
    const hog = await user.session.observeProcess('node', pidOf(user, 'hog'), { from: 100, count: 50 });
    expect(await user.run('process_info(Hog, memory).')).toBe(`{memory,${hog.row.memory}}`);
    expect(hog.messages.map(({ label, preview }) => `${label} ${textOf(preview)}`).slice(-1)).toEqual(['120 {n,120}']);
    expect(hog).toMatchObject({ dictionary: [{ label: 'key' }], monitors: { rows: [{ name: 'left' }] } });
    expect(user.session.children(hog.dictionary[0].handle)).toHaveLength(5);
    expect(await user.session.observeProcess('node', '<0.99999.0>', FIRST)).toBeNull();
  });

  test('a table is paged and matched, with the records of the session', async () => {
    await user.run(
      'ets:insert(ets:new(tills, [ordered_set, named_table, {keypos, 2}]), [#till{name = N, sold = N rem 10} || N <- lists:seq(1, 1000)]).',
    );
    const [{ id, size, memory }] = rowsOf(user, 'tables', { filter: 'tills' });
    expect(await user.run('{ets:info(tills, size), 8 * ets:info(tills, memory)}.')).toBe(`{${size},${memory}}`);
    const match = async (filter, from = 0) => {
      const { value, problem } = await user.session.observeTable(id, filter, from, 1);
      return problem?.detail ?? [value.total, textOf(value.rows[0].preview)];
    };
    expect(await match('', 999)).toEqual([1000, '#till{name = 1000,sold = 0}']);
    expect(await match('#till{name = N, sold = 7} when N > 500', 1)).toEqual([50, '#till{name = 517,sold = 7}']);
    expect(await match("{'_', 3, '_'}")).toEqual([1, '#till{name = 3,sold = 3}']);
    expect(await match('{a,')).toMatch(/^Syntax error/);
    expect(await match('{_, N, _} when M > 1')).toMatch(/'M' is unbound/);
  });

  test('timers, ports and run queues', async () => {
    await user.run('erlang:send_after(5000000, hog, {wake, up}), file:open(<<>>, [ram]).');
    expect(rowsOf(user, 'timers', { filter: 'wake' })).toMatchObject([{ receiver: 'hog', message: '{wake,up}' }]);
    expect(rowsOf(user, 'ports', { filter: 'ram_file' })).toHaveLength(1);
    await user.run('Busy = spawn_opt(fun L() -> erlang:yield(), L() end, [{priority, low}]).');
    expect(later(user).observeRunQueues('node').at(-1)).toMatchObject({ priority: 'low', length: 1 });
    await user.run('exit(Busy, kill).');
  });

  test('memory names the holder of a binary, and can be measured in the past', async () => {
    await user.run(
      'register(keeper, spawn(fun() -> put(part, binary:part(binary:copy(<<1>>, 5000000), 0, 100)), receive never -> ok end end)), timer:sleep(20).',
    );
    const before = await later(user).observeMemory('node');
    expect(before.processes[0]).toMatchObject({ name: 'keeper', binaries: 5_000_000 });
    expect(before.binaries[0]).toMatchObject({ memory: 5_000_000, used: 100, holder: { name: 'keeper' } });
    expect(await user.run('erlang:memory(binary) div 10000.')).toBe(String(Math.floor(before.totals.binary / 10000)));
    expect(await user.session.measurePast()).toBeUndefined();
    const { samples } = await user.session.observeMemory('node');
    expect([samples.length > 50, samples[0].binary < 1e6, samples.at(-1).binary > 5e6]).toEqual([true, true, true]);
    const kindsUnder = (flags) =>
      user.session
        .observeAllocators('node', flags)
        .value.find(({ name }) => name === 'binary_alloc')
        .carriers.map(({ kind }) => kind);
    expect(kindsUnder('')).toContain('singleblock');
    expect(kindsUnder('+MBsbct 8000')).not.toContain('singleblock');
    expect(user.session.observeAllocators('node', '+MBsbct').problem.detail).toBe('+MBsbct needs a value.');
  });

  test('without monitors a deadlock is a guess, which needs an unread request', async () => {
    const beam = await compile(
      'pair',
      `-module(pair). -export([start/0]).
      start() -> A = spawn(fun() -> receive {meet, B} -> wait(B) end end), B = spawn(fun() -> wait(A) end), A ! {meet, B}, {A, B}.
      wait(Other) -> receive {answer, Other} -> ok end.`,
    );
    await user.session.openFiles([beam]);
    await user.run('{A, B} = pair:start(), timer:sleep(20).');
    expect(await later(user).observeWaits('node')).toMatchObject({ deadlocks: { total: 0 }, others: { total: 0 } });
    await user.run('B ! {question, A}.');
    expect((await later(user).observeWaits('node')).deadlocks.rows).toMatchObject([
      { rows: [{ isCall: false }, { isCall: false }] },
    ]);
  });

  test('a message that cannot be sent is refused', async () => {
    const left = pidOf(user, 'left');
    expect((await user.session.sendMessage(left, '{sell,')).detail).toMatch(/^Syntax error/);
    expect((await user.session.sendMessage(left, '{sell, N}')).detail).toMatch(/^Variable 'N' is unbound/);
    expect((await user.session.sendMessage('<0.99999.0>', 'hello')).title).toBe('<0.99999.0> is gone');
  });

  test('a run that was watched replays exactly without being watched', async () => {
    const left = pidOf(user, 'left');
    await user.session.sendMessage(left, '{sell, 5}');
    await stateOf(user, left);
    await user.session.dumpNode();
    await user.run('{erlang:memory(), erlang:system_info(atom_count), make_ref(), spawn(fun() -> ok end)}.');
    const other = new User();
    const { fragment } = (await user.session.share({})).value;
    expect(await other.session.openLink(fragment)).toMatchObject({ value: { replay: 'exact' } });
    expect(other.transcript).toBe(user.transcript);
    expect(await stateOf(other, left)).toBe('#till{name = left,sold = 5}');
  });
});
