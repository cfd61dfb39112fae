import type { PidText, SessionState, SessionUpdate } from '@beamscope/session';
import { create } from 'zustand';
import { appendOutput, clearOutput } from './output.ts';

const INITIAL: SessionState = {
  run: 0,
  release: 0,
  releases: [],
  node: { kind: 'booting' },
  clock: 'running',
  modules: [],
  breakpoints: [],
  processes: [],
  processCount: 0,
  stoppedCount: 0,
  latestStop: 0,
  shells: [],
  options: { strings: true },
};

/** The page's copy of the session's state. */
export const useSession = create<SessionState>(() => INITIAL);

/** Subscribers hear of every update, also one with no change here: a mailbox may have changed with it. */
export function receiveUpdate({ changed, output }: SessionUpdate): void {
  if (changed.run !== undefined) clearOutput();
  appendOutput(output);
  useSession.setState(changed);
}

export const resetSessionState = (): void => useSession.setState(INITIAL);

export const selectProcess = (pid: PidText | undefined) => (state: SessionState) =>
  state.processes.find((process) => process.pid === pid);

export const selectModule = (name: string | undefined) => (state: SessionState) =>
  state.modules.find((module) => module.name === name);

export const stoppedProcesses = (state: SessionState) =>
  state.processes.filter((process) => process.status === 'break');
