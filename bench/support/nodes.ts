// Runs the programs in erlang/ on real OTP and on `beamscope erl`, from the same .beam files and the same libraries.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findOtp } from '../../scripts/otp/find.ts';
import { findElixir } from '../../scripts/otp/find-elixir.ts';
import { RELEASES } from '../../scripts/otp/releases.ts';
import { run, ScriptError } from '../../scripts/support/commands.ts';
import { beamscopeCommand, filesAt, inProject } from '../../scripts/support/places.ts';
import { type Figure, leastOfRounds, ratio } from './figures.ts';

const TIME_LIMIT_MS = 300_000;

const [release] = RELEASES;
const { root } = findOtp(release);

export const REAL_ERL = [join(root, 'bin/erl')];
export const BEAMSCOPE_ERL = [beamscopeCommand, 'erl'];

const answer = spawnSync(REAL_ERL[0], ['-noshell', '-eval', 'io:put_chars(code:root_dir()), halt().']);
if (answer.stdout?.toString() !== root)
  throw new ScriptError(`The benchmarks need a real OTP ${release.number} that runs. Put its erl on the PATH.`);

export const scratchFolder = mkdtempSync(join(tmpdir(), 'beamscope-bench-'));
process.on('exit', () => rmSync(scratchFolder, { recursive: true, force: true }));

export function compile(sources: readonly string[], folder: string, options: readonly string[]): void {
  run(join(root, 'bin/erlc'), [...options, '-o', folder, ...sources]);
}

export const sourceOf = (module: string): string => inProject('bench/erlang', `${module}.erl`);

compile(filesAt(inProject('bench/erlang')), scratchFolder, ['+debug_info']);

export const elixirPath = (): string[] => ['-pa', join(findElixir(release).root, 'lib/elixir/ebin')];

export function evaluate([program, ...leading]: readonly string[], expression: string, env = process.env): string {
  const flags = [...leading, '-noshell', '-eval', `${expression}, halt().`];
  const { status, stdout, stderr } = spawnSync(program, flags, {
    cwd: scratchFolder,
    env,
    encoding: 'utf8',
    timeout: TIME_LIMIT_MS,
  });
  if (status !== 0) throw new ScriptError(`${expression} failed on ${program}:\n${stdout}${stderr}`);
  return stdout;
}

export const onOtp = (expression: string, flags: readonly string[] = []): string =>
  evaluate([...REAL_ERL, '+S', '1', ...flags], expression);

export const onBeamscope = (expression: string, flags: readonly string[] = []): string =>
  evaluate([...BEAMSCOPE_ERL, '--otp-root', root, ...flags], expression);

export interface Timing {
  readonly milliseconds: number;
  readonly checksum: string;
}

/** The lines that `clock` prints, by name. */
export const timingsIn = (output: string): Map<string, Timing> =>
  new Map(
    [...output.matchAll(/^\{(\w+),(\d+),(.*)\}\r?$/gm)].map(([, name, micros, checksum]) => [
      name,
      { milliseconds: Number(micros) / 1000, checksum },
    ]),
  );

/** Our time against OTP's for each workload of a module. Both must give the same results. */
export async function race(module: string, target?: number, flags: readonly string[] = []): Promise<Figure[]> {
  const times = await leastOfRounds(() => {
    const theirs = timingsIn(onOtp(`clock:best(${module})`, flags));
    const ours = timingsIn(onBeamscope(`clock:best(${module})`, flags));
    return new Map(
      [...theirs].map(([name, { milliseconds, checksum }]) => {
        const timing = ours.get(name);
        if (timing?.checksum !== checksum)
          throw new ScriptError(`${name} gives ${timing?.checksum}, and on OTP ${checksum}.`);
        return [name, [timing.milliseconds, milliseconds]];
      }),
    );
  });
  return [...times].map(([name, [ours, theirs]]) => ratio(`\`${name}\``, ours, theirs, 'ms', target));
}

export interface Footprint {
  readonly output: string;
  /** What the JavaScript engine holds at the halt, after a collection. */
  readonly heldMegabytes: number;
  /** The most that the operating system has given the process. */
  readonly peakMegabytes: number;
}

export function footprintOf(expression: string, flags: readonly string[] = []): Footprint {
  const reporting = { ...process.env, NODE_OPTIONS: `--import=${new URL('report-footprint.mjs', import.meta.url)}` };
  const output = evaluate([...BEAMSCOPE_ERL, ...flags], expression, reporting);
  const [, held, peak] = /^footprint (\d+) (\d+)/m.exec(output) ?? [];
  return { output, heldMegabytes: Number(held) / 1e6, peakMegabytes: Number(peak) / 1e6 };
}
