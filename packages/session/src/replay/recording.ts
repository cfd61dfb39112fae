// Between a run and a link, in both directions.
import type { Focus, InputFile, Problem, SessionOptions, Setup } from '../api.ts';
import { acceptFile } from '../files/accept.ts';
import type { Command, Link } from '../link/format.ts';
import type { PrivateNode } from '../private-node.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Driver } from '../run/driver.ts';
import type { Input, Run } from '../run/run.ts';

export function linkOf(run: Run, options: SessionOptions, focus: Focus): Link {
  const stops = run.stops.all().flatMap(({ pid, place }) => {
    const process = run.ancestry.nameOf(pid);
    return process === undefined ? [] : [{ process, stop: place }];
  });
  return {
    world: run.world,
    files: run.files.versions(),
    breakpoints: [...run.setup().breakpoints],
    options,
    focus: { module: focus.module, process: focus.process && run.targetOf(focus.process)?.process },
    commands: run.journal.commands(),
    end: { time: Math.floor(run.clock.now() / MILLISECOND), stops },
    journal: run.journal.entries(),
  };
}

export const setupOfLink = ({ world, files, breakpoints }: Link): Setup => ({
  release: world.release,
  files: [...new Map(files.map((file) => [file.name, file])).values()],
  breakpoints,
});

/** Gives `undefined` for a command whose file or text cannot be used: a link may hold anything. */
export async function inputOfCommand(
  command: Command,
  { files }: Pick<Link, 'files'>,
  privateNode: PrivateNode,
): Promise<Input | undefined> {
  if (command.kind === 'open') {
    const accepted = acceptFile(files[command.file]);
    return accepted.kind === 'done' ? { command, file: accepted.value } : undefined;
  }
  const text = command.kind === 'evaluate' ? command.text : command.kind === 'setBreakpoint' ? command.condition : '';
  if (text === '') return { command };
  const parsed = await privateNode.parse(text);
  return parsed.kind === 'ok' ? { command, expressions: parsed.value } : undefined;
}

/** Gives a run the files and breakpoints that it lacks. */
export async function restoreSetup(
  { files, breakpoints }: Setup,
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const file of files) {
    const accepted = acceptFile(file);
    if (accepted.kind === 'refused') problems.push(accepted.problem);
    else if (!driver.run.files.current().some((open) => isSameFile(open, accepted.value))) {
      const refusal = await driver.give((run) => run.inputToOpen(accepted.value));
      if (refusal?.kind === 'refused') problems.push(refusal.problem);
    }
  }
  for (const breakpoint of breakpoints) {
    const input = await inputOfCommand({ kind: 'setBreakpoint', ...breakpoint }, { files }, privateNode);
    await driver.give(() => input);
  }
  return problems;
}

const isSameFile = (left: InputFile, right: InputFile): boolean =>
  left.name === right.name &&
  left.bytes.length === right.bytes.length &&
  left.bytes.every((byte, at) => byte === right.bytes[at]);
