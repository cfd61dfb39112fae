import type { PidText, Place, Problem } from './common.ts';

export interface TimelineMark {
  readonly id: number;
  /** A `stop` is one that no step asked for, and a `crash` is an exit with a reason other than `normal`. */
  readonly kind: 'command' | 'stop' | 'exception' | 'exit' | 'crash';
  readonly label: string;
}

export interface TravelView {
  /** Set in the past. `position` runs from 0, the end of the boot, to 1, the present. */
  readonly past: { readonly position: number; readonly millisecondsAgo: number } | undefined;
  /** A new `count` asks the page to show the process. */
  readonly arrival: { readonly count: number; readonly process: PidText | undefined };
  /** Set while the past is played again, if that takes a while. */
  readonly journey: { readonly title: string; readonly position: number } | undefined;
  /** Whether the last replay came out otherwise than the first run, which is a fault of ours. */
  readonly hasDiverged: boolean;
  /** A command that would change the past is waiting for `answerQuestion`. */
  readonly isAsking: boolean;
}

/** In reverse: Next, Step, Finish and Continue. */
export type WayBack = 'over' | 'into' | 'out' | 'toBreakpoint';

export type Answer = 'newFuture' | 'inPresent' | 'cancel';

export type Product =
  /** `position` counts from 0. */
  | { readonly kind: 'message'; readonly pid: PidText; readonly position: number }
  | { readonly kind: 'output'; readonly id: number }
  | { readonly kind: 'process'; readonly pid: PidText };

export interface HindsightLine {
  /** For `goToProbe`. */
  readonly probe: number;
  readonly pid: PidText;
  readonly text: string;
}

export interface Hindsight {
  /** The first of them, when there are very many. */
  readonly lines: readonly HindsightLine[];
  readonly isComplete: boolean;
}

export interface LineCount extends Place {
  readonly count: number;
}

/** A problem that these give says why the session did not go where it was asked to, or what it found instead. */
export interface HistoryApi {
  goBack(pid: PidText, way: WayBack): Promise<Problem | undefined>;
  goToMark(id: number): Promise<Problem | undefined>;
  goToPosition(position: number): Promise<Problem | undefined>;
  goToProbe(probe: number): Promise<Problem | undefined>;
  /** Goes to the statement that sent, printed or spawned it. */
  goToOrigin(product: Product): Promise<Problem | undefined>;
  returnToPresent(): Promise<void>;
  /** Gives up all that came after the moment in view. */
  startNewFuture(): Promise<void>;
  /** In the past it asks, as a command that changes something does. Tells whether the session is in the present then. */
  prepareToChange(): Promise<boolean>;
  cancelJourney(): void;
  answerQuestion(answer: Answer): void;
  /** What a logpoint would have printed, had it been there from the start. */
  logInHindsight(place: Place, message: string, condition: string): Promise<Hindsight | Problem>;
  /** How often each line has run, up to the present. */
  countLines(): Promise<readonly LineCount[] | Problem>;
}
