import type { OutputPiece, PidText, SessionState, SessionUpdate } from '@beamscope/session';
import { create } from 'zustand';

const OUTPUT_LIMIT = 2000;

export interface MirroredState extends SessionState {
  readonly output: readonly OutputPiece[];
  /** Counts updates: anything in the node may have changed with each. */
  readonly revision: number;
}

const INITIAL: MirroredState = {
  run: 0,
  release: 0,
  node: { kind: 'booting' },
  clock: 'running',
  modules: [],
  breakpoints: [],
  processes: [],
  processCount: 0,
  shells: [],
  options: { strings: true },
  output: [],
  revision: 0,
};

/** The page's copy of the session's state. */
export const useSession = create<MirroredState>(() => INITIAL);

export function applyUpdate(state: MirroredState, { changed, output }: SessionUpdate): MirroredState {
  const kept = changed.run === undefined ? state.output : [];
  return {
    ...state,
    ...changed,
    output: output.length === 0 ? kept : [...kept, ...output].slice(-OUTPUT_LIMIT),
    revision: state.revision + 1,
  };
}

export const receiveUpdate = (update: SessionUpdate): void =>
  useSession.setState((state) => applyUpdate(state, update));

export const resetSessionState = (): void => useSession.setState(INITIAL);

export const selectProcess = (pid: PidText | undefined) => (state: SessionState) =>
  state.processes.find((process) => process.pid === pid);

export const selectModule = (name: string | undefined) => (state: SessionState) =>
  state.modules.find((module) => module.name === name);

export const stoppedProcesses = (state: SessionState) =>
  state.processes.filter((process) => process.status === 'break');
