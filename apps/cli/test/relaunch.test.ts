import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { beamscopeCommand } from '../../../scripts/support/places.ts';

const PROGRAM = 'port_command(open_port({fd, 3, 3}, [out]), os:getpid()), timer:sleep(60000), halt().';

test.runIf(process.platform === 'linux').each(['SIGTERM', 'SIGKILL'])(
  'the node has the larger young generation and descriptor 3, and ends with the command on %s',
  async (signal) => {
    const command = spawn(beamscopeCommand, ['erl', '-noshell', '-eval', PROGRAM], {
      stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
    });
    const [pid] = await once(command.stdio[3], 'data');
    expect(readFileSync(`/proc/${pid}/cmdline`, 'utf8')).toContain('--max-semi-space-size=32');
    // The streams close only once the node too has let go of them.
    const closed = once(command, 'close');
    command.kill(signal);
    expect(await closed).toEqual([null, signal]);
  },
  30_000,
);
