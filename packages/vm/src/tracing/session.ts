import { type Atom, type Term, TRUE } from '@beamscope/term';
import type { MatchSpec } from '../match-spec/match-spec.ts';
import { type History, Versioned } from '../state/history.ts';
import type { MonitorSettings } from './system-monitor.ts';
import type { Subscription, Tracer } from './tracer.ts';

/** What picks the events to report. Without a match specification, it picks them all. */
export interface Pattern {
  readonly source: Term;
  readonly matchSpec: MatchSpec | undefined;
}

export const EVERY_MESSAGE: Pattern = { source: TRUE, matchSpec: undefined };

/** How a function is traced. `global` excludes the others. */
export interface Patterns {
  readonly global?: Pattern;
  readonly local?: Pattern;
  readonly meta?: Pattern & { readonly tracer: Tracer };
}

export const METER_KINDS = ['call_count', 'call_time', 'call_memory'] as const;
export type MeterKind = (typeof METER_KINDS)[number];

/** What `on_load` gives to the functions of each module that is loaded from now on. */
export type LoadSettings = Patterns & { readonly [Kind in MeterKind]?: true };

/** A set of trace settings that no other set disturbs. `erlang:trace/3` and its like work on the legacy session. */
export class Session extends Versioned {
  isAlive = true;
  controlWord = 0;
  send: Pattern | undefined = EVERY_MESSAGE;
  receive: Pattern | undefined = EVERY_MESSAGE;
  onLoad: LoadSettings = {};
  newProcesses: Subscription | undefined = undefined;
  newPorts: Subscription | undefined = undefined;
  monitor: MonitorSettings | undefined = undefined;

  constructor(
    history: History,
    /** What `trace:session_info/1` shows. */
    readonly weakReference: readonly [Atom, Term],
    /** Without one, each process and each meta pattern names its own. */
    readonly tracer: Tracer | undefined,
  ) {
    super(history);
  }
}
