// Between a run and a link, in both directions.

import type { Term } from '@beamscope/term';
import type { Focus, Problem, SessionOptions, Setup } from '../api.ts';
import { moduleAt, parseIn } from '../elixir/parse.ts';
import { inputOfCodeCommand, restoreFiles } from '../files/restore.ts';
import { valuesAtStops } from '../history/stop-here.ts';
import type { Command, Link } from '../link/format.ts';
import type { PrivateNode } from '../private-node.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Driver } from '../run/driver.ts';
import { loansOf } from '../run/loans.ts';
import { commandsToRestore, debuggingOf } from '../run/perform-debugging.ts';
import type { Input, Run } from '../run/run.ts';
import { textsOf } from '../run/typed-texts.ts';

/** The part of a link that is the run's. */
export type Recording = Omit<Link, 'options' | 'focus' | 'note' | 'view'>;

export function recordingOf(run: Run): Recording {
  const stops = run.stops.all().flatMap(({ pid, place }) => {
    const process = run.ancestry.nameOf(pid);
    return process === undefined ? [] : [{ process, stop: place }];
  });
  const { breakpoints, nodes = [] } = run.setup();
  return {
    world: run.world,
    files: run.files.versions(),
    breakpoints: [...breakpoints],
    debugging: debuggingOf(run),
    nodes: nodes.length > 0 ? [...nodes] : undefined,
    commands: run.journal.commands(),
    end: { time: Math.floor(run.clock.now() / MILLISECOND), stops, values: valuesAtStops(run) },
    journal: run.journal.entries(),
  };
}

export function linkOf({ run, travel }: Driver, options: SessionOptions, focus: Focus): Link {
  return {
    ...(travel.present?.recording ?? recordingOf(run)),
    options,
    focus: {
      module: focus.module,
      shell: focus.shell,
      modules: focus.modules && [...focus.modules],
      process: focus.process && run.targetOf(focus.process)?.process,
    },
    view: travel.moment,
  };
}

export const setupOfLink = ({ world, files, breakpoints, debugging, nodes, drafts }: Link): Setup => ({
  release: world.release,
  files: [...new Map(files.map((file) => [file.name, file])).values()],
  breakpoints,
  debugging,
  nodes,
  drafts,
});

/** Gives `undefined` for a command whose file or text cannot be used: a link may hold anything. */
export async function inputOfCommand(
  command: Command,
  { files }: Pick<Link, 'files'>,
  privateNode: PrivateNode,
  run: Run,
): Promise<Input | undefined> {
  if (command.kind === 'open' || command.kind === 'debug')
    return inputOfCodeCommand(command, files, { run, privateNode });
  if (command.kind === 'stepInto')
    return { command, loans: (await loansOf({ run, privateNode }, command.modules)).loans };
  if (command.kind === 'evaluate') {
    const answer = await parseIn(
      { run, privateNode },
      moduleAt(run, run.ancestry.pidOf(command.process), command.level),
      command.text,
    );
    return answer.kind === 'ok' ? { command, expressions: answer.value } : undefined;
  }
  const parsed = new Map<string, Term>();
  for (const text of textsOf(command)) {
    const answer = await (command.kind === 'setBreakpoint'
      ? parseIn({ run, privateNode }, command.module, text, text === command.condition)
      : privateNode.parse(text));
    if (answer.kind !== 'ok') return undefined;
    parsed.set(text, answer.value);
  }
  return { command, parsed };
}

/** Gives a run the files, breakpoints and nodes that it lacks. */
export async function restoreSetup(
  { files, debugChoices = [], breakpoints, debugging, nodes = [] }: Setup,
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem[]> {
  const problems = await restoreFiles(files, debugChoices, driver, privateNode);
  const settings = breakpoints.map((breakpoint) => ({ kind: 'setBreakpoint', ...breakpoint }) as const);
  for (const command of [...settings, ...commandsToRestore(driver.run, debugging)]) {
    const input = await inputOfCommand(command, { files }, privateNode, driver.run);
    await driver.give(() => input);
  }
  for (const name of nodes) await driver.give(() => ({ command: { kind: 'addNode', name } }));
  await driver.runWhile(() => driver.run.cluster.members.some(({ addedAs, boot }) => addedAs && boot !== 'done'));
  return problems;
}
