// What the page knows of a session. Everything here is plain data, so that it can cross to a worker.

/** A pid as Erlang prints it, such as `<0.88.0>`. */
export type PidText = string;

/** Stands for a term in the session. It expires when the process that holds the term goes on. */
export type TermHandle = number & { readonly brand: 'TermHandle' };

/** A refusal or failure, in words for the user. */
export interface Problem {
  /** Names the file or input, and what became of it. */
  readonly title: string;
  /** The cause, and what to do. */
  readonly detail: string;
}

export type Outcome<Value> =
  { readonly kind: 'done'; readonly value: Value } | { readonly kind: 'refused'; readonly problem: Problem };

export interface InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface FunctionName {
  /** As it is written in Erlang, with quotes if it needs them. */
  readonly name: string;
  readonly arity: number;
}

export interface ModuleView {
  readonly name: string;
  /** As it is written in Erlang. */
  readonly quotedName: string;
  /** A module that is not debugged still runs. */
  readonly debugged: boolean;
  readonly exports: readonly FunctionName[];
  /** Changes whenever the module's code or source does. */
  readonly revision: number;
}

export interface ModuleSource {
  /** Printed back from the abstract code. */
  readonly reconstructed: string;
  readonly file: SourceFile | undefined;
  readonly executableLines: readonly number[];
}

export interface SourceFile {
  readonly name: string;
  readonly text: string;
  /** The first line at which the text is not what the module was compiled from. */
  readonly differsAt: number | undefined;
}

export type TriggerAction = 'enable' | 'disable' | 'delete';

export interface BreakpointSetting {
  readonly module: string;
  readonly line: number;
  readonly active: boolean;
  readonly action: TriggerAction;
  /** An expression, `Module:Function`, or nothing. */
  readonly condition: string;
}

export interface BreakpointView extends BreakpointSetting {
  /** `pending`: its module is not debugged yet. `unreachable`: no expression starts on its line. */
  readonly placement: 'placed' | 'pending' | 'unreachable';
  /** Why the condition could not be decided, the last time that it could not. */
  readonly failure: string | undefined;
}

export type BreakpointOutcome =
  /** `line` is later than the one asked for if that one cannot be reached. */
  | { readonly kind: 'set'; readonly line: number }
  | { readonly kind: 'refused'; readonly field: 'module' | 'line' | 'condition'; readonly problem: Problem };

export interface Place {
  readonly module: string;
  readonly line: number;
}

export type ProcessStatus = 'idle' | 'running' | 'waiting' | 'break' | 'exit';

export interface ProcessView {
  readonly pid: PidText;
  readonly initialCall: string;
  readonly name: string;
  readonly status: ProcessStatus;
  /** Where it has stopped, or why it exited. */
  readonly information: string;
  readonly place: Place | undefined;
  /** Numbers the stops of all processes in the order in which they happened; 0 before the first. */
  readonly stop: number;
}

export type Order = 'step' | 'next' | 'finish' | 'continue' | 'skip' | 'stop' | 'timeout';

export interface PreviewPart {
  readonly kind: 'atom' | 'number' | 'string' | 'pid' | 'opaque' | 'record' | 'field' | 'function' | 'punctuation';
  readonly text: string;
}

export type Preview = readonly PreviewPart[];

export interface TermView {
  /** A variable, a field, a key, a position, or a range of positions. */
  readonly label: string;
  readonly preview: Preview;
  readonly handle: TermHandle;
  readonly hasChildren: boolean;
  /** A range groups the elements of a large term, and is no term itself. */
  readonly isRange: boolean;
}

export interface BindingView extends TermView {
  /** Since the process last stopped in this function. */
  readonly changed: boolean;
}

export interface FrameView extends Place {
  readonly level: number;
  readonly call: Preview;
  /** Set if the line is in a file that the module includes. */
  readonly includedFile: string | undefined;
}

export interface EvaluationView {
  readonly id: number;
  readonly text: string;
  readonly result:
    | { readonly kind: 'pending' }
    | { readonly kind: 'value'; readonly value: TermView }
    | { readonly kind: 'failed'; readonly message: string };
}

export interface ProcessDetail {
  /** Innermost first, and only the innermost of a deep stack. */
  readonly frames: readonly FrameView[];
  readonly hasMoreFrames: boolean;
  /** The frame that `bindings` belong to. */
  readonly frame: FrameView | undefined;
  readonly bindings: readonly BindingView[];
  readonly mailbox: readonly TermView[];
  readonly messageCount: number;
  readonly evaluations: readonly EvaluationView[];
}

export interface ShellView {
  /** Counts from 1. */
  readonly id: number;
  /** What is being read: the shell's next command, an expression or a line for a program, or nothing. */
  readonly reading: 'command' | 'expression' | 'line' | undefined;
  readonly prompt: string;
  /** The process that runs the current command. */
  readonly evaluator: PidText | undefined;
  /** Input that nothing has read yet. */
  readonly typedAhead: readonly string[];
}

export interface OutputPiece {
  /** Rises through a run. */
  readonly id: number;
  /** `undefined` for what the node writes outside any shell, such as log events. */
  readonly shell: number | undefined;
  readonly kind: 'text' | 'prompt' | 'input' | 'error' | 'notice';
  readonly text: string;
}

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

/** What the user is looking at. */
export interface Focus {
  readonly module?: string;
  readonly process?: PidText;
}

export interface OpenedFiles {
  /** Set if the node was first restarted on a later release, which this file needs. */
  readonly switchedFor?: string;
  readonly modules: readonly string[];
  readonly problems: readonly Problem[];
}

export interface OpenedLink {
  /** `repeated`: the run came out otherwise, so its commands were given again. `partial`: not all of them could be. */
  readonly replay: 'exact' | 'repeated' | 'partial';
  /** Says how, unless the replay was exact. */
  readonly problem: Problem | undefined;
  readonly focus: Focus;
}

/** What outlives a restart. */
export interface Setup {
  /** Without one, the oldest from the default up that can run the files. */
  readonly release?: number;
  readonly files: readonly InputFile[];
  readonly breakpoints: readonly BreakpointSetting[];
}

export interface SessionApi {
  /** The listener first gets the whole state. */
  subscribe(listener: (update: SessionUpdate) => void): void;
  /** Boots a fresh node. Without a setup, it keeps the release, files and breakpoints that the session has. */
  start(setup?: Setup): Promise<readonly Problem[]>;
  setup(): Setup;
  setOptions(options: SessionOptions): void;

  openFiles(files: readonly InputFile[]): Promise<OpenedFiles>;
  source(module: string): Outcome<ModuleSource>;

  /** The user may be about to type an expression: gets the parser ready meanwhile. */
  expectExpression(): Promise<void>;
  setBreakpoint(breakpoint: BreakpointSetting): Promise<BreakpointOutcome>;
  deleteBreakpoint(place: Place): Promise<void>;

  /** Gives the new shell's id. */
  startShell(): Promise<number>;
  sendToShell(shell: number, text: string): Promise<void>;
  interrupt(shell: number): Promise<void>;

  order(pid: PidText, order: Order): Promise<void>;
  continueAll(): Promise<void>;
  kill(pid: PidText): Promise<void>;
  /** The result appears among the process's `evaluations`. */
  evaluate(pid: PidText, level: number, text: string): Promise<Problem | undefined>;
  releaseClock(released: boolean): Promise<void>;

  /** Without a level, the bindings are those of the innermost frame. */
  inspect(pid: PidText, level?: number): ProcessDetail | undefined;
  /** These give `undefined` for a handle that has expired. */
  children(handle: TermHandle): readonly TermView[] | undefined;
  termSource(handle: TermHandle): string | undefined;
  longPreview(handle: TermHandle): string | undefined;

  /** Gives the URL fragment, without its `#`. */
  share(focus: Focus): Promise<Outcome<string>>;
  checkLink(fragment: string): Problem | undefined;
  /** Replaces the session, unless the link is refused. */
  openLink(fragment: string): Promise<Outcome<OpenedLink>>;
}
