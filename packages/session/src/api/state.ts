import type { BreakpointSetting, BreakpointView } from './breakpoints.ts';
import type { InputFile, ModuleView } from './code.ts';
import type { Problem } from './common.ts';
import type { ProcessView } from './processes.ts';
import type { OutputPiece, ShellView } from './shells.ts';

export type NodeStatus =
  | { readonly kind: 'booting' }
  | { readonly kind: 'replaying'; readonly done: number; readonly total: number }
  | { readonly kind: 'idle' | 'busy' | 'downloading' | 'halted' }
  | { readonly kind: 'failed'; readonly problem: Problem };

export interface SessionOptions {
  /** Whether printable lists show as strings. */
  readonly strings: boolean;
}

export interface ReleaseView {
  /** As in "OTP 27". */
  readonly number: number;
  /** Set if this build does not have it. */
  readonly lack: Problem | undefined;
}

export interface SessionState {
  /** Counts the runs of the session. Pids, handles and output belong to one run. */
  readonly run: number;
  readonly release: number;
  readonly releases: readonly ReleaseView[];
  readonly node: NodeStatus;
  /** `held` and `released` both mean that a process is at a break; the user has let a released clock run. */
  readonly clock: 'running' | 'held' | 'released';
  readonly modules: readonly ModuleView[];
  readonly breakpoints: readonly BreakpointView[];
  /** The first of them, when there are very many; stopped ones come before the rest. */
  readonly processes: readonly ProcessView[];
  readonly processCount: number;
  readonly stoppedCount: number;
  /** The highest `stop` of any process. */
  readonly latestStop: number;
  readonly shells: readonly ShellView[];
  readonly options: SessionOptions;
}

/** Sent whenever the node has done something, at most a few dozen times a second. */
export interface SessionUpdate {
  readonly changed: Partial<SessionState>;
  readonly output: readonly OutputPiece[];
}

/** What outlives a restart. */
export interface Setup {
  /** Without one, the oldest from the default up that can run the files. */
  readonly release?: number;
  readonly files: readonly InputFile[];
  readonly breakpoints: readonly BreakpointSetting[];
}

export interface StateApi {
  /** The listener first gets the whole state. */
  subscribe(listener: (update: SessionUpdate) => void): void;
  /** Boots a fresh node. Without a setup, it keeps the release, files and breakpoints that the session has. */
  start(setup?: Setup): Promise<readonly Problem[]>;
  setup(): Setup;
  setOptions(options: SessionOptions): void;
}
