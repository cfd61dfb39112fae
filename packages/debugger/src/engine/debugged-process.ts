import { Atom, atom, type Pid, type Term, TRUE } from '@beamscope/term';
import { type Process, Status as ProcessStatus, Versioned } from '@beamscope/vm';
import type { Callable, RawTrace } from '@beamscope/vm/extension';
import type { DebugSite, FrameLayout } from '../compile/sites.ts';
import type { Engine } from './engine.ts';
import type { Excursion } from './excursion.ts';
import { type SavedFrame, savedFrames } from './frames.ts';
import type { Loan } from './stand-ins.ts';

/** As in OTP's Debugger. A process is `idle` while no debugged function of it is running or waiting for a call. */
export type Status = 'idle' | 'running' | 'waiting' | 'break' | 'exit';

/** Which frames are kept and shown: those of tail calls too, only the others, or none. */
export type StackSetting = 'all' | 'no_tail' | 'false';

/** Why a process has stopped, if it was not for a line. At the first two it is in the middle of an expression. */
export type Cause =
  | { readonly kind: 'exception'; readonly exception: RawTrace; readonly isCaught: boolean }
  | { readonly kind: 'send'; readonly to: Term; readonly message: Term }
  | { readonly kind: 'receive'; readonly message: Term }
  /** The condition or message of the breakpoint there was cancelled: by the user, unless it says `why`. */
  | { readonly kind: 'unfinished'; readonly why: string | undefined };

/** The frames that an exception or a signal has taken away, innermost first. */
export interface Wreck {
  readonly frames: readonly SavedFrame[];
  readonly raised: RawTrace | undefined;
}

/** What a call gave. `callee` is a function's name or a fun, and `module` is missing for a local call. */
export interface Returned {
  readonly module: Atom | undefined;
  readonly callee: Term;
  readonly value: Term;
}

const MOST_RETURNS = 6;

/** Where a process has stopped or waits. */
export interface Place {
  readonly module: Atom;
  readonly line: number;
  readonly level: number;
  /** Of a `receive`: whether it has an `after`. */
  readonly hasTimeout?: boolean;
  readonly cause?: Cause;
}

export interface InitialCall {
  readonly module: Atom;
  readonly name: Atom;
  readonly callArguments: readonly Term[];
}

/** The level of a debugged function that compiled code calls first. */
export const OUTERMOST_LEVEL = 2;
/** A `stopLevel` at which only breakpoints stop a process, and one at which every probe does. */
export const RUN_FREELY = 0;
export const STOP_ANYWHERE = 2 ** 30 - 1;

/**
 * What the debugger keeps about a process. Generated code reads its fields and calls its methods.
 *
 * Call levels are those of OTP's Debugger. A caller leaves the callee's level in `nextLevel`.
 * Compiled code does not know of levels, so what it finds there is what its own callees get.
 */
export class DebuggedProcess extends Versioned {
  status: Status = 'running';
  isIdle = false;
  place: Place | undefined = undefined;
  nextLevel = OUTERMOST_LEVEL;
  nextBase = OUTERMOST_LEVEL;
  /** It stops at any probe at this level or above. As in OTP, breakpoints count only while it runs freely. */
  stopLevel = RUN_FREELY;
  stackSetting: StackSetting = 'no_tail';
  keepsTailFrames = false;
  isTraced = false;
  /** The condition or evaluation that it is running, in which it never stops. */
  excursion: Excursion | undefined = undefined;
  /** What its calls have given since its last order, if that was a step. */
  returns: readonly Returned[] = [];
  /** The modules that its last order lets it step into. */
  loans: readonly Loan[] | undefined = undefined;
  /** Set from a message that a catchpoint has matched until the stop for it. */
  received: { readonly cause: Cause; readonly stopLevel: number } | undefined = undefined;
  /** The last exception that it stopped at. */
  stoppedFor: RawTrace | undefined = undefined;
  /** That of the last exception, even if the process has gone on since. */
  lastWreck: Wreck | undefined = undefined;
  /** That of what ended it. */
  ending: Wreck | undefined = undefined;
  private hasStopped = false;
  private hasLeaveToSend = false;
  /** The frames of the last exception, innermost first, which outlive the process. */
  lastFrames: readonly SavedFrame[] | undefined = undefined;
  exitReason: Term | undefined = undefined;
  /** The number of the latest probe that it has reached, as of the end of its last slice. */
  lastProbe = 0;
  /** How many it has reached, as of then. */
  probeCount = 0;
  /** The level of the debugged function that made the latest call. */
  callerLevel = OUTERMOST_LEVEL;

  constructor(
    readonly engine: Engine,
    readonly process: Process,
    readonly initialCall: InitialCall,
  ) {
    super(process.history);
  }

  get pid(): Pid {
    return this.process.pid;
  }

  get isEvaluating(): boolean {
    return this.excursion !== undefined;
  }

  /** Whether it will stop at its next probe. */
  get isStopping(): boolean {
    return this.stopLevel === STOP_ANYWHERE && this.status !== 'break' && this.status !== 'exit' && !this.isEvaluating;
  }

  /** Of a process that is stopped. */
  get isAtProbe(): boolean {
    const kind = this.place?.cause?.kind;
    return kind !== 'exception' && kind !== 'send';
  }

  /** No instruction can be left out, since the next one relies on it. */
  get canSkip(): boolean {
    return this.isAtProbe && savedFrames(this.process, 1).at(0)?.site.layout.module.program.listing === undefined;
  }

  /** The node's own machinery does, until the user has stopped it. */
  get passesBreakpoints(): boolean {
    return !this.hasStopped && this.engine.isMachinery(this.process);
  }

  stopAt(place: Place): void {
    this.setStopLevel(STOP_ANYWHERE);
    this.hasStopped = true;
    this.loans = undefined;
    if (place.cause?.kind === 'exception') this.stoppedFor = place.cause.exception;
    if (this.engine.tracesStopped.value) this.isTraced = true;
    this.engine.breakpoints.setGoal(this, undefined);
    this.process.park(true);
    this.setStatus('break', place);
  }

  resume(stopLevel: number): void {
    this.setStopLevel(stopLevel);
    this.returns = [];
    this.setStatus('running');
    this.process.park(false);
  }

  setExcursion(excursion: Excursion | undefined): void {
    this.willChange();
    this.excursion = excursion;
    this.engine.noteExcursion(this);
  }

  setLoans(loans: readonly Loan[]): void {
    this.willChange();
    this.loans = loans;
  }

  calleeFor(target: Callable): Callable {
    return (
      (this.isEvaluating ? undefined : this.engine.standIns.callee(this.process.node, target, this.loans ?? [])) ??
      target
    );
  }

  /** Without a cause, it takes back one that has led to no debugged code. */
  setReceived(cause: Cause | undefined): void {
    const { stopLevel } = this.received ?? this;
    if (cause === undefined && this.received === undefined) return;
    this.setStopLevel(cause ? STOP_ANYWHERE : stopLevel);
    this.received = cause && { cause, stopLevel };
  }

  giveLeaveToSend(): void {
    this.willChange();
    this.hasLeaveToSend = true;
  }

  /** Whether this is the send that it has just been stopped before. */
  takeLeaveToSend(): boolean {
    if (!this.hasLeaveToSend) return false;
    this.willChange();
    this.hasLeaveToSend = false;
    return true;
  }

  /** `module` is 0 for a local call. The first stays, since that is the call that Finish has finished. */
  noteReturn(module: Term, callee: Term, value: Term): void {
    if (this.isEvaluating) return;
    this.willChange();
    const kept = this.returns.length < MOST_RETURNS ? this.returns : this.returns.toSpliced(1, 1);
    this.returns = [...kept, { module: module instanceof Atom ? module : undefined, callee, value }];
  }

  setStatus(status: Status, place?: Place): void {
    this.willChange();
    this.engine.countStatus(this.status, status);
    this.status = status;
    this.isIdle = status === 'idle';
    this.place = place;
    this.engine.emit({ kind: 'status', pid: this.pid, status });
  }

  setStopLevel(level: number): void {
    this.willChange();
    this.stopLevel = level;
    this.received = undefined;
  }

  setStackSetting(setting: StackSetting): void {
    this.willChange();
    this.stackSetting = setting;
    this.keepsTailFrames = setting === 'all';
  }

  setTraced(isTraced: boolean): void {
    this.willChange();
    this.isTraced = isTraced;
  }

  /** Compiled code in between takes a level of its own. */
  beforeCall(entersDebugged: boolean, level: number): void {
    if (entersDebugged) this.expect(level + 1, 0);
    else this.expect(level + 2, level + 2);
    this.callerLevel = level;
  }

  beforeBifCall(level: number): void {
    this.willChange();
    this.callerLevel = level;
  }

  noteProbe(probe: number, count: number): void {
    this.willChange();
    this.probeCount += count;
    this.lastProbe = probe;
  }

  beforeTailCall(entersDebugged: boolean, level: number, base: number): void {
    const calleeLevel = this.stackSetting === 'false' ? level + 1 : level;
    if (entersDebugged) this.expect(calleeLevel, base);
    else if (base === 0) this.expect(calleeLevel + 1, calleeLevel + 1);
    else this.leave(base);
    this.callerLevel = level;
  }

  returnToCompiled(base: number, value: Term, { module, name }: FrameLayout): void {
    if (base - 1 <= this.stopLevel) this.noteReturn(module.name, name, value);
    if (this.isTraced) this.trace([atom('return'), base - 1, value]);
    this.leave(base);
  }

  /** The debugged frames from `base` inwards are gone. */
  leave(base: number): void {
    this.expect(base, base);
    if (base !== OUTERMOST_LEVEL) return;
    // After Finish in the outermost function, OTP's Debugger would pass every breakpoint from then on.
    if (this.stopLevel < OUTERMOST_LEVEL) this.stopLevel = RUN_FREELY;
    this.setStatus('idle');
  }

  dropStack(): void {
    this.leave(OUTERMOST_LEVEL);
  }

  startWaiting({ layout, at }: DebugSite, level: number, hasTimeout: Atom): void {
    // A bad timeout comes this way too, as an exception.
    if (this.status !== 'running' || this.isEvaluating || this.process.status !== ProcessStatus.Waiting) return;
    this.setStatus('waiting', { module: layout.module.name, line: at.line, level, hasTimeout: hasTimeout === TRUE });
  }

  stopWaiting(): void {
    if (this.status === 'waiting') this.setStatus('running');
  }

  forgetException(): void {
    this.willChange();
    this.lastFrames = undefined;
  }

  trace(details: readonly Term[]): void {
    this.engine.emit({ kind: 'trace', pid: this.pid, details });
  }

  expect(level: number, base: number): void {
    this.willChange();
    this.nextLevel = level;
    this.nextBase = base;
  }
}

export const debuggedOf = (process: Process): DebuggedProcess | undefined =>
  process.debugState as DebuggedProcess | undefined;
