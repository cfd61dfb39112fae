import type { PidText, Problem } from './common.ts';
import type { ListPage } from './processes.ts';
import type { Preview, TermView } from './terms.ts';

export interface TraceRequest {
  /** As redbug has them. */
  readonly patterns: readonly string[];
  /** `program` leaves out the node's own processes. Anything else is a list of pids and registered names. */
  readonly processes: 'all' | 'program' | readonly string[];
  readonly seconds: number;
  readonly count: number;
  /** Whether it first goes through all that has happened so far. */
  readonly includesPast: boolean;
}

export interface TraceRefusal {
  readonly problem: Problem;
  /** Which pattern is at fault, from 0, and where in it, from 1. */
  readonly place?: { readonly pattern: number; readonly column: number };
}

export interface TraceRow {
  readonly id: number;
  readonly pid: PidText;
  readonly kind: 'call' | 'send' | 'receive';
  /** How many traced calls of its process it lies within. A tail call takes the place of its caller. */
  readonly depth: number;
  readonly hasChildren: boolean;
  readonly isFolded: boolean;
  readonly what: Preview;
  readonly outcome: { readonly isException: boolean; readonly preview: Preview } | undefined;
  /** Whether it lies after the moment in view. */
  readonly isFuture: boolean;
}

export interface TracePage extends ListPage<TraceRow> {
  readonly status: 'none' | 'running' | 'stopped' | 'timeout' | 'count';
  readonly eventCount: number;
  readonly functionCount: number;
}

export interface TraceDetail {
  readonly terms: readonly TermView[];
  /** Innermost first, for a pattern with `stack`. */
  readonly callers: readonly { readonly text: string; readonly module: string; readonly line: number | undefined }[];
}

export interface Lane {
  readonly pid: PidText;
  /** Its registered name, or the function that it started in. */
  readonly name: string;
  /** Set if the session has had several. */
  readonly node: string | undefined;
  /** The rows of its spawn and its exit, if they are shown. */
  readonly first: number | undefined;
  readonly last: number | undefined;
}

export interface SequenceRow {
  readonly id: number;
  /** `signal` is an exit signal that ends its receiver. */
  readonly kind: 'message' | 'call' | 'reply' | 'cast' | 'spawn' | 'link' | 'signal' | 'exit' | 'crash';
  /** Positions among the lanes. What comes from a timer or a port has no `from`. */
  readonly from: number | undefined;
  readonly to: number;
  readonly label: string;
  /** The row of a call's reply, or of a reply's call. */
  readonly partner: number | undefined;
  readonly isFuture: boolean;
}

export interface SequenceFilter {
  readonly showsNodeProcesses: boolean;
  /** Each word must be in the label, or in the pid or name at either end. A word after `-` must not. */
  readonly text: string;
}

export interface SequencePage extends ListPage<SequenceRow> {
  readonly lanes: readonly Lane[];
  /** How many of the oldest events have been let go. */
  readonly droppedCount: number;
}

export interface ProfileNode {
  readonly name: string;
  readonly module: string;
  readonly line: number | undefined;
  /** With those of its callees. */
  readonly reductions: number;
  /** A moment at which it was running, for `goToTraced`. */
  readonly event: number;
  readonly children: readonly ProfileNode[];
}

export interface Profile {
  readonly roots: readonly ProfileNode[];
  /** Reductions between two samples. */
  readonly interval: number;
}

/** None of these changes the run. Every event has an id of its own, whichever window it is for. */
export interface TracingApi {
  startTrace(request: TraceRequest): Promise<TraceRefusal | undefined>;
  stopTrace(): void;
  traceRows(
    from: number,
    count: number,
    options: { readonly arity: boolean; readonly printsReturn: boolean },
  ): TracePage;
  foldTraceRow(id: number, isFolded: boolean): void;
  describeTraced(id: number): TraceDetail | undefined;
  goToTraced(id: number): Promise<Problem | undefined>;

  /** Goes through the past, and then records until `stopSequence`. */
  startSequence(): Promise<Problem | undefined>;
  stopSequence(): void;
  sequenceRows(from: number, count: number, filter: SequenceFilter): SequencePage;

  profile(range: 'lastCommand' | 'wholeRun', showsNodeProcesses: boolean): Promise<Profile | Problem>;
}
