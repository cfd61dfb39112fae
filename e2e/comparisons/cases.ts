import { spawn } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { RELEASES, type Release } from '../../scripts/otp/releases.ts';
import { inProject, namesIn } from '../../scripts/support/places.ts';

const [OTP_27, OTP_25, OTP_29] = RELEASES;

/** The folders of cases, each with the release that it runs on. */
const KINDS = { runtime: OTP_27, stepping: OTP_27, otp25: OTP_25, otp29: OTP_29 };
/** Quick cases that run on the other releases too. */
const ON_EVERY_RELEASE = [
  'bif_collections',
  'code_loading',
  'ets_tables',
  'inet_sockets',
  'lang_exceptions',
  'memory_allocators',
  'proc_signals',
];
const STEPPING_SUPPORT = inProject('e2e/comparisons/stepping/support');
const TIME_LIMIT_MS = 180_000;

/** Both sides compile with these, so that file names in stacktraces are the same. */
export const COMPILER_OPTIONS = ['debug_info', 'deterministic'];

/** A module whose `main/0` prints what it finds. */
export interface Case {
  readonly name: string;
  readonly release: Release;
  /** Its own, and those in the `support` folder beside it. A stepping case of any release has the stepper too. */
  readonly sources: readonly string[];
  /** Holds what it prints on real OTP. */
  readonly expectedFile: string;
}

const sourcesIn = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => name.endsWith('.erl'))
    .map((name) => join(folder, name));

const casesInFolders: readonly Case[] = Object.entries(KINDS).flatMap(([kind, release]) => {
  const folder = inProject('e2e/comparisons', kind);
  return sourcesIn(folder).map((source) => {
    const name = basename(source, '.erl');
    const supportFolders = [join(folder, 'support'), ...(name.startsWith('step_') ? [STEPPING_SUPPORT] : [])];
    return {
      name,
      release,
      sources: [source, ...new Set(supportFolders.flatMap(sourcesIn))],
      expectedFile: join(folder, 'expected', `${name}.txt`),
    };
  });
});

const onRelease = (each: Case, release: Release): Case => ({
  ...each,
  release,
  expectedFile: join(dirname(each.expectedFile), `otp${release.number}`, basename(each.expectedFile)),
});

export const cases: readonly Case[] = casesInFolders.flatMap((each) =>
  ON_EVERY_RELEASE.includes(each.name) ? [each, onRelease(each, OTP_25), onRelease(each, OTP_29)] : each,
);

export interface Run {
  readonly output: string;
  /** Why it did not end well, if it did not. */
  readonly failure: string | undefined;
}

export const withoutBlankLines = (text: string): string =>
  text
    .split(/\r?\n/)
    .filter((line) => line !== '')
    .map((line) => `${line}\n`)
    .join('');

/** Evaluates an expression with an `erl` command, in a new folder that holds copies of these files. */
export async function evaluate(
  [program, ...leading]: readonly string[],
  files: readonly string[],
  expression: string,
  environment: Record<string, string> = {},
): Promise<Run> {
  const folder = mkdtempSync(join(tmpdir(), 'beamscope-case-'));
  try {
    for (const file of files) copyFileSync(file, join(folder, basename(file)));
    const flags = [...leading, '-pa', folder, '-noshell', '-eval', `${expression}, halt().`];
    const child = spawn(program, flags, {
      cwd: folder,
      env: { ...process.env, ...environment },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: TIME_LIMIT_MS,
      killSignal: 'SIGKILL',
    });
    const ended = new Promise<number | null>((resolve, reject) => child.on('close', resolve).on('error', reject));
    const [output, errors, status] = await Promise.all([text(child.stdout), text(child.stderr), ended]);
    return {
      output: withoutBlankLines(output),
      failure: status === 0 ? undefined : `${status === null ? 'killed' : `exit status ${status}`}\n${errors}`,
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
