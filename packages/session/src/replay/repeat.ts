import type { Lookout } from '@beamscope/debugger';
import type { Place } from '../api.ts';
import { stopHereCommand } from '../history/stop-here.ts';
import type { Command } from '../link/format.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Driver } from '../run/driver.ts';
import type { Run } from '../run/run.ts';
import type { Replay } from './replay.ts';

/** A node that stays busy gets at least this many reductions between two commands. */
const SETTLING_REDUCTIONS = 2_000_000;
/** How long to go on for a stop or a prompt that has not come when it did the first time. */
const PATIENCE_REDUCTIONS = 200_000_000;
const PATIENCE_MILLISECONDS = 10_000;

export type Repetition =
  | { readonly kind: 'arrived' }
  /** All commands were given, but the processes stand elsewhere. */
  | { readonly kind: 'endedElsewhere' }
  | { readonly kind: 'stuck'; readonly given: number };

/**
 * Gives the user's commands again, on a run that is scheduled otherwise than theirs was.
 * Each waits for its time on the clock, and for the stop or the prompt that it answered.
 */
export async function repeatCommands({ link, driver, inputOf, onProgress }: Replay): Promise<Repetition> {
  const { run } = driver;
  await driver.runWhile(() => !run.isBooted);
  for (const [index, { time, command }] of link.commands.entries()) {
    onProgress(index, link.commands.length);
    const isReady =
      command.kind === 'stopHere'
        ? await reachProbe(driver, time, command)
        : await reach(driver, time, () => isReadyFor(run, command));
    const input = isReady ? await inputOf(command) : undefined;
    const jump = run.clock.isHeld || run.isAtProbe ? 0 : Math.max(0, Math.floor(time - run.clock.now() / MILLISECOND));
    if (input === undefined || driver.apply(input, jump) !== undefined) return { kind: 'stuck', given: index };
  }
  const hasArrived = () => link.end.stops.every(({ process, stop }) => isStoppedAt(run, process, stop));
  return { kind: (await reach(driver, link.end.time, hasArrived)) ? 'arrived' : 'endedElsewhere' };
}

async function reach(driver: Driver, time: number, isReady: () => boolean): Promise<boolean> {
  const { run } = driver;
  const start = run.reductions;
  const used = () => run.reductions - start;
  const isBefore = (limit: number) => (run.wakesAt ?? Infinity) <= limit * MILLISECOND;
  await driver.runWhile(() => (isBefore(time) && !run.clock.isHeld) || (run.isBusy && used() < SETTLING_REDUCTIONS));
  await driver.runWhile(
    () => !isReady() && (run.isBusy || isBefore(time + PATIENCE_MILLISECONDS)) && used() < PATIENCE_REDUCTIONS,
  );
  return driver.isUsable && isReady();
}

/**
 * Its number is another in this run. So it is known by its process and line, and then by its values
 * or, since those may be random, by how far the process has come.
 */
async function reachProbe(driver: Driver, time: number, command: Command & { kind: 'stopHere' }): Promise<boolean> {
  const { run } = driver;
  const limit = run.reductions + PATIENCE_REDUCTIONS;
  const lookout: Lookout = {
    after: 0,
    freezesAt: (_probe, { at }, _level, { pid }) =>
      at.line === command.stop.line && run.ancestry.nameOf(pid) === command.process,
  };
  const isThere = () => {
    const here = run.isAtProbe ? stopHereCommand(run) : undefined;
    return here !== undefined && (here.values === command.values || here.probes >= command.probes);
  };
  const isPatient = () =>
    run.reductions < limit && (run.isBusy || (run.wakesAt ?? Infinity) <= (time + PATIENCE_MILLISECONDS) * MILLISECOND);
  await driver.runWhile(
    () => !isThere() && (run.isAtProbe || isPatient()),
    () => lookout,
  );
  return isThere();
}

function isReadyFor(run: Run, command: Command): boolean {
  if (command.kind === 'input') return !command.awaited || run.shells.find(command.shell)?.reading !== undefined;
  if ('tunnel' in command) return run.gateway.isOpen(command.tunnel);
  const nodes = 'nodes' in command ? command.nodes : 'node' in command && command.node ? [command.node] : [];
  if (nodes.some((id) => run.cluster.find(id) === undefined)) return false;
  if (command.kind === 'startShell' && command.node) return run.cluster.find(command.node)?.boot === 'done';
  if (!('process' in command)) return true;
  return command.stop
    ? isStoppedAt(run, command.process, command.stop)
    : run.ancestry.pidOf(command.process) !== undefined;
}

function isStoppedAt(run: Run, process: string, { module, line }: Place): boolean {
  const pid = run.ancestry.pidOf(process);
  const place = pid && run.stops.placeOf(pid);
  return place?.module === module && place.line === line;
}
