import type { Outcome, Problem } from './common.ts';
import type { OpenedLink } from './links.ts';

export interface ScheduleOutcome {
  /** `endless`: it was still going when the patience for one try ran out. */
  readonly kind: 'value' | 'crash' | 'deadlock' | 'endless';
  /** The value, the exception, or where the processes wait. */
  readonly text: string;
  readonly count: number;
  /** The first that led here. */
  readonly seed: number;
}

export interface ExplorationView {
  readonly expression: string;
  readonly tried: number;
  readonly total: number;
  readonly isRunning: boolean;
  /** The commonest first. */
  readonly outcomes: readonly ScheduleOutcome[];
}

export interface ExplorationApi {
  /** Runs a shell command under that many seeds, on a fresh node with the session's files. The state shows how it goes. */
  exploreSchedules(expression: string, total: number): Promise<Problem | undefined>;
  cancelExploration(): void;
  /** Replaces the session's run with the one under that seed. */
  openSchedule(seed: number): Promise<Outcome<OpenedLink>>;
}
