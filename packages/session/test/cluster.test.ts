import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { textFile, textOf, User } from './support.ts';

const SEATS = textFile('seats.erl', readFileSync(new URL('../../../public/examples/seats.erl', import.meta.url)));
const TAKES_OVER = 37;
const BOTH = [1, 2];

const routeIs = (user, status) => user.until(() => user.state.cluster.routes[0]?.status === status);

async function withStandby(options) {
  const user = await User.with([], options);
  await user.session.openFiles([SEATS]);
  expect(await user.session.addNode('standby')).toBeUndefined();
  await routeIs(user, 'connected');
  await user.prompt(2);
  return user;
}

describe('a node that is added', { timeout: 120_000 }, () => {
  let user;
  let standby;
  beforeAll(async () => {
    user = await withStandby();
  }, 120_000);

  test('has its own shell, and is connected to the first, which gets a name', async () => {
    expect(await user.run('{node(), nodes(), lists:sort([N || {N, _} <- element(2, net_adm:names())])}.', 2)).toBe(
      '{standby@localhost,[main@localhost],["main","standby"]}',
    );
    expect(await user.run('erpc:call(standby@localhost, int, interpreted, []).')).toBe('[seats]');
  });

  test.each([
    ['standby', 'There is a node called standby already'],
    ['a@b', 'A node cannot be called a@b'],
    ['-eval', 'A node cannot be called -eval'],
  ])('cannot be called %s', async (name, title) => expect((await user.session.addNode(name)).title).toBe(title));

  test('is reached late over a delayed route', async () => {
    expect((await user.session.delayNodes(BOTH, -1)).title).toBe('That delay cannot be used');
    await user.session.delayNodes(BOTH, 150);
    const timed = 'element(1, timer:tc(erpc, call, [standby@localhost, erlang, node, []])) >= 300000.';
    expect(await user.run(timed)).toBe('true');
    expect(await user.run('catch erpc:call(standby@localhost, erlang, node, [], 200).')).toContain('{erpc,timeout}');
    await user.session.delayNodes(BOTH, 600_000);
    await user.run('{rex, standby@localhost} ! slow.');
    await user.session.delayNodes(BOTH, 0);
    expect(await user.run('erpc:call(standby@localhost, erlang, node, [], 20000).')).toBe('standby@localhost');
  });

  test('shows in the sequence chart, and in the observing windows when it is chosen', async () => {
    expect(await user.run('seats:open(), seats:book().')).toBe('{seat,1}');
    await user.session.startSequence();
    const { rows, lanes } = user.session.sequenceRows(0, 1000, { text: 'sold', showsNodeProcesses: false });
    expect(rows.map(({ from, to, label }) => [lanes[from].node, lanes[to].node, label])).toEqual([
      ['main@localhost', 'standby@localhost', '{sold,1}'],
    ]);
    await user.session.goToTraced(rows[0].id);
    expect(user.stopped.map(({ node, place }) => [node, place.line])).toEqual([['main@localhost', 24]]);
    await user.session.returnToPresent();
    user.session.stopSequence();
    const office = () => user.session.observeRows('node', 'processes', { from: 0, count: 9, filter: 'office' }).rows;
    expect(office().map(({ pid }) => pid)).toEqual([lanes[rows[0].from].pid]);
    user.session.observeNode(2);
    expect(office().map(({ pid }) => pid)).toEqual([lanes[rows[0].to].pid]);
  });

  test('stops at a breakpoint after a cut, and steps back to before it', async () => {
    await user.breakAt('seats', TAKES_OVER);
    await user.session.cutNodes(BOTH);
    standby = await user.until(() => user.stopped[0]);
    expect(standby).toMatchObject({ node: 'standby@localhost', hasNoConnection: true, place: { line: TAKES_OVER } });
    expect(await user.evaluate(standby.pid, '{node(), Next, nodes()}')).toBe('{standby@localhost,2,[]}');
    expect(await user.run('net_adm:ping(standby@localhost).')).toBe('pang');
    await user.session.goBack(standby.pid, 'into');
    expect(user.state.cluster.routes[0].status).toBe('connected');
    expect(user.stopped).toMatchObject([{ pid: standby.pid, hasNoConnection: false }]);
    await user.session.returnToPresent();
    expect(user.state.cluster.routes[0].status).toBe('cut');
  });

  test('is in a link, which replays exactly, or else repeats its commands', async () => {
    const { fragment } = (await user.session.share({ process: standby.pid })).value;
    for (const [sliceLength, replay] of [
      [undefined, 'exact'],
      [1500, 'repeated'],
    ]) {
      const reader = new User({ sliceLength });
      const { value } = await reader.session.openLink(fragment);
      expect(value.replay).toBe(replay);
      expect(reader.bindings(value.focus.process)).toEqual({ Main: 'main@localhost', Next: '2' });
    }
  });

  test('is made anew by a journey to before it and back', async () => {
    await user.session.goToPosition(0);
    expect(user.state.cluster.nodes.map(({ name }) => name)).toEqual(['nonode@nohost']);
    const counts = await user.session.countLines();
    expect(counts.find(({ line }) => line === TAKES_OVER).count).toBe(1);
    await user.session.returnToPresent();
    await user.session.order(standby.pid, 'continue');
    expect([await user.run('seats:book().'), await user.run('seats:book().', 2)]).toEqual(['{seat,2}', '{seat,2}']);
  });

  test('tells where a message from the other node was sent', async () => {
    await user.session.connectNodes(BOTH);
    await routeIs(user, 'connected');
    await user.run('{office, standby@localhost} ! {book, whereis(office)}, timer:sleep(50).');
    const office = user.state.processes.find(({ node, name }) => node === 'main@localhost' && name === 'office');
    expect(user.session.inspect(office.pid).mailbox.map(({ preview }) => textOf(preview))).toEqual(['{seat,3}']);
    await user.session.goToOrigin({ kind: 'message', pid: office.pid, position: 0 });
    expect(user.stopped).toMatchObject([{ pid: standby.pid, place: { line: 25 } }]);
    await user.session.returnToPresent();
  });

  test('is left out by debugger:start(local), until int:ni/1 includes it', async () => {
    const isDebugged = () =>
      user.run('[lists:member(cprof, L) || L <- element(1, rpc:multicall([node() | nodes()], int, interpreted, []))].');
    await user.run('debugger:start(local).');
    await user.session.debugModules(['cprof']);
    expect(await isDebugged()).toBe('[true,false]');
    await user.run('int:ni(cprof).');
    expect(await isDebugged()).toBe('[true,true]');
    await user.run('int:nn(cprof), debugger:stop().');
    expect(await isDebugged()).toBe('[false,false]');
  });

  test('can be killed at a stop, and added again', async () => {
    await user.breakAt('seats', 24);
    await user.runToStop('seats:book().', 2);
    await user.session.killNode(2);
    expect(user.state).toMatchObject({ clock: 'running', stoppedCount: 0, shells: [{ id: 1 }] });
    expect(user.state.processes.find(({ pid }) => pid === standby.pid).hasNoConnection).toBe(true);
    expect(await user.run('nodes().')).toBe('[]');
    await user.session.addNode('standby');
    await routeIs(user, 'connected');
    expect(user.state.cluster.nodes.map(({ id, status }) => [id, status])).toEqual([
      [1, 'up'],
      [3, 'up'],
    ]);
  });

  test('has its shell and its debugged modules again after init:restart/0', async () => {
    const { id } = user.state.shells[1];
    const before = await user.run('whereis(code_server).', id);
    await user.run('init:restart().', id);
    await routeIs(user, 'unconnected');
    await routeIs(user, 'connected');
    await user.prompt(id);
    expect(await user.run('whereis(code_server).', id)).not.toBe(before);
    expect(await user.run('int:interpreted().', id)).toBe('[seats]');
  });

  test('outlives a restart, and the first node', async () => {
    await user.session.start();
    await routeIs(user, 'connected');
    await user.session.sendToShell(1, 'halt().');
    await user.until(() => user.state.cluster.nodes[0].status === 'down');
    expect(await user.run('{node(), nodes()}.', 2)).toBe('{standby@localhost,[]}');
    await user.session.killNode(2);
    await user.until(() => user.state.node.kind === 'halted');
  });
});

describe('a node that ends', { timeout: 120_000 }, () => {
  let user;
  beforeAll(async () => {
    user = await withStandby();
    await user.session.addNode('third');
    await user.until(() => user.state.cluster.routes.filter(({ status }) => status === 'connected').length === 3);
  }, 120_000);

  test('in a slice that has waited for a pack is replayed exactly', async () => {
    const unfetched = 'F = filename:join(code:lib_dir(mnesia), "src/mnesia.erl")';
    const halting = 'spawn(standby@localhost, fun() -> prim_file:read_file(F), halt() end)';
    expect(await user.run(`${unfetched}, ${halting}, timer:sleep(100), nodes().`)).toBe('[third@localhost]');
    const { fragment } = (await user.session.share({})).value;
    expect((await user.session.openLink(fragment)).value.replay).toBe('exact');
  });

  test('leaves nobody waiting for the module that it was fetching', async () => {
    await user.session.delayNodes([1, 3], 5000);
    const fetching = user.session.fetchModule('third@localhost', 'lists');
    await user.session.killNode(1);
    expect((await fetching).problem.detail).toBe('The node here has stopped.');
  });

  test('leaves its debugged modules, and the first name, to those that are still booting', async () => {
    await Promise.all([user.session.addNode('late'), user.session.killNode(3)]);
    expect(user.state.cluster.nodes.at(-1).status).toBe('booting');
    expect(await user.session.addNode('main')).toBeUndefined();
    await user.prompt(4);
    expect(await user.run('int:interpreted().', 4)).toBe('[seats]');
  });
});

test('schedules are explored over all nodes', { timeout: 120_000 }, async () => {
  const user = await withStandby();
  const race = 'S = self(), [spawn(N, fun() -> S ! node() end) || N <- nodes() ++ [node()]], receive X -> X end.';
  await user.session.exploreSchedules(race, 30);
  await user.until(() => user.state.exploration?.isRunning === false);
  expect(user.state.exploration.outcomes.map(({ text }) => text).sort()).toEqual([
    'main@localhost',
    'standby@localhost',
  ]);
});

test.each([25, 27, 29])('peer starts nodes of the session on OTP %i', { timeout: 120_000 }, async (release) => {
  const user = new User();
  await user.session.start({ release, files: [], breakpoints: [] });
  await user.prompt();
  const overStreams = '{ok, P, _} = peer:start(#{connection => standard_io, args => ["-env", "A", "b"]})';
  expect(await user.run(`${overStreams}, peer:call(P, os, getenv, ["A"]).`)).toBe('"b"');
  const named = 'net_kernel:start([a, shortnames]), {ok, Q, N} = peer:start(#{name => b})';
  expect(await user.run(`${named}, erpc:call(N, erlang, nodes, []).`)).toBe('[a@localhost]');
  await user.prompt(3);
  expect(await user.run('node().', 3)).toBe('b@localhost');
  expect(await user.run('peer:stop(P), peer:stop(Q), nodes().')).toBe('[]');
  await user.until(() => user.state.shells.length === 1);
  expect(await user.run('open_port({spawn, "erl; ls"}, []).')).toContain('ports that start a program in a sandbox');
});

test.each([25, 27, 29])('the carrier on OTP %i', { timeout: 120_000 }, async (release) => {
  const user = new User();
  await user.session.start({ release, files: [], breakpoints: [] });
  await user.prompt();
  const carriers = '[M || M <- [beamscope_dist, inet_tcp_dist], erlang:module_loaded(M)]';
  await user.run(
    'application:set_env(kernel, inet_dist_use_interface, {10, 1, 2, 3}), net_kernel:start([a, shortnames]).',
  );
  await user.run('{ok, _, B} = peer:start(#{name => b}).');
  expect(await user.run(`{${carriers}, erpc:call(B, init, get_argument, [proto_dist])}.`)).toBe(
    '{[beamscope_dist],{ok,[["beamscope"]]}}',
  );
  const options = '{net_kernel:setopts(B, [{nodelay, true}]), net_kernel:getopts(B, [nodelay])}.';
  expect(await user.run(options)).toBe('{ok,{ok,[{nodelay,true}]}}');
  expect(await user.run('net_kernel:setopts(B, [{packet, 1}]).')).toBe('{error,{badopts,[{packet,1}]}}');
  expect(await user.run('{ok, Count} = net_kernel:node_info(B, in), Count > 0.')).toBe('true');
  expect(await user.run("[net_adm:ping(N) || N <- [nobody@localhost, 'b@localhost.example']].")).toContain(
    '[pang,pang]',
  );
  const overTcp = '{ok, _, C} = peer:start(#{name => c, args => ["-proto_dist", "inet_tcp"]})';
  expect(await user.run(`${overTcp}, erpc:call(C, erlang, module_loaded, [inet_tcp_dist]).`)).toContain('true');
  expect(
    await user.run('erpc:cast(B, erlang, halt, []), monitor_node(B, true), receive {nodedown, B} -> down end.'),
  ).toContain('down');
});
