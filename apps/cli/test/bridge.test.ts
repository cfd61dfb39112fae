import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { COOKIE, startRealNode, startServer } from '../../../e2e/support/real-node.ts';
import { decodeLink } from '../../../packages/session/src/link/codec.ts';
import { User } from '../../../packages/session/test/support.ts';
import { beamscopeCommand } from '../../../scripts/support/places.ts';

const NODE = 'real@127.0.0.1';
const ABSENT = 'absent@127.0.0.1';
const ALIAS = 'real@localhost';
const COUNT = `erpc:call('${NODE}', ets, update_counter, [calls, count, 1, {count, 0}])`;

let real;
let server;
const started = [];

const tokenOf = ({ address }) => new URLSearchParams(new URL(address).hash.slice(1)).get('bridge');

function open(bridge, node, { token = tokenOf(bridge), origin = new URL(bridge.address).origin, headers } = {}) {
  const address = `ws://${new URL(bridge.address).host}/bridge/${encodeURIComponent(node)}`;
  return new WebSocket(address, token === '' ? [] : ['beamscope', token], { origin, headers });
}

const reasonOf = async (socket) => String((await once(socket, 'close'))[1]);

/** A session that reaches the bridge as the page's worker does. */
async function userOf(bridge, nodes = [NODE]) {
  const user = new User();
  user.host.bridge = {
    nodes,
    open(node, listener) {
      const socket = open(bridge, node).on('message', (bytes) => listener.receive(new Uint8Array(bytes)));
      socket.on('close', (_code, reason) => listener.closed(String(reason) || undefined));
      const opened = once(socket, 'open');
      return { send: (bytes) => opened.then(() => socket.send(bytes)), close: () => opened.then(() => socket.close()) };
    },
  };
  await user.session.start();
  await user.prompt();
  return user;
}

beforeAll(async () => {
  real = await startRealNode(NODE, ['-eval', 'ets:new(calls, [named_table, public]), timer:sleep(infinity).']);
  server = await startServer(
    [NODE, ABSENT, ALIAS].flatMap((node) => ['--connect', node]).concat('--cookie', COOKIE),
    real.environment,
  );
  started.push(real, server);
}, 100_000);

afterAll(() => started.map((each) => each.stop()));

describe('the bridge refuses', () => {
  test.each([
    ['no token', NODE, { token: '' }, 403],
    ['a wrong token', NODE, { token: 'a'.repeat(48) }, 403],
    ['another site', NODE, { origin: 'http://127.0.0.1:1' }, 403],
    ['no site', NODE, { origin: '' }, 403],
    ['another name for this machine', NODE, { origin: 'http://site.example', headers: { host: 'site.example' } }, 403],
    ['a node that it was not told of', 'other@127.0.0.1', {}, 404],
  ])('%s', async (_what, node, options, status) => {
    await expect(once(open(server, node, options), 'open')).rejects.toThrow(`Unexpected server response: ${status}`);
  });

  test('what is no handshake', async () => {
    const socket = open(server, NODE);
    await once(socket, 'open');
    socket.send(Buffer.from('\0\x03GET'));
    expect(await reasonOf(socket)).toBe('The page sent no handshake');
  });

  test('a port for epmd that is none, and goes on serving', async () => {
    const lost = await startServer(['--connect', NODE, '--cookie', 'c'], { ERL_EPMD_PORT: 'epmd' });
    started.push(lost);
    for (const _attempt of [1, 2]) expect(await reasonOf(open(lost, NODE))).toBe('ERL_EPMD_PORT is not a port number');
  });

  test.each([
    [['--connect', 'a b', '--cookie', 'c'], '--connect takes the name of a node'],
    [['--connect', 'a'], 'There is no ~/.erlang.cookie'],
    [['--cookie', 'c'], '--cookie is for --connect'],
  ])('the flags %j', (flags, message) => {
    const env = { ...process.env, HOME: import.meta.dirname, XDG_CONFIG_HOME: '' };
    expect(String(spawnSync(process.execPath, [beamscopeCommand, '--no-open', ...flags], { env }).stderr)).toContain(
      message,
    );
  });
});

test('a node that is not running, or has another name or cookie, says so', { timeout: 100_000 }, async () => {
  const wrong = await startServer(['--connect', NODE, '--cookie', 'stale'], real.environment);
  started.push(wrong);
  for (const [bridge, node, why] of [
    [server, ABSENT, 'knows no node called absent'],
    [server, ALIAS, `It calls itself ${NODE}`],
    [wrong, NODE, 'It refused the cookie'],
  ]) {
    const user = await userOf(bridge, [node]);
    await user.session.connectRealNode(node);
    expect((await user.until(() => user.state.realNodes[0].problem)).detail).toContain(why);
  }
});

test('traffic is replayed, never sent twice, and holds no secret', { timeout: 100_000 }, async () => {
  const user = await userOf(server);
  const connect = async () => {
    await user.session.connectRealNode(NODE);
    await user.until(() => user.state.realNodes[0].connectedTo.length > 0);
  };
  expect(await user.run(`net_kernel:start(['a@127.0.0.1', longnames]), net_adm:ping('${NODE}').`)).toBe('pang');
  await connect();
  expect(await user.run(`${COUNT}.`)).toBe('1');
  expect(await user.run(`erpc:call('${NODE}', erlang, get_cookie, []).`)).toBe(`'${'*'.repeat(COOKIE.length)}'`);
  expect(await user.run(`byte_size(erpc:call('${NODE}', binary, copy, [binary:copy(<<1>>, 300000), 2])).`)).toBe(
    '600000',
  );
  await user.session.countLines();
  expect(await user.run(`${COUNT}.`)).toBe('2');

  const { fragment, realNodes } = (await user.session.share({})).value;
  const { commands } = decodeLink(fragment).link;
  const recorded = commands.map(({ command }) => Buffer.from(command.data ?? '', 'base64url').toString('latin1'));
  expect(realNodes).toEqual([NODE]);
  for (const text of [recorded.join(''), JSON.stringify(commands)])
    for (const secret of [COOKIE, tokenOf(server)]) expect(text).not.toContain(secret);
  expect(server.printed()).not.toContain(COOKIE);

  const reader = await userOf(server);
  expect((await reader.session.openLink(fragment)).value.replay).toBe('exact');
  expect(reader.transcript).toBe(user.transcript);
  expect(await reader.run(`catch ${COUNT}.`)).toContain('noconnection');
  await reader.session.start();
  expect((await reader.session.connectRealNode(NODE)).detail).toContain('came from a link');

  await user.session.goToMark(user.state.timeline.findLast(({ label }) => label.includes('update_counter')).id);
  await user.session.startNewFuture();
  expect(await user.run(`catch ${COUNT}.`)).toContain('noconnection');
  await connect();
  expect(await user.run(`${COUNT}.`)).toBe('3');
  expect(await user.run(`catch erpc:call('${NODE}', binary, copy, [<<1>>, 11000000]).`)).toContain('noconnection');
  expect(user.state.realNodes[0].problem.detail).toContain('Real nodes have sent 10 MB');
});
