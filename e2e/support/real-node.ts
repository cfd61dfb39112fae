// A node and a bridge for tests, all on loopback and with an epmd of their own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { RELEASES } from '../../scripts/otp/releases.ts';
import { beamscopeCommand } from '../../scripts/support/places.ts';
import { realErlCommand } from '../comparisons/real-erl.ts';

export const COOKIE = 'QWERTYUIOPASDFGHJKLZ';

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

async function untilEpmd(port, condition) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(50)) {
    const names = await text(connect(port, '127.0.0.1').end(Buffer.of(0, 1, 110))).catch(() => undefined);
    if (names !== undefined && condition(names)) return;
  }
  throw new Error('epmd, or the node, did not start');
}

/** On ERTS, of the first release whose `erl` runs here. With none, it is `beamscope erl`. */
export async function startRealNode(name, flags = []) {
  const port = await freePort();
  const environment = { ERL_EPMD_PORT: String(port), ERL_EPMD_ADDRESS: '127.0.0.1' };
  const run = ([program, ...words], more = {}) =>
    spawn(program, words, { env: { ...process.env, ...environment, ...more }, stdio: 'ignore' });
  const epmd = run([process.execPath, beamscopeCommand, 'epmd']);
  await untilEpmd(port, () => true);
  const erl = RELEASES.map(realErlCommand).find(Boolean) ?? { command: [process.execPath, beamscopeCommand, 'erl'] };
  const own = '-noshell -start_epmd false -kernel inet_dist_use_interface {127,0,0,1}'.split(' ');
  const node = run([...erl.command, '-name', name, '-setcookie', COOKIE, ...own, ...flags], erl.environment);
  await untilEpmd(port, (names) => names.includes(`name ${name.split('@')[0]} `));
  return { environment, stop: () => [node, epmd].map((child) => child.kill()) };
}

export async function startServer(flags, environment) {
  const child = spawn(process.execPath, [beamscopeCommand, '--no-open', '--port', '0', ...flags], {
    env: { ...process.env, ...environment },
  });
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (bytes) => (printed += bytes));
  await once(child.stdout, 'data');
  return { address: /running at (\S+)/.exec(printed)[1], printed: () => printed, stop: () => child.kill() };
}
