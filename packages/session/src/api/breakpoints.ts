import type { FunctionName } from './code.ts';
import type { PidText, Place, Problem } from './common.ts';

export type TriggerAction = 'enable' | 'disable' | 'delete';

/** Which hits count: those from the `count`th on, that one alone, or every `count`th. */
export interface HitRule {
  readonly kind: 'from' | 'only' | 'every';
  readonly count: number;
}

export interface BreakpointSetting {
  readonly module: string;
  readonly line: number;
  readonly active: boolean;
  readonly action: TriggerAction;
  /** An expression, `Module:Function`, or nothing. */
  readonly condition: string;
  /** Makes it a logpoint, which prints this in place of stopping. Expressions stand in braces. */
  readonly log?: string;
  readonly hitRule?: HitRule;
  /** The one process that it is for, by its registered name or its ancestry. */
  readonly only?: { readonly kind: 'name' | 'lineage'; readonly name: string };
}

export interface BreakpointRequest extends BreakpointSetting {
  /** A pid or a registered name, in place of `only`. */
  readonly process?: string;
}

export interface BreakpointView extends BreakpointRequest {
  /** `pending`: its module is not debugged yet. `unreachable`: no expression starts on its line. */
  readonly placement: 'placed' | 'pending' | 'unreachable';
  /** Set if it is in a file that the module includes: its own `line` then counts from a million up. */
  readonly included: { readonly path: string; readonly line: number } | undefined;
  /** Why the condition or message first gave no answer. */
  readonly failure: string | undefined;
  /** How often it has been reached while its condition held. */
  readonly hits: number;
  /** A process that is in the middle of its condition or message. The order `stop` cancels that. */
  readonly busy: PidText | undefined;
}

export type BreakpointField = 'module' | 'line' | 'condition' | 'log' | 'hitRule' | 'process';

export type BreakpointOutcome =
  /** `line` is later than the one asked for if that one cannot be reached. */
  | { readonly kind: 'set'; readonly line: number }
  | { readonly kind: 'refused'; readonly field: BreakpointField; readonly problem: Problem };

/** A breakpoint on an exception or a message. */
export interface CatchpointSetting {
  readonly id: number;
  readonly active: boolean;
  readonly event: 'exception' | 'uncaught' | 'send' | 'receive';
  readonly exceptionClass: 'any' | 'error' | 'exit' | 'throw';
  /** For the reason or the message, with a guard if need be. If it is empty, all match. */
  readonly pattern: string;
}

export interface CatchpointView extends CatchpointSetting {
  readonly hits: number;
  /** Why no debugged module can make sense of the pattern. */
  readonly failure: string | undefined;
}

export interface FunctionLines extends FunctionName {
  /** Where the body of each clause starts. */
  readonly lines: readonly number[];
}

export interface BreakpointApi {
  /** The user may be about to type an expression: gets the parser ready meanwhile. */
  expectExpression(): Promise<void>;
  setBreakpoint(breakpoint: BreakpointRequest): Promise<BreakpointOutcome>;
  deleteBreakpoint(place: Place): Promise<void>;
  /** All functions of a debugged module, by name. */
  functionsOf(module: string): readonly FunctionLines[] | undefined;
  /** Without an id, it is a new one. */
  setCatchpoint(catchpoint: Omit<CatchpointSetting, 'id'> & { readonly id?: number }): Promise<Problem | undefined>;
  deleteCatchpoint(id: number): Promise<void>;
  /** Catchpoints too. */
  changeAllBreakpoints(change: TriggerAction): Promise<void>;
}
