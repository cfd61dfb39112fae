import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ScriptError, succeeds } from './commands.ts';
import { digestOf } from './freshness.ts';
import { beamscopeCommand, buildCache, filesAt } from './places.ts';

export interface Compiler {
  /** The installation of OTP to take it from. */
  readonly root: string;
  readonly version: string;
  /** As Erlang source, such as `debug_info`. */
  readonly options: readonly string[];
}

/**
 * Compiles with OTP's compiler running on our own runtime, and gives the path of each .beam file.
 * What has been compiled before, from the same text and headers, comes from the cache.
 */
export function compileErlang(sources: readonly string[], compiler: Compiler): string[] {
  const cache = join(buildCache, 'erlang');
  const modules = sources.map((source) => {
    const headers = filesAt(dirname(source)).filter((file) => file.endsWith('.hrl'));
    const digest = digestOf(
      compiler.version,
      ...compiler.options,
      ...[source, ...headers].map((file) => readFileSync(file)),
    );
    return { source, beam: join(cache, digest, `${basename(source, '.erl')}.beam`) };
  });
  const missing = modules.filter(({ beam }) => !existsSync(beam));
  if (missing.length > 0) {
    console.log(`Compiling ${missing.map(({ source }) => basename(source)).join(', ')}`);
    mkdirSync(cache, { recursive: true });
    const output = mkdtempSync(join(cache, 'part-'));
    const compiledAll = runCompiler(
      missing.map(({ source }) => source),
      output,
      compiler,
    );
    for (const { beam } of missing.filter(({ beam }) => existsSync(join(output, basename(beam))))) {
      mkdirSync(dirname(beam), { recursive: true });
      renameSync(join(output, basename(beam)), beam);
    }
    rmSync(output, { recursive: true });
    if (!compiledAll) throw new ScriptError('The Erlang compiler failed; see above.');
  }
  return modules.map(({ beam }) => beam);
}

function runCompiler(sources: readonly string[], output: string, { root, options }: Compiler): boolean {
  const program = `
    Options = [report_errors, deterministic ${options.map((option) => `, ${option}`).join('')}],
    Results = [compile:file(Source, Options) || Source <- init:get_plain_arguments()],
    halt(case lists:member(error, Results) of true -> 1; false -> 0 end).`;
  const flags = ['--otp-root', root, '-boot', 'no_dot_erlang', '-noshell', '-eval', program, '-extra', ...sources];
  return succeeds(process.execPath, [beamscopeCommand, 'erl', ...flags], {
    cwd: output,
    stdio: ['ignore', 'inherit', 'inherit'],
  });
}
