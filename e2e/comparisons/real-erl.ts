import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { findOtp } from '../../scripts/otp/find.ts';
import type { Release } from '../../scripts/otp/releases.ts';
import { namesIn } from '../../scripts/support/places.ts';

const TIME_LIMIT_MS = 100_000;

export const runIn = (folder: string, program: string, flags: readonly string[], environment = {}) =>
  spawnSync(program, flags, {
    cwd: folder,
    env: { ...process.env, ...environment },
    encoding: 'utf8',
    timeout: TIME_LIMIT_MS,
  });

/**
 * The native `erl` of the installation that the build takes a release from, if it runs here.
 * One from another suite of Debian may need a newer C library.
 */
export function realErlCommand(release: Release) {
  const { root } = findOtp(release);
  const programs = join(root, namesIn(root).find((name) => name.startsWith('erts-')) ?? '', 'bin');
  // The script that sets these knows only where the installation was meant to go.
  const environment = { ROOTDIR: root, BINDIR: programs, EMU: 'beam', PROGNAME: 'erl' };
  const program = join(programs, 'erlexec');
  const trial = runIn(root, program, ['-noshell', '-eval', 'halt().'], { ...environment, ERL_CRASH_DUMP_SECONDS: '0' });
  return trial.status === 0 ? { command: [program], environment } : undefined;
}

export function realErl(release: Release) {
  const erl = realErlCommand(release);
  return (
    erl &&
    ((folder: string, flags: readonly string[], environment = {}) =>
      runIn(folder, erl.command[0], ['-noshell', ...flags], { ...erl.environment, ...environment }))
  );
}
