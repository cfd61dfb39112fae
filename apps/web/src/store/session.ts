import type { PidText, SessionState, SessionUpdate } from '@beamscope/session';
import { create } from 'zustand';
import { appendOutput, replaceOutput } from './output.ts';

const INITIAL: SessionState = {
  run: 0,
  release: 0,
  releases: [],
  node: { kind: 'booting' },
  clock: 'running',
  modules: [],
  files: [],
  diagnostics: [],
  progress: undefined,
  hasElixir: false,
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
  observedNode: 1,
  realNodes: [],
  shells: [],
  timeline: [],
  exploration: undefined,
  travel: {
    past: undefined,
    hasDiverged: false,
    journey: undefined,
    arrival: { count: 0, process: undefined },
    isAsking: false,
  },
  options: { strings: true },
};

/** The page's copy of the session's state. */
export const useSession = create<SessionState>(() => INITIAL);

/** Subscribers hear of every update, also one with no change here: a mailbox may have changed with it. */
export function receiveUpdate({ changed, output, replacesOutput }: SessionUpdate): void {
  if (replacesOutput) replaceOutput(output);
  else appendOutput(output);
  useSession.setState(changed);
}

export const resetSessionState = (): void => useSession.setState(INITIAL);

export const selectProcess = (pid: PidText | undefined) => (state: SessionState) =>
  state.processes.find((process) => process.pid === pid);

/** When its node has gone, the oldest shell takes its place. */
export const selectShell = (id: number) => (state: SessionState) =>
  state.shells.find((shell) => shell.id === id) ?? state.shells.at(0);

export const selectModule = (name: string | undefined) => (state: SessionState) =>
  state.modules.find((module) => module.name === name);

export const stoppedProcesses = (state: SessionState) =>
  state.processes.filter((process) => process.status === 'break');
