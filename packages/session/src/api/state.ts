import type { BreakpointSetting, BreakpointView, CatchpointView } from './breakpoints.ts';
import type { ClusterView, RealNodeView } from './cluster.ts';
import type { CodeState, DebugChoice, Draft, InputFile } from './code.ts';
import type { PidText, Problem } from './common.ts';
import type { ExplorationView } from './exploration.ts';
import type { TimelineMark, TravelView } from './history.ts';
import type { ProcessView } from './processes.ts';
import type { DebuggerSettings, DebuggingSetup, SessionOptions } from './settings.ts';
import type { OutputPiece, ShellView } from './shells.ts';

export type NodeStatus =
  | { readonly kind: 'booting' }
  | { readonly kind: 'replaying'; readonly done: number; readonly total: number }
  | { readonly kind: 'idle' | 'busy' | 'downloading' }
  /** With a slogan, ERTS would have written a crash dump. */
  | { readonly kind: 'halted'; readonly slogan: string | undefined }
  | { readonly kind: 'failed'; readonly problem: Problem };

export interface ReleaseView {
  /** As in "OTP 27". */
  readonly number: number;
  /** Set if this build does not have it. */
  readonly lack: Problem | undefined;
}

export interface SessionState extends CodeState {
  /** Counts the runs of the session. Pids, handles and output belong to one run. */
  readonly run: number;
  readonly release: number;
  readonly releases: readonly ReleaseView[];
  readonly node: NodeStatus;
  /** `held` and `released` both mean that a process is at a break; the user has let a released clock run. */
  readonly clock: 'running' | 'held' | 'released';
  readonly breakpoints: readonly BreakpointView[];
  readonly catchpoints: readonly CatchpointView[];
  readonly settings: DebuggerSettings;
  /** A program has asked for a window. A new `count` asks the page to show the process, or else Monitor. */
  readonly request: { readonly count: number; readonly process: PidText | undefined };
  /** The first few, the first few that are stopped, the last that stopped, and those of shells and windows. */
  readonly processes: readonly ProcessView[];
  readonly processCount: number;
  readonly stoppedCount: number;
  readonly exitedCount: number;
  /** The highest `stop` of any process. */
  readonly latestStop: number;
  readonly cluster: ClusterView;
  /** The one that the observing windows show. */
  readonly observedNode: number;
  readonly realNodes: readonly RealNodeView[];
  readonly shells: readonly ShellView[];
  readonly options: SessionOptions;
  readonly timeline: readonly TimelineMark[];
  readonly travel: TravelView;
  readonly exploration: ExplorationView | undefined;
}

/** Sent whenever the node has done something, at most a few dozen times a second. */
export interface SessionUpdate {
  readonly changed: Partial<SessionState>;
  readonly output: readonly OutputPiece[];
  /** Whether `output` is all there is, as after a restart or a journey in time. */
  readonly replacesOutput: boolean;
}

/** What outlives a restart. */
export interface Setup {
  /** Without one, the oldest from the default up that can run the files. */
  readonly release?: number;
  readonly files: readonly InputFile[];
  readonly debugChoices?: readonly DebugChoice[];
  readonly drafts?: readonly Draft[];
  readonly breakpoints: readonly BreakpointSetting[];
  readonly debugging?: DebuggingSetup;
  /** The names of the nodes that the user has added. */
  readonly nodes?: readonly string[];
  /** Whether any of it may have come from a link. Such a session reaches no real node. */
  readonly isUntrusted?: boolean;
}

export interface StateApi {
  /** The listener first gets the whole state. */
  subscribe(listener: (update: SessionUpdate) => void): void;
  /** Boots a fresh node. Without a setup, it keeps the release, files and breakpoints that the session has. */
  start(setup?: Setup): Promise<readonly Problem[]>;
  setup(): Setup;
  setOptions(options: SessionOptions): void;
}
