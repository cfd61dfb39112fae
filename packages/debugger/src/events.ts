import type { Atom, Pid, Term } from '@beamscope/term';
import type { Breakpoint } from './engine/breakpoints.ts';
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
  /** An idle process has called debugged code again. */
  | { readonly kind: 'reentry'; readonly pid: Pid; readonly module: Atom; readonly name: Atom }
  | { readonly kind: 'evaluated'; readonly pid: Pid; readonly outcome: EvaluationOutcome }
  /** A call, return, send or receive of a traced process. */
  | { readonly kind: 'trace'; readonly pid: Pid; readonly details: readonly Term[] }
  | { readonly kind: 'breakpoint'; readonly change: 'added' | 'changed' | 'deleted'; readonly breakpoint: Breakpoint }
  /** All breakpoints, or all of one module, have been deleted. */
  | { readonly kind: 'breakpointsCleared'; readonly module: string | undefined }
  | { readonly kind: 'module'; readonly module: Atom; readonly isDebugged: boolean };
