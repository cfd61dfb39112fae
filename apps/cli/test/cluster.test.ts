import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test, vi } from 'vitest';
import { COMPILER_OPTIONS, evaluate } from '../../../e2e/comparisons/cases.ts';
import { freePort } from '../../../e2e/support/real-node.ts';
import { findOtp } from '../../../scripts/otp/find.ts';
import { RELEASES } from '../../../scripts/otp/releases.ts';
import { compileErlang } from '../../../scripts/support/erlang-compiler.ts';
import { beamscopeCommand } from '../../../scripts/support/places.ts';

const here = (name) => fileURLToPath(new URL(`cluster/${name}`, import.meta.url));

const epmdPort = await freePort();

function askEpmd(request) {
  const socket = connect(epmdPort, '127.0.0.1');
  socket.write(Buffer.concat([Buffer.of(0, request.length), Buffer.from(request)]));
  return text(socket);
}

// It refuses until it has seen the last node go.
afterAll(() => vi.waitFor(async () => expect(await askEpmd('k')).toBe('OK'), { timeout: 20_000 }), 30_000);

async function expectAsRecorded(module) {
  const beams = compileErlang([here(`${module}.erl`)], { ...findOtp(RELEASES[0]), options: COMPILER_OPTIONS });
  const command = [process.execPath, beamscopeCommand, 'erl'];
  const flags = '-name here@127.0.0.1 -setcookie biscuit -kernel inet_dist_use_interface {127,0,0,1}'.split(' ');
  const run = await evaluate([...command, ...flags], beams, `${module}:main()`, {
    ERL_EPMD_PORT: String(epmdPort),
    ERL_EPMD_ADDRESS: '127.0.0.1',
    PEER_COMMAND: command.join('\n'),
    SOURCE: here(`${module}.erl`),
  });
  expect(run).toEqual({ output: readFileSync(here(`${module}.txt`), 'utf8'), failure: undefined });
}

test('int debugs the processes of another node', { timeout: 200_000 }, () => expectAsRecorded('remote_int'));

test('a node with a name starts epmd, and works with another as real nodes do', { timeout: 200_000 }, async () => {
  await expectAsRecorded('two_nodes');

  expect(await askEpmd('?')).toBe('');
  expect(await askEpmd('znobody')).toBe('w\x01');
});
