import { formatTerm } from '@beamscope/term';
import type { PidText, SessionState } from '../api.ts';
import { debuggingOf } from '../run/perform-debugging.ts';
import type { Run } from '../run/run.ts';
import { breakpointView, catchpointView } from './breakpoints.ts';
import { clusterView } from './cluster.ts';
import { moduleViews } from './code.ts';
import { notableProcesses } from './processes.ts';

type RunState = Omit<
  SessionState,
  | 'run'
  | 'release'
  | 'releases'
  | 'node'
  | 'files'
  | 'diagnostics'
  | 'progress'
  | 'hasElixir'
  | 'options'
  | 'observedNode'
  | 'realNodes'
  | 'timeline'
  | 'travel'
  | 'exploration'
>;

export const EMPTY_RUN: RunState = {
  clock: 'running',
  modules: [],
  breakpoints: [],
  catchpoints: [],
  settings: { stack: 'no_tail', autoAttach: [], trace: false },
  request: { count: 0, process: undefined },
  processes: [],
  processCount: 0,
  stoppedCount: 0,
  exitedCount: 0,
  latestStop: 0,
  cluster: { nodes: [], routes: [], freeName: '' },
  shells: [],
};

export function stateOfRun(run: Run, followed: readonly PidText[] = []): RunState {
  const { all, stopped, exited } = run.engine.inspection.counts;
  const request = run.reports.request.value;
  return {
    clock: run.clock.isHeld ? 'held' : run.isClockReleased.value ? 'released' : 'running',
    modules: moduleViews(run),
    breakpoints: run.engine.breakpoints.all().map((breakpoint) => breakpointView(run, breakpoint)),
    catchpoints: run.engine.catchpoints.all().map((catchpoint) => catchpointView(run, catchpoint)),
    settings: debuggingOf(run).settings,
    request: { count: request.count, process: request.process && formatTerm(request.process) },
    processes: notableProcesses(run, followed),
    processCount: all,
    stoppedCount: stopped,
    exitedCount: exited,
    latestStop: run.stops.latest,
    cluster: clusterView(run),
    shells: run.shells.all().map(({ id, node, remote, language, reading, prompt, evaluator, typedAhead }) => ({
      id,
      node: run.cluster.memberOf(node)?.id ?? 0,
      remote,
      language,
      reading,
      prompt,
      typedAhead,
      evaluator: evaluator && formatTerm(evaluator),
    })),
  };
}
