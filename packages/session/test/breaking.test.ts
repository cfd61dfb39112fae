import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { compile, textOf, User } from './support.ts';

const shop = await compile(
  'shop',
  `-module(shop).                                                        % 1
-export([sum/1, safe/1, nth/1, other/1, start/0, ask/2, relay/0]).    % 2
-export([init/1, handle_call/3, handle_cast/2, terminate/2]).         % 3
-export([doubled/1, queued/0, spin/0]).                               % 4
-record(cart, {total = 0}).                                           % 5
sum(Prices) -> sum(Prices, #cart{}).                                  % 6
sum([], Cart) -> Cart#cart.total;                                     % 7
sum([Price | Rest], Cart) ->                                          % 8
    Sum = add(Cart#cart.total, Price), Next = #cart{total = Sum},     % 9
    sum(Rest, Next).                                                  % 10
add(A, B) ->                                                          % 11
    A + B.                                                            % 12
safe(X) ->                                                            % 13
    try add(X, 1) catch error:badarith -> 0 end.                      % 14
other(X) ->                                                           % 15
    try add(X, 1) catch throw:_ -> 0 after put(cleaned, X) end.       % 16
nth(List) ->                                                          % 17
    lists:nth(5, List).                                               % 18
start() -> {ok, Pid} = gen_server:start(shop, 0, []), Pid.            % 19
ask(Server, Request) ->                                               % 20
    gen_server:call(Server, Request).                                 % 21
init(Count) -> {ok, Count}.                                           % 22
handle_call({add, N}, _From, Count) ->                                % 23
    {reply, Count + N, Count + N}.                                    % 24
handle_cast(_, Count) -> {noreply, Count}.                            % 25
terminate(_, _) -> ok.                                                % 26
relay() ->                                                            % 27
    receive {To, Message} ->                                          % 28
        To ! Message                                                  % 29
    end,                                                              % 30
    relay().                                                          % 31
doubled(List) ->                                                      % 32
    Doubled = lists:map(fun(N) ->                                     % 33
        2 * N end, List),                                             % 34
    {doubled, Doubled}.                                               % 35
queued() ->                                                           % 36
    queue:from_list([1]).                                             % 37
spin() -> timer:sleep(1), spin().                                     % 38
`,
);
const user = await User.with([shop]);
const { session } = user;

beforeEach(async () => {
  await session.changeAllBreakpoints('delete');
  await session.interrupt(1);
  await user.prompt();
  await session.killAll();
  await user.until(() => user.state.processCount === user.state.exitedCount);
  await session.forgetExited();
  await user.run('f().');
});

const breakAt = (line, rest) =>
  session.setBreakpoint({ module: 'shop', line, active: true, action: 'enable', condition: '', ...rest });
const catchAt = (event, pattern = '', exceptionClass = 'any') =>
  session.setCatchpoint({ event, pattern, exceptionClass, active: true });
const viewOf = (pid) => user.state.processes.find((process) => process.pid === pid);
const labelled = (views) => views.map(({ label, preview }) => `${label} ${textOf(preview)}`);
const causeOf = (pid) => [
  viewOf(pid).place?.line,
  session.inspect(pid).cause.title,
  ...labelled(session.inspect(pid).cause.terms),
];
const rowsOf = ({ rows }) =>
  rows.map((row) => (row.kind === 'debugged' ? textOf(row.call) : (row.call ?? row.modules.join())));
const withoutPids = (text) => text.replace(/ <0\.\d+\.0>/g, '');

async function finish(pid) {
  const from = user.transcript.length;
  await session.order(pid, 'continue');
  await user.prompt();
  return user.transcript.slice(from);
}

async function stopAfter(command) {
  const last = user.state.latestStop;
  await command();
  return user.until(() => user.stopped.find(({ stop }) => stop > last));
}

describe('breakpoints on lines', () => {
  test.each([
    ['only', ['3']],
    ['from', ['3', '4', '5', '6']],
    ['every', ['3', '6']],
  ])('the hit count "%s 3" counts a line once, however many expressions it has', async (kind, prices) => {
    await breakAt(9, { hitRule: { kind, count: 3 }, log: '{Price}' });
    expect((await user.run('shop:sum([1,2,3,4,5,6]).')).match(/\d+$/gm)).toEqual([...prices, '21']);
    expect(user.state.breakpoints[0].hits).toBe(6);
  });

  test('a logpoint prints records, tuples and calls, also while a process steps', async () => {
    await breakAt(9, { log: 'total is {Sum} in {Cart}, {{Price, "}"}} \\{{add(Sum, 1)}}' });
    await breakAt(6);
    const pid = await user.runToStop('shop:sum([5]).');
    await user.order(pid, 'step');
    expect(await user.order(pid, 'next')).toBe(9);
    expect(user.transcript).toContain(`shop:9 ${pid} total is 5 in #cart{total = 0}, {5,"}"} {6}\n`);
  });

  test.each([
    ['disable', [{ active: false }]],
    ['delete', []],
  ])('the trigger action %s takes effect at the first stop', async (action, breakpoints) => {
    await breakAt(12, { action });
    expect(await finish(await user.runToStop('shop:sum([1, 2]).'))).toMatch(/^3\n/);
    expect(user.state.breakpoints).toMatchObject(breakpoints);
  });

  test('one for a pid or a name lets other processes pass', async () => {
    await user.run('[A, B, C] = [spawn(shop, relay, []) || _ <- "abc"], register(third, C).');
    const [, second, third] = (await user.run('[A, B, C].')).match(/<[\d.]+>/g);
    await breakAt(29, { process: second });
    await breakAt(31, { process: 'third' });
    await user.run('[P ! {A, {self(), x}} || P <- [A, B, C]].');
    await user.until(() => user.stopped.length === 2);
    expect(user.stopped.map(({ pid, place }) => [pid, place.line])).toEqual([
      [second, 29],
      [third, 31],
    ]);
  });

  test.each([
    [{ log: 'is {Price' }, 'log', 'The message has a { that is never closed'],
    [{ log: 'is {Price +}' }, 'log', 'The expression {Price +} does not parse'],
    [{ log: 'is {Nothing}' }, 'log', 'The message cannot be used at shop:9'],
    [{ hitRule: { kind: 'every', count: 0 } }, 'hitRule', 'The hit count is not a count'],
    [{ process: '<0.99999.0>' }, 'process', 'There is no process <0.99999.0>'],
  ])('%j is refused', async (rest, field, title) => {
    expect(await breakAt(9, rest)).toMatchObject({ field, problem: { title } });
  });
});

describe('exceptions', () => {
  test('the stop is at the raise, with all frames, and the exception then goes its way', async () => {
    await catchAt('uncaught');
    const pid = await user.runToStop('shop:sum([1, two]).');
    expect(causeOf(pid)).toEqual([12, 'Uncaught exception', 'error badarith']);
    expect(await user.evaluate(pid, '{Price, Cart}', session.inspect(pid).position.callerLevel)).toBe(
      '{two,#cart{total = 1}}',
    );
    expect(viewOf(pid).orders).not.toContain('skip');
    expect(await finish(pid)).toMatch(/arithmetic expression.*called as 1 \+ two.*shop:add\/2/s);
    expect([viewOf(pid).crashedAt.line, user.bindings(pid)]).toEqual([12, { A: '1', B: 'two' }]);
  });

  test('Step Back leads from the raise into the past, and Continue back to it', async () => {
    await catchAt('uncaught');
    const pid = await user.runToStop('shop:sum([1, two]).');
    await session.goBack(pid, 'out');
    expect([viewOf(pid).place.line, session.inspect(pid).cause, user.state.catchpoints[0].hits]).toEqual([
      9,
      undefined,
      1,
    ]);
    await session.order(pid, 'continue');
    expect(causeOf(pid)).toEqual([12, 'Uncaught exception', 'error badarith']);
  });

  test('only a handler that fits makes one caught, and raising it again is no second stop', async () => {
    await catchAt('uncaught');
    expect(await user.run('{shop:safe(a), element(1, catch shop:sum([a]))}.')).toBe("{0,'EXIT'}");
    const pid = await user.runToStop('shop:other(a).');
    expect(await finish(pid)).toContain('arithmetic expression');
    expect(user.state.catchpoints[0].hits).toBe(1);
  });

  test('a step from a caught one lands in its handler', async () => {
    await catchAt('exception', 'Reason when is_atom(Reason)', 'error');
    const pid = await user.runToStop('shop:safe(a).');
    expect(causeOf(pid)).toEqual([12, 'Exception, to be caught', 'error badarith']);
    expect(await user.order(pid, 'step')).toBe(14);
  });

  test('another class or reason passes', async () => {
    await catchAt('exception', '', 'throw');
    await catchAt('exception', '{badmatch, _}');
    expect(await user.run('shop:safe(a).')).toBe('0');
  });

  test('one in OTP stops in the caller, even after a tail call', async () => {
    await catchAt('uncaught');
    const pid = await user.runToStop('shop:nth([a]).');
    expect(causeOf(pid)).toEqual([18, 'Uncaught exception', 'error function_clause']);
    expect(rowsOf(session.inspect(pid).stack).slice(0, 2)).toEqual(['lists', 'shop:nth([a])']);
    const { name, callArguments } = session.inspect(pid).cause.call;
    expect([name, ...labelled(callArguments)]).toEqual([expect.stringMatching(/^lists:nth/), '1 4', '2 []']);
    expect((await session.explain(pid)).map(({ why }) => textOf(why))).toEqual(['4 is not 1', 'the list is empty']);
  });

  test('a gen_server that has died keeps the frame that crashed, though terminate/2 ran since', async () => {
    await user.run('catch shop:ask(shop:start(), {add, x}).');
    const { pid } = await user.until(() => user.state.processes.find(({ crashedAt }) => crashedAt?.line === 24));
    expect(await user.evaluate(pid, '{N, Count + 1}')).toBe('{x,1}');
    expect(await user.evaluate(pid, 'add(1, 2)')).toContain('while the process is not stopped');
  });

  test.each([
    ['{a,', 'Syntax error at its end'],
    ['#none{}', 'Record none is undefined'],
    ['X when Y', "Variable 'Y' is unbound"],
    ['X when add(X, 1)', 'Its guard calls a function'],
    ['a -> 1; b', 'It is not one pattern'],
  ])('the pattern %s is refused', async (pattern, cause) => {
    expect((await catchAt('exception', pattern)).detail).toContain(cause);
  });
});

describe('messages', () => {
  test("a call stops before it is sent and again in the server's callback", async () => {
    await catchAt('send', '{add, N} when N > 1');
    await catchAt('receive', '{add, 2}');
    const pid = await user.runToStop('S = shop:start(), shop:ask(S, {add, 1}), shop:ask(S, {add, 2}).');
    expect(causeOf(pid).slice(0, 2)).toEqual([21, 'About to send']);
    expect(await user.evaluate(pid, 'process_info(Server, messages)')).toBe('{messages,[]}');
    const server = await stopAfter(() => session.order(pid, 'continue'));
    expect(causeOf(server.pid).slice(0, 2)).toEqual([24, 'Has received']);
    expect(await finish(server.pid)).toMatch(/^3\n/);
  });

  test('without a pattern, printing is passed by', async () => {
    await catchAt('send');
    await catchAt('receive');
    await user.run('R = spawn(shop, relay, []), shop:doubled([]), io:put_chars("a").');
    const pid = await user.runToStop('R ! {self(), hello}.');
    expect(causeOf(pid).slice(0, 2)).toEqual([29, 'Has received']);
  });

  test('a send in debugged code stops on its line, and is made once', async () => {
    await catchAt('send', '#cart{total = 2}');
    await user.run('R = spawn(shop, relay, []).');
    const pid = await user.runToStop('[R ! {self(), {cart, N}} || N <- [1, 2, 3]].');
    expect(causeOf(pid).slice(0, 3)).toEqual([29, 'About to send', 'message #cart{total = 2}']);
    await session.order(pid, 'continue');
    expect(await user.run('timer:sleep(1), process_info(self(), messages).')).toMatch(
      /total = 1.*total = 2},\s*#cart{total = 3/s,
    );
  });
});

describe('stepping', () => {
  test('Finish and Next tell what the calls returned', async () => {
    await breakAt(12, { action: 'delete' });
    const pid = await user.runToStop('shop:sum([4, 5]).');
    await user.order(pid, 'finish');
    expect(labelled(session.inspect(pid).returns)).toEqual(['add 4']);
    await user.order(pid, 'next');
    expect(session.inspect(pid).returns).toEqual([]);
    await session.order(pid, 'finish');
    await user.prompt();
    expect(labelled(session.inspect(pid).returns)).toEqual(['shop:sum 9']);
  });

  test('Run to Cursor stops once, and only that process', async () => {
    await breakAt(6);
    const pid = await user.runToStop('shop:sum([4, 5]).');
    expect((await stopAfter(() => session.runTo(pid, { module: 'shop', line: 11 }))).place.line).toBe(12);
    expect(await finish(pid)).toMatch(/^9\n/);
  });

  test('Step Into Anything enters lists for one call, and leaves it compiled', async () => {
    await breakAt(33, { action: 'delete' });
    const pid = await user.runToStop('shop:doubled([1, 2]).');
    expect((await stopAfter(() => session.stepInto(pid))).place.module).toBe('lists');
    expect(user.bindings(pid).List).toBe('[1,2]');
    expect(user.state.modules.map(({ name }) => name)).toEqual(['shop']);
    expect(await user.order(pid, 'finish')).toBe(35);
    expect(await finish(pid)).toMatch(/^{doubled,\[2,4\]}/);
  });

  test('it also enters a module that is not loaded yet', async () => {
    await user.run('code:purge(queue), code:delete(queue).');
    await breakAt(37);
    const pid = await user.runToStop('shop:queued().');
    expect((await stopAfter(() => session.stepInto(pid))).place.module).toBe('queue');
  });

  test('the stack folds the frames that are not debugged', async () => {
    await breakAt(34, { condition: 'N =:= 3' });
    const pid = await user.runToStop('shop:doubled([1, 2, 3]).');
    expect(rowsOf(session.inspect(pid).stack).slice(1)).toEqual(['lists', 'shop:doubled([1,2,3])', 'erl_eval,shell']);
    expect(rowsOf(session.stackRows(pid, 1, 3, true))).toEqual(['lists:map_1/2', 'lists:map_1/2', 'lists:map/2']);
  });

  test('one process can keep its tail calls, or show no stack', async () => {
    await breakAt(6);
    await breakAt(7);
    const pid = await user.runToStop('shop:sum([4]).');
    await session.setStackSetting(pid, 'all');
    await user.order(pid, 'continue');
    expect(rowsOf(session.inspect(pid).stack).map((row) => row.slice(0, 12))).toEqual([
      'shop:sum([],',
      'shop:sum([4]',
      'shop:sum([4]',
      'erl_eval,she',
    ]);
    await session.setStackSetting(pid, 'false');
    expect([session.inspect(pid).stack.total, user.state.settings.stack]).toEqual([1, 'no_tail']);
  });

  test('Pause All stops what runs, and Continue All takes back what has not stopped', async () => {
    await user.run('S = shop:start(), spawn(shop, spin, []).');
    await stopAfter(() => session.pauseAll());
    expect(user.state.processes.filter(({ isStopping }) => isStopping)).toHaveLength(2);
    await session.continueAll();
    expect(await user.run('shop:ask(S, {add, 1}).')).toBe('1');
  });

  test('the Trace area has calls and returns from the first stop on', async () => {
    await session.configure({ trace: true });
    await breakAt(9, { action: 'delete' });
    const pid = await user.runToStop('shop:sum([4]).');
    await user.order(pid, 'next');
    expect(session.inspect(pid).trace.map(({ text }) => text)).toEqual(['++ (3) <9> add(0,4)', '-- (3) 4']);
    await session.configure({ trace: false });
  });
});

describe('expressions that misbehave', () => {
  const LOOP = '(fun Loop() -> Loop() end)()';
  const RECURSION = '(fun Down() -> [Down()] end)()';

  test('a watch changes nothing, and is given up if it loops or waits', async () => {
    await breakAt(12);
    const pid = await user.runToStop('shop:sum([4]).');
    const texts = [
      'B * 2',
      'put(key, add(B, 1)), get(key)',
      'get(key)',
      LOOP,
      'receive x -> x end',
      'A div 0',
      'B +',
      'exit(self(), kill)',
    ];
    const results = await session.watch(pid, session.inspect(pid).frame.level, texts);
    expect(results.map(({ value, message }) => message ?? textOf(value.preview))).toEqual([
      '8',
      '5',
      'undefined',
      expect.stringContaining('reductions'),
      '* it waits for a message',
      '** exception error: badarith',
      expect.stringContaining('syntax error'),
      '* it would end the process',
    ]);
    expect(await finish(pid)).toMatch(/^4\n/);
  });

  test('an evaluation that recurses without end does not kill the process', async () => {
    await breakAt(12);
    const pid = await user.runToStop('shop:sum([4]).');
    expect(await user.evaluate(pid, RECURSION)).toBe('* given up, because it recursed too deep');
    expect(await finish(pid)).toMatch(/^4\n/);
  });

  test('the answer to a call that was cancelled never reaches the mailbox', async () => {
    await user.run('register(server, shop:start()), sys:suspend(server).');
    await breakAt(12);
    const pid = await user.runToStop('shop:sum([4]).');
    await session.evaluate(pid, session.inspect(pid).frame.level, 'ask(server, {add, 1})');
    await session.order(pid, 'stop');
    await user.until(() => user.stopped.length === 1);
    expect(await user.evaluate(pid, 'sys:resume(server), ask(server, {add, 1})')).toBe('2');
    expect(session.inspect(pid).messageCount).toBe(0);
  });

  test('an evaluation that fills the memory is given up in place of the process', async () => {
    await breakAt(12);
    const pid = await user.runToStop('shop:sum([4]).');
    const hoard = '(fun Hoard(All) -> Hoard([binary:copy(<<0:800000>>, 100) | All]) end)([])';
    expect(await user.evaluate(pid, hoard)).toMatch(/^\* given up, because .*memory/);
    expect(await finish(pid)).toMatch(/^4\n/);
  });

  test('a condition that loops is given up, and the process stops there', async () => {
    await breakAt(12, { condition: LOOP });
    const pid = await user.runToStop('shop:sum([4]).');
    expect(user.state.breakpoints[0].failure).toBe('it had not finished after 10 million reductions');
    expect(await finish(pid)).toMatch(/^4\n/);
  });

  test('a condition that waits shows on its breakpoint, and can be cancelled', async () => {
    await breakAt(12, { condition: 'receive never -> true end' });
    await session.sendToShell(1, 'shop:sum([4]).');
    const pid = await user.until(() => user.state.breakpoints[0].busy);
    await stopAfter(() => session.order(pid, 'stop'));
    expect(causeOf(pid)).toEqual([12, 'The expression of this breakpoint was cancelled']);
  });
});

test('a link and a restart keep logpoints, catchpoints, settings and a step into OTP', async () => {
  const first = await User.with([shop]);
  await first.session.setBreakpoint({
    module: 'shop',
    line: 12,
    active: true,
    action: 'enable',
    condition: '',
    log: 'b={B}',
  });
  await first.session.setCatchpoint({ event: 'uncaught', pattern: 'badarith', exceptionClass: 'error', active: true });
  await first.session.configure({ stack: 'all' });
  await first.breakAt('shop', 33);
  const pid = await first.runToStop('shop:sum([7]), shop:doubled([1]).');
  await first.session.stepInto(pid);
  await first.until(() => first.stopped[0]?.place.module === 'lists');
  const second = new User();
  const opened = await second.session.openLink((await first.session.share({})).value.fragment);
  expect([opened.value.replay, second.stopped[0].place]).toEqual(['exact', first.stopped[0].place]);
  expect(withoutPids(second.transcript)).toContain('shop:12 b=7');
  await second.session.start();
  const kept = ({ state }) => [state.breakpoints.map(({ log }) => log), state.catchpoints, state.settings];
  expect(kept(second)).toEqual(kept(first));
});

describe('settings files', () => {
  test("one in the format of OTP's Debugger", async () => {
    const bytes = readFileSync(new URL('settings/otp.state', import.meta.url));
    const [problem] = await session.loadSettings({ name: 'otp.state', bytes });
    expect(problem.detail).toContain('Open absent.');
    expect(user.state.breakpoints).toMatchObject([
      { module: 'absent', line: 3, placement: 'pending', condition: 'absent:check' },
      { module: 'shop', line: 12, active: false, action: 'delete' },
    ]);
    expect(user.state.settings).toEqual({ stack: 'all', autoAttach: ['exit'], trace: true });
    expect(user.state.options).toMatchObject({ strings: false, backTraceSize: 7, hiddenAreas: ['buttons'] });
  });

  test('our own keep what OTP lacks', async () => {
    await breakAt(9, { condition: 'Price > 1', hitRule: { kind: 'from', count: 2 } });
    await catchAt('receive', '{add, _}');
    const [before, bytes] = [user.state, session.saveSettings()];
    await session.changeAllBreakpoints('delete');
    expect(await session.loadSettings({ name: 'ours.state', bytes })).toEqual([]);
    expect([user.state.breakpoints, user.state.catchpoints]).toEqual([before.breakpoints, before.catchpoints]);
    const [problem] = await session.loadSettings({ name: 'cut.state', bytes: bytes.subarray(0, 40) });
    expect(problem.title).toBe('cut.state is not a settings file');
  });
});

test("a breakpoint in OTP's code debugs that module, and the node's own machinery passes it by", async () => {
  const own = await User.with([]);
  expect(own.session.functionsOf('lists')).toBeUndefined();
  await own.session.debugModules(['lists']);
  const { lines } = own.session.functionsOf('lists').find(({ name, arity }) => name === 'reverse' && arity === 1);
  await own.session.stopDebugging(['lists']);
  for (const line of lines) await own.breakAt('lists', line);
  const pid = await own.runToStop('lists:reverse([a]).');
  expect([pid, own.state.stoppedCount]).toEqual([own.state.shells[0].evaluator, 1]);
  expect(own.state.processCount).toBeGreaterThan(1);
});
