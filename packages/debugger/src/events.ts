import type { Atom, Pid, Term } from '@beamscope/term';
import type { RawTrace } from '@beamscope/vm/extension';
import type { Breakpoint, LogMessage } from './engine/breakpoint-parts.ts';
import type { Status } from './engine/debugged-process.ts';

export type EvaluationOutcome =
  | { readonly kind: 'value'; readonly value: Term }
  | { readonly kind: 'raised'; readonly exceptionClass: Atom; readonly reason: Term }
  /** It was not run, and `message` says why. */
  | { readonly kind: 'refused'; readonly message: string }
  | { readonly kind: 'cancelled' };

/** Listeners are called in the middle of a time slice. They may send messages, but give no orders. */
export type DebuggerEvent =
  /** A process has called debugged code for the first time. */
  | { readonly kind: 'newProcess'; readonly pid: Pid }
  | { readonly kind: 'status'; readonly pid: Pid; readonly status: Status }
  /** An exception is about to leave, or be caught by, a debugged function at that level. */
  | { readonly kind: 'raised'; readonly pid: Pid; readonly level: number; readonly exception: RawTrace }
  /** An idle process has called debugged code again. */
  | { readonly kind: 'reentry'; readonly pid: Pid; readonly module: Atom; readonly name: Atom }
  | { readonly kind: 'evaluated'; readonly pid: Pid; readonly outcome: EvaluationOutcome }
  /** A call, return, send or receive of a traced process. */
  | { readonly kind: 'trace'; readonly pid: Pid; readonly details: readonly Term[] }
  /** A logpoint has been passed, with these values for what its message has in braces. */
  | {
      readonly kind: 'log';
      readonly pid: Pid;
      readonly module: string;
      readonly line: number;
      readonly message: LogMessage;
      readonly values: readonly Term[];
    }
  /** A program asks for a window: that of a process, or else Monitor. */
  | { readonly kind: 'show'; readonly process: Pid | undefined }
  | { readonly kind: 'breakpoint'; readonly change: 'added' | 'changed' | 'deleted'; readonly breakpoint: Breakpoint }
  /** All breakpoints, or all of one module, have been deleted. */
  | { readonly kind: 'breakpointsCleared'; readonly module: string | undefined }
  | { readonly kind: 'module'; readonly module: Atom; readonly isDebugged: boolean };
