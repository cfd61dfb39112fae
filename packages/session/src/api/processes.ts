import type { PidText, Place, Problem } from './common.ts';
import type { Preview, TermView } from './terms.ts';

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

export interface ProcessApi {
  order(pid: PidText, order: Order): Promise<void>;
  continueAll(): Promise<void>;
  kill(pid: PidText): Promise<void>;
  /** The result appears among the process's `evaluations`. */
  evaluate(pid: PidText, level: number, text: string): Promise<Problem | undefined>;
  releaseClock(released: boolean): Promise<void>;
  /** Without a level, the bindings are those of the innermost frame. */
  inspect(pid: PidText, level?: number): ProcessDetail | undefined;
}
