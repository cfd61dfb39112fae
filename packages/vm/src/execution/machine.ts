import type { Atom, Term } from '@beamscope/term';
import type { Process } from '../processes/process.ts';
import type { Slot } from './stack.ts';
import type { RawTrace } from './stacktrace.ts';

declare const unwinding: unique symbol;
export type Unwinding = { readonly [unwinding]: true };

/**
 * Returned in place of a term when the process leaves the JavaScript stack; `machine.reason` says why.
 * It is `undefined`, which engines test for most cheaply, under a type that a missing value lacks.
 */
export const UNWINDING = undefined as unknown as Unwinding;

export type Result = Term | Unwinding;

export const isUnwinding = (result: unknown): result is Unwinding => result === UNWINDING;

export enum Reason {
  None,
  /** An exception is on its way to a handler. */
  Exception,
  /** The frames had to be on the flat stack, for lack of room or to be read. The process goes on at once. */
  Flatten,
  /** The time slice is over: the process has used its reductions, waits, is parked or is exiting. */
  Switch,
  /** The whole node stops, and later goes on with the same budget and run queues. */
  Freeze,
}

/**
 * The registers of the running time slice. They are no state of a run: nothing in them outlives
 * the slice, so all nodes share them, and generated code sees one constant object.
 */
class Machine {
  /** Reductions left in this slice. */
  budget = 0;
  /** More of them, which are held back so that a sampler gets its turn. */
  withheld = 0;
  /** The reductions that BIFs have charged in this slice, also beyond the budget. */
  charged = 0;
  process = undefined as unknown as Process;
  /** Whether a seed decides where the process is preempted. */
  isVaried = false;
  reason = Reason.None;
  /** The frames that have been saved since the unwinding began, innermost first and each reversed. */
  readonly unwound: Slot[] = [];
  /** What to do as soon as the stack is flat. */
  whenFlat: (() => Result) | undefined = undefined;

  // The exception, while `reason` is Exception.
  exceptionClass = undefined as unknown as Atom;
  exceptionReason: Term = 0;
  /** The `cause` in the `error_info` of a failed BIF. */
  cause: Term | undefined = undefined;
  /** The stacktrace entry of a failed BIF, or of a function that does not exist. */
  failedCall: FailedCall | undefined = undefined;
  /** Shown in place of the arity in the first entry, as for `function_clause` and `error/2`. */
  callArguments: Term | undefined = undefined;
  /** Added to the location of the first entry, as for `error/3`. */
  errorInfo: Term | undefined = undefined;
  /** The stacktrace of an exception that is raised again. */
  givenTrace: Term | RawTrace | undefined = undefined;
}

export interface FailedCall {
  readonly module: Atom;
  readonly name: Atom;
  readonly callArguments: readonly Term[];
  /** The module that explains the failure, for a BIF. */
  readonly explainer: Atom | undefined;
  readonly cause: Term | undefined;
}

export const machine = new Machine();

export function unwind(reason: Reason): Unwinding {
  machine.reason = reason;
  return UNWINDING;
}

/** Keeps the count a small integer for the engine. */
const MOST_CHARGED = 2 ** 29;

/** Charges the running process for a BIF's work, beyond the one reduction of its call. */
export function chargeReductions(count: number): void {
  const whole = Math.floor(count);
  machine.charged = Math.min(machine.charged + whole, MOST_CHARGED) | 0;
  spendReductions(whole);
}

/** Uses up reductions that stand for no work, and so for no memory. */
export function spendReductions(count: number): void {
  machine.budget -= Math.min(count, Math.max(machine.budget + machine.withheld, 0));
}
