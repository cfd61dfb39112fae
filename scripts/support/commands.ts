import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { inProject, projectRoot } from './places.ts';

/** A failure that its message explains, so that a stack trace would only be in the way. */
export class ScriptError extends Error {}

export async function runScript(main: () => void | Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    console.error(`\n${error.message}`);
    process.exitCode = 1;
  }
}

/** Runs a program with its output in view, and tells whether it succeeded. */
export const succeeds = (
  program: string,
  commandArguments: readonly string[],
  options: SpawnSyncOptions = {},
): boolean => spawnSync(program, commandArguments, { cwd: projectRoot, stdio: 'inherit', ...options }).status === 0;

export function run(program: string, commandArguments: readonly string[], options?: SpawnSyncOptions): void {
  if (!succeeds(program, commandArguments, options)) throw new ScriptError(`${basename(program)} failed; see above.`);
}

/** Runs the command of one of the project's development dependencies. */
export function runTool(packageName: string, commandArguments: readonly string[], options?: SpawnSyncOptions): void {
  const { bin } = JSON.parse(readFileSync(inProject('node_modules', packageName, 'package.json'), 'utf8'));
  const script = inProject('node_modules', packageName, Object.values<string>(bin)[0]);
  if (!succeeds(process.execPath, [script, ...commandArguments], options))
    throw new ScriptError(`${packageName} failed; see above.`);
}
