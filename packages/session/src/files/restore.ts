// Gives a new run the code that an earlier one had.
import type { DebugChoice, InputFile, Problem } from '../api.ts';
import type { Command } from '../link/format.ts';
import type { PrivateNode } from '../private-node.ts';
import type { Driver } from '../run/driver.ts';
import type { Input } from '../run/run.ts';
import { isUnchanged } from './accept.ts';
import type { Bench } from './bench.ts';
import { debugModule, stopDebugging } from './debugging.ts';
import { checkFiles } from './open-files.ts';
import { inputToDebug, inputToOpen } from './prepare.ts';

/** Gives `undefined` if its files or its module cannot be used: a link may hold anything. */
export async function inputOfCodeCommand(
  command: Extract<Command, { kind: 'open' | 'debug' }>,
  files: readonly InputFile[],
  bench: Bench,
): Promise<Input | undefined> {
  if (command.kind === 'debug') {
    const input = await inputToDebug(bench, command.module);
    return input.kind === 'done' ? input.value : undefined;
  }
  const accepted = await checkFiles(bench, files.slice(command.file, command.file + (command.count ?? 1)));
  return accepted.problems.length === 0 ? inputToOpen(bench, accepted.files) : undefined;
}

export async function restoreFiles(
  files: readonly InputFile[],
  choices: readonly DebugChoice[],
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem[]> {
  const bench = { run: driver.run, privateNode };
  const accepted = await checkFiles(bench, files);
  const problems = [...accepted.problems];
  const lacking = accepted.files.filter((file) => !isUnchanged(file, driver.run.files.set.get(file.name)));
  const input = lacking.length === 0 ? undefined : await inputToOpen(bench, lacking);
  if (input) await driver.give(() => input);
  problems.push(...driver.run.files.problems);
  for (const { module, debugged } of choices) {
    const problem = debugged ? await debugModule(module, driver, privateNode) : await stopDebugging(module, driver);
    if (problem) problems.push(problem);
  }
  return problems;
}
