import type { PidText, Place, Problem } from './common.ts';
import type { StackSetting } from './settings.ts';
import type { Preview, TermView } from './terms.ts';

export type ProcessStatus = 'idle' | 'running' | 'waiting' | 'break' | 'exit';

export interface ProcessView {
  readonly pid: PidText;
  /** Set if the session has had several. */
  readonly node: string | undefined;
  /** OTP's status `no_conn`: its node has gone, or is cut off from the oldest. One that is only cut off can still be stepped. */
  readonly hasNoConnection: boolean;
  readonly initialCall: string;
  readonly name: string;
  readonly status: ProcessStatus;
  /** Where it has stopped, or why it exited. */
  readonly information: string;
  readonly place: Place | undefined;
  /** What the line of `place` is a line of: the module as its language names it, or a file that it includes. */
  readonly placeName: string | undefined;
  /** Where the exception that it died of was raised. */
  readonly crashedAt: Place | undefined;
  /** Numbers the stops of all processes in the order in which they happened; 0 before the first. */
  readonly stop: number;
  /** Whether it is not stopped, but will be at its next debugged expression. */
  readonly isStopping: boolean;
  readonly stackSetting: StackSetting;
  /** The orders that it can take now. */
  readonly orders: readonly Order[];
}

export interface ProcessQuery {
  readonly from: number;
  readonly count: number;
  /** A status, or part of a pid, name, initial call or node. */
  readonly filter: string;
}

/** Some rows of a long list. */
export interface ListPage<Row> {
  readonly rows: readonly Row[];
  readonly total: number;
}

export type Order = 'step' | 'next' | 'finish' | 'continue' | 'skip' | 'stop' | 'timeout';

export interface BindingView extends TermView {
  /** Since the process last stopped in this function. */
  readonly changed: boolean;
}

export interface FrameView extends Place {
  readonly kind: 'debugged';
  readonly level: number;
  readonly call: Preview;
  /** Set if the line is in a file that the module includes. */
  readonly includedFile: string | undefined;
  /** Set if the line is one of the disassembly, and the compiler has noted where the instruction came from. */
  readonly sourceLine?: number;
  /** Whether a newer version of the module has been loaded since it was called. */
  readonly isOld: boolean;
}

export type StackRowView =
  | FrameView
  | { readonly kind: 'compiled'; readonly module: string; readonly call: string; readonly line: number | undefined }
  /** A run of frames that are not debugged, with the first few of their modules. */
  | { readonly kind: 'folded'; readonly count: number; readonly modules: readonly string[] };

export type ResultView =
  { readonly kind: 'value'; readonly value: TermView } | { readonly kind: 'failed'; readonly message: string };

export interface EvaluationView {
  readonly id: number;
  readonly text: string;
  readonly result: { readonly kind: 'pending' } | ResultView;
}

export interface ClauseView {
  readonly line: number;
  /** Its patterns and guard. The part that failed is marked. */
  readonly head: Preview;
  readonly why: Preview;
}

/** What has stopped or ended a process, if it was not a line. */
export interface CauseView {
  readonly kind: 'exception' | 'send' | 'receive' | 'unfinished';
  readonly title: string;
  /** The reason, or the message and its receiver. */
  readonly terms: readonly TermView[];
  /** Of a failed match: why each clause was passed over. */
  readonly clauses: readonly ClauseView[];
  /** The call that the exception blames. */
  readonly call?: { readonly name: string; readonly callArguments: readonly TermView[] };
  /** Set if no clause fitted in a module that is not debugged. `explain` gives them. */
  readonly compiledModule?: string;
}

export interface TraceLine {
  readonly id: number;
  readonly text: string;
}

export interface ProcessDetail {
  /** The innermost rows of the call stack. */
  readonly stack: ListPage<StackRowView>;
  /** The frame that `bindings` belong to. */
  readonly frame: FrameView | undefined;
  /** Its row in the stack, and the levels that Down and Up lead to. */
  readonly position: { readonly row: number; readonly calleeLevel?: number; readonly callerLevel?: number };
  readonly bindings: readonly BindingView[];
  /** What the calls of the last step gave, each labelled with its function. */
  readonly returns: readonly TermView[];
  readonly cause: CauseView | undefined;
  readonly mailbox: readonly TermView[];
  readonly messageCount: number;
  readonly evaluations: readonly EvaluationView[];
  /** The latest lines. */
  readonly trace: readonly TraceLine[];
}

export interface ProcessApi {
  /** `stop` also holds for a process outside debugged code, and `continue` takes it back. */
  order(pid: PidText, order: Order): Promise<void>;
  /** As Step, but it also enters the modules that are not debugged. Tells why for each that it cannot. */
  stepInto(pid: PidText): Promise<readonly Problem[]>;
  runTo(pid: PidText, goal: Place): Promise<Problem | undefined>;
  continueAll(): Promise<void>;
  pauseAll(): Promise<void>;
  kill(pid: PidText): Promise<void>;
  killAll(): Promise<void>;
  /** Takes the processes that have exited off the list. */
  forgetExited(): Promise<void>;
  setStackSetting(pid: PidText, setting: StackSetting): Promise<void>;
  /** The result appears among the process's `evaluations`. */
  evaluate(pid: PidText, level: number, text: string): Promise<Problem | undefined>;
  releaseClock(released: boolean): Promise<void>;

  /** The living first. */
  listProcesses(query: ProcessQuery): ListPage<ProcessView>;
  /** Its row in that list, if it has one. */
  rowOfProcess(pid: PidText, filter: string): number | undefined;
  /** From now on these are among the state's `processes`, however many there are. */
  followProcesses(pids: readonly PidText[]): void;
  /** Without a level, the bindings are those of the innermost frame. */
  inspect(pid: PidText, level?: number, unfolded?: boolean): ProcessDetail | undefined;
  /** The clauses of a cause with a `compiledModule`. There are none if that has no debug information. */
  explain(pid: PidText): Promise<readonly ClauseView[]>;
  stackRows(pid: PidText, from: number, count: number, unfolded: boolean): ListPage<StackRowView>;
  /** Evaluates without any effect on the run. The handles last until the next call with that `purpose`. */
  watch(pid: PidText, level: number, texts: readonly string[], purpose?: string): Promise<readonly ResultView[]>;
}
