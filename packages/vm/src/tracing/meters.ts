import { listOf, type Pid, sharedSize, type Term } from '@beamscope/term';
import type { Process } from '../processes/process.ts';
import { type History, Versioned } from '../state/history.ts';
import type { MeterKind, Session } from './session.ts';

interface Reading {
  readonly calls: number;
  /** Nanoseconds or words. */
  readonly amount: number;
}

/** What `call_count`, `call_time` or `call_memory` has gathered about one function. */
export class Meter extends Versioned {
  isPaused = false;
  private calls = 0;
  private byProcess: Map<Pid, Reading> | undefined = undefined;

  constructor(
    history: History,
    private readonly kind: MeterKind,
  ) {
    super(history);
  }

  pause(): void {
    this.willChange();
    this.isPaused = true;
  }

  restart(): void {
    this.willChange();
    this.isPaused = false;
    this.calls = 0;
    this.byProcess = undefined;
  }

  count(): void {
    if (this.isPaused) return;
    this.willChange();
    this.calls++;
  }

  add(pid: Pid, calls: number, amount: number): void {
    this.willChange();
    this.byProcess ??= new Map();
    const old = this.byProcess.get(pid) ?? { calls: 0, amount: 0 };
    this.byProcess.set(pid, { calls: old.calls + calls, amount: old.amount + amount });
  }

  /** As `trace_info/2` gives it. */
  read(): Term {
    if (this.kind === 'call_count') return this.calls;
    const rows = [...(this.byProcess ?? [])].map(([pid, { calls, amount }]) => {
      if (this.kind === 'call_memory') return [pid, calls, amount];
      const microseconds = Math.floor(amount / 1000);
      return [pid, calls, Math.floor(microseconds / 1e6), microseconds % 1e6];
    });
    return listOf(rows.reverse());
  }

  override snapshot(): object {
    return { ...this, byProcess: this.byProcess && new Map(this.byProcess) };
  }
}

/** The meters of the function that a process is in. */
export interface Account {
  readonly time: Meter | undefined;
  readonly memory: Meter | undefined;
}

/** More terms than this are not remembered, since remembering them keeps them from being collected. */
const MOST_KNOWN_TERMS = 2_000_000;

/**
 * Charges what one process uses to the innermost function that a session meters. With no heap to
 * watch, memory is the words that first show in the arguments or the result of a metered call.
 */
export class Stopwatch extends Versioned {
  account: Account | undefined = undefined;
  private since = 0;
  private known = new Set<object>();

  constructor(
    readonly session: Session,
    private readonly process: Process,
  ) {
    super(process.history);
  }

  /** At a call or a return, which hands these terms over. */
  switchTo(account: Account | undefined, handedOver: readonly Term[]): void {
    this.settle();
    if (account?.memory !== undefined || this.account?.memory !== undefined) {
      const words = this.learn(handedOver);
      this.account?.memory?.add(this.process.pid, 0, words);
      if (account === undefined) this.known = new Set();
      else if (this.known.size > MOST_KNOWN_TERMS) {
        this.known = new Set();
        this.learn(handedOver);
      }
    }
    this.account = account;
  }

  settle(): void {
    const { since } = this;
    this.resume();
    this.account?.time?.add(this.process.pid, 0, this.since - since);
  }

  resume(): void {
    this.willChange();
    this.since = this.process.node.host.clock.now();
  }

  override snapshot(): object {
    return { ...this, known: new Set(this.known) };
  }

  private learn(terms: readonly Term[]): number {
    return terms.reduce<number>((words, term) => words + sharedSize(term, this.process.node.origin, this.known), 0);
  }
}
