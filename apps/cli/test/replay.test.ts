import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { User } from '../../../packages/session/test/support.ts';
import { beamscopeCommand } from '../../../scripts/support/places.ts';

test('what a link prints or notes cannot command the terminal', async () => {
  const user = await User.with([]);
  await user.run('io:format("\\e]0;title\\7\\r~n").');
  const { fragment } = (await user.session.share({}, '\x1b[2J\x9b')).value;
  const { stdout } = spawnSync(process.execPath, [beamscopeCommand, 'replay', fragment], { encoding: 'utf8' });
  expect(stdout).toContain('Note: \ufffd[2J\ufffd');
  expect(stdout).toContain('\ufffd]0;title\ufffd\ufffd\n');
});
