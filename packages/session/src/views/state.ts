import type { BeamFile } from '@beamscope/beam';
import type { Breakpoint, ProcessView as DebuggedProcess } from '@beamscope/debugger';
import { atom, compareAtoms, formatAtom, formatTerm } from '@beamscope/term';
import type { BreakpointView, ModuleView, ProcessView, SessionState } from '../api.ts';
import { HASH_START, hashBytes } from '../hash.ts';
import { settingOf } from '../run/perform.ts';
import type { Run } from '../run/run.ts';

type RunState = Omit<SessionState, 'run' | 'release' | 'releases' | 'node' | 'options'>;

const LISTED_PROCESSES = 300;
const REASON_LENGTH = 200;

export const EMPTY_RUN: RunState = {
  clock: 'running',
  modules: [],
  breakpoints: [],
  processes: [],
  processCount: 0,
  stoppedCount: 0,
  latestStop: 0,
  shells: [],
};

export function stateOfRun(run: Run): RunState {
  const processes = run.engine.processes();
  return {
    clock: run.clock.isHeld ? 'held' : run.isClockReleased.value ? 'released' : 'running',
    modules: moduleViews(run),
    breakpoints: run.engine.breakpoints.all().map((breakpoint) => breakpointView(run, breakpoint)),
    processes: listed(run, processes).map((process) => processView(run, process)),
    processCount: processes.length,
    stoppedCount: processes.filter(({ status }) => status === 'break').length,
    latestStop: run.stops.latest,
    shells: run.shells.all().map(({ id, reading, prompt, evaluator, typedAhead }) => ({
      id,
      reading,
      prompt,
      typedAhead,
      evaluator: evaluator && formatTerm(evaluator),
    })),
  };
}

/** The opened modules, and those that `int` has been asked to interpret. */
function moduleViews(run: Run): ModuleView[] {
  const beams = [...run.files.modules().map(({ beam }) => beam), ...run.engine.modules().map(({ file }) => file)];
  const latest = [...new Map(beams.map((beam) => [beam.name, beam])).values()];
  return latest.sort((left, right) => compareAtoms(left.name, right.name)).map((beam) => moduleView(run, beam));
}

function moduleView(run: Run, beam: BeamFile): ModuleView {
  const { name } = beam.name;
  const exports = beam.exports
    .filter((exported) => exported.name !== atom('module_info'))
    .sort((left, right) => compareAtoms(left.name, right.name) || left.arity - right.arity)
    .map((exported) => ({ name: formatAtom(exported.name), arity: exported.arity }));
  // A module with `on_load` is debugged a moment after it is opened.
  const debugged =
    run.engine.module(beam.name) !== undefined ||
    (beam.onLoad !== undefined && run.files.module(name)?.forms !== undefined);
  const revision =
    hashBytes(HASH_START, beam.md5) + run.files.revisionOf(name) + Number(run.engine.module(beam.name) === undefined);
  return { name, quotedName: formatAtom(beam.name), debugged, exports, revision };
}

function breakpointView(run: Run, breakpoint: Breakpoint): BreakpointView {
  const module = run.engine.module(atom(breakpoint.module));
  const placement =
    module === undefined ? 'pending' : module.probesAt(breakpoint.line).length > 0 ? 'placed' : 'unreachable';
  return { ...settingOf(breakpoint), placement, failure: breakpoint.failure };
}

/** Oldest first, and the dead last. Of very many, those that have stopped are the ones to keep. */
function listed(run: Run, processes: readonly DebuggedProcess[]): DebuggedProcess[] {
  const alive = processes.filter(({ status }) => status !== 'exit');
  const dead = processes.filter(({ status }) => status === 'exit');
  if (processes.length <= LISTED_PROCESSES) return [...alive, ...dead];
  const hasStopped = ({ pid }: DebuggedProcess) => run.stops.recordOf(pid).stop > 0;
  return [...alive.filter(hasStopped), ...alive.filter((process) => !hasStopped(process)), ...dead.reverse()].slice(
    0,
    LISTED_PROCESSES,
  );
}

function processView(run: Run, { pid, initialCall, status, exitReason }: DebuggedProcess): ProcessView {
  const place = run.stops.placeOf(pid);
  const information = place ? [atom(place.module), place.line] : exitReason;
  return {
    pid: formatTerm(pid),
    initialCall: `${formatAtom(initialCall.module)}:${formatAtom(initialCall.name)}/${initialCall.callArguments.length}`,
    name: run.node.processes.find(pid)?.name?.name ?? '',
    status,
    information: information === undefined ? '' : formatTerm(information, { strings: true, maxLength: REASON_LENGTH }),
    place,
    stop: run.stops.recordOf(pid).stop,
  };
}
