import { beforeEach, describe, expect, test } from 'vitest';
import { compile, textOf, User } from './support.ts';

const SOURCE = `-module(shop).
-export([total/1, safe/1, visit/0, work/0, depth/0, init/1, handle_call/3, handle_cast/2]).
total([]) -> 0;
total([Item | Items]) ->
    price(Item) + total(Items).
price(#{cost := Cost}) -> Cost;
price(<<"gift">>) -> 0.
safe(Items) ->
    try total(Items) catch error:_ -> unknown end.
visit() ->
    {ok, Till} = gen_server:start_link({local, till}, shop, 0, []),
    gen_server:cast(till, {add, 5}),
    5 = gen_server:call(till, sum),
    unlink(Till),
    exit(Till, closing),
    ok.
init(Sum) -> {ok, Sum}.
handle_call(sum, _From, Sum) ->
    {reply, Sum, Sum}.
handle_cast({add, Amount}, Sum) -> {noreply, Sum + Amount}.
work() -> spin(30000), light(), ok.
light() -> spin(10000), ok.
spin(0) -> ok;
spin(N) -> spin(N - 1).
depth() ->
    Sorted = lists:sort(fun(A, B) -> ets:info(ac_tab, size), A < B end, [rand:uniform(9) || _ <- lists:seq(1, 3000)]),
    {lists:sum(Sorted), process_info(self(), [stack_size, reductions, current_stacktrace, memory])}.
`;

const beam = await compile('shop', SOURCE);
const user = await User.with([beam]);
const { session } = user;

const trace = (patterns, changes = {}) =>
  session.startTrace({ patterns, processes: 'program', seconds: 60, count: 1000, includesPast: false, ...changes });
const page = (style = {}) => session.traceRows(0, 100, { arity: false, printsReturn: true, ...style });
const tree = (style = {}) =>
  page(style).rows.map(
    ({ depth, what, outcome }) =>
      `${' '.repeat(depth)}${textOf(what)}${outcome ? ` = ${textOf(outcome.preview)}` : ''}`,
  );
const shownPlace = () => user.stopped.find(({ pid }) => pid === user.state.travel.arrival.process)?.place.line;

beforeEach(async () => {
  if (user.state.timeline.length === 0) return;
  await session.start({ files: [beam], breakpoints: [] });
  await user.prompt();
});

describe('the Trace window', () => {
  test('shows calls as a tree, with results, exceptions and callers', async () => {
    expect(await trace(['shop:total/1 -> return', 'shop:price -> return;stack'])).toBeUndefined();
    await user.run('shop:safe([#{cost => 2}, oops]).');
    expect(tree()).toEqual([
      'shop:total([#{cost => 2},oops]) = error:function_clause',
      ' shop:price(#{cost => 2}) = 2',
      ' shop:total([oops]) = error:function_clause',
      '  shop:price(oops) = error:function_clause',
    ]);
    expect(tree({ arity: true, printsReturn: false })[1]).toBe(" shop:price/1 = '...'");
    const [first, second] = page().rows;
    expect(
      session
        .describeTraced(second.id)
        .callers.slice(0, 2)
        .map(({ text, line }) => `${text} ${line}`),
    ).toEqual(['shop:total/1 5', 'shop:safe/1 9']);
    await session.goToTraced(second.id);
    expect([shownPlace(), page().rows.map(({ isFuture }) => isFuture)]).toEqual([6, [false, false, true, true]]);
    session.foldTraceRow(first.id, true);
    expect(page().total).toBe(1);
  });

  test('takes arguments, guards and messages, in any module, and also in the past', async () => {
    await user.run(
      '[lists:sort(L) || L <- [[1,2,5], [5,2,1], [1,4,5]]], shop:total([#{cost => 1}, #{cost => 9}, <<"gift">>]), self() ! hello, queue:new().',
    );
    const patterns = [
      'lists:sort([1,_,5])',
      'shop:price(#{cost => C}) when C > 5; C < 0',
      'shop:price(<<"gift">>)',
      'queue:new',
    ];
    await trace(patterns, { includesPast: true });
    expect(tree()).toEqual([
      'lists:sort([1,2,5])',
      'lists:sort([1,4,5])',
      'shop:price(#{cost => 9})',
      'shop:price(<<"gift">>)',
      'queue:new()',
    ]);

    await trace(['receive', 'send'], { processes: ['till'] });
    await user.run('shop:visit().');
    expect(tree().map((row) => row.replace(/(receives \{[^,]*| ! \{).*/, '$1'))).toEqual(
      expect.arrayContaining([
        "receives {'$gen_cast'",
        "receives {'$gen_call'",
        expect.stringMatching(/^<0\.\d+\.0> ! \{$/),
      ]),
    );
  });

  test('stops at its limits, and says which', async () => {
    await trace(['shop:spin'], { count: 50 });
    await user.run('shop:work().');
    expect(page()).toMatchObject({ status: 'count', total: 50 });
    expect(page().rows.at(-1).depth).toBe(0);
    await trace(['shop:spin'], { seconds: 5 });
    user.host.skip(6000);
    await user.until(() => page().status === 'timeout');
  });

  test.each([
    ['lists:sort/', 12, /arity/],
    ['lists:sort([1,) -> return', 15, /syntax error/],
    ['lists:sort/1 -> explode', 17, /return, stack/],
    ['lists:sort(X) when Y > 1', 1, /Y is unbound/],
    ['lists:sort(X) when foo(X)', 20, /foo/],
    ['lists:srot', 1, /lists has no such function/],
    ['nowhere', 1, /no module nowhere/],
  ])('refuses %s', async (pattern, column, cause) => {
    const { place, problem } = await trace(['shop', pattern]);
    expect([place, problem.detail]).toEqual([{ pattern: 1, column }, expect.stringMatching(cause)]);
  });
});

test('the chart pairs a call with its reply, and hides the node', async () => {
  await user.run('shop:visit().');
  await session.startSequence();
  const chart = (text = '', showsNodeProcesses = false) => session.sequenceRows(0, 1000, { text, showsNodeProcesses });
  const { rows, lanes } = chart('-ack');
  expect(rows.map(({ from, to, label }) => `${lanes[from]?.name ?? ''}>${lanes[to].name} ${label}`)).toEqual([
    'shell>till spawn',
    'shell>till link',
    'shell>till cast {add,5}',
    'shell>till call sum',
    'till>shell reply 5',
    'shell>till exit signal closing',
    '>till exit closing',
  ]);
  expect([rows[3].partner, rows[4].partner, chart('sum').total]).toEqual([4, 3, 2]);
  expect(chart('', true).lanes.map(({ name }) => name)).toContain('code_server');
  await session.goToTraced(rows[3].id);
  expect(shownPlace()).toBe(13);
  await session.returnToPresent();
  await user.run('shop:visit().');
  expect(chart('sum').total).toBe(4);
});

test('a profile shares the reductions out among the callers', async () => {
  await user.run('shop:work().');
  const { roots } = await session.profile('lastCommand', false);
  const all = (nodes, path = '') =>
    nodes.flatMap((node) => [[`${path} ${node.name}`, node.reductions], ...all(node.children, `${path} ${node.name}`)]);
  const at = (ending) => all(roots).find(([path]) => path.endsWith(ending))[1];
  expect(Math.round(at('work/0 shop:spin/1') / 100)).toBe(300);
  expect(Math.round(at('work/0 shop:light/0 shop:spin/1') / 100)).toBe(100);

  // Each of these calls is a slice that is shorter than the wait between two samples.
  await user.run('{ok, P} = gen_server:start(shop, 0, []), [gen_server:call(P, sum) || _ <- lists:seq(1, 20000)], ok.');
  const handling = all((await session.profile('lastCommand', false)).roots).find(([path]) =>
    path.endsWith('shop:handle_call/3'),
  );
  expect(handling[1]).toBeGreaterThan(10_000);
  expect(handling[1]).toBeLessThan(60_000);
});

test('watching changes no run', async () => {
  await trace(['shop -> return;stack', 'lists -> return', 'ets', 'send', 'receive'], {
    processes: 'all',
    count: 100_000,
  });
  await session.startSequence();
  await user.run('io:format("~w~n", [shop:depth()]), shop:visit(), catch shop:total([x]).');
  expect(page().eventCount).toBeGreaterThan(20_000);
  session.stopTrace();
  // A replay compares its digests with those of the first run.
  expect((await session.profile('wholeRun', true)).roots.length).toBeGreaterThan(1);
  const reader = new User();
  expect((await reader.session.openLink((await session.share({})).value.fragment)).value.replay).toBe('exact');
});

test('redbug in the shell prints as redbug does', async () => {
  const printed = async (command) =>
    (await user.run(`${command}, timer:sleep(20).`)).replace(/\d\d:\d\d:\d\d/g, 'T').replace(/<0\.\d+\.0>/g, 'P');
  expect(
    await user.run(
      'element(2, redbug:start(["lists:sort([1,_,5]) -> return", "shop:price/1 -> stack"], [{procs, self()}])).',
    ),
  ).toBe('2');
  expect(await printed('lists:sort([1,2,5]), lists:sort([2]), shop:total([<<"gift">>]), redbug:stop()')).toMatch(
    /^\n% T P\(\{erlang,apply,2\}\)\n% lists:sort\(\[1,2,5\]\)\n\n% T P\(.*\)\n% lists:sort\/1 -> \[1,2,5\]\n\n.*\n% shop:price\(<<"gift">>\)\n% {3}shop:total\/1\n(% .*\n)*redbug done, stopped - 2\nok$/,
  );
  expect(await printed('redbug:start("shop:total", [arity, {msgs, 2}]), shop:total([<<"gift">>, <<"gift">>])')).toMatch(
    /^(\n% T .*\n% shop:total\/1\n){2}redbug done, msg_count - 2\nok$/,
  );
  expect(
    await user.run('{redbug:stop(), redbug:start("lists:srot"), redbug:start("lists", [{nonsense, 1}])}.'),
  ).toMatch(/not_started,\s*\{argument_error,no_matching_functions\},\s*\{no_such_option,nonsense\}/);
});
