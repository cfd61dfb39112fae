import type { Place, Problem } from './common.ts';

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

export interface BreakpointApi {
  /** The user may be about to type an expression: gets the parser ready meanwhile. */
  expectExpression(): Promise<void>;
  setBreakpoint(breakpoint: BreakpointSetting): Promise<BreakpointOutcome>;
  deleteBreakpoint(place: Place): Promise<void>;
}
