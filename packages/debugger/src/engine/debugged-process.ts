import type { Atom, Pid, Term } from '@beamscope/term';
import { atom, TRUE } from '@beamscope/term';
import { type Process, Status as ProcessStatus, Versioned } from '@beamscope/vm';
import type { DebugSite } from '../compile/sites.ts';
import type { Engine } from './engine.ts';
import type { SavedFrame } from './frames.ts';

/** As in OTP's Debugger. A process is `idle` while no debugged function of it is running or waiting for a call. */
export type Status = 'idle' | 'running' | 'waiting' | 'break' | 'exit';

/** Which frames are kept and shown: those of tail calls too, only the others, or none. */
export type StackSetting = 'all' | 'no_tail' | 'false';

/** Where a process has stopped or waits. */
export interface Place {
  readonly module: Atom;
  readonly line: number;
  readonly level: number;
  /** Of a `receive`: whether it has an `after`. */
  readonly hasTimeout?: boolean;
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
  /** Whether it is running a condition or an evaluation, in which it never stops. */
  isEvaluating = false;
  /** The frames of the last exception, innermost first, which outlive the process. */
  lastFrames: readonly SavedFrame[] | undefined = undefined;
  exitReason: Term | undefined = undefined;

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

  setStatus(status: Status, place?: Place): void {
    this.willChange();
    this.engine.countStopped(Number(status === 'break') - Number(this.status === 'break'));
    this.status = status;
    this.isIdle = status === 'idle';
    this.place = place;
    this.engine.emit({ kind: 'status', pid: this.pid, status });
  }

  setStopLevel(level: number): void {
    this.willChange();
    this.stopLevel = level;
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
  }

  beforeTailCall(entersDebugged: boolean, level: number, base: number): void {
    const calleeLevel = this.stackSetting === 'false' ? level + 1 : level;
    if (entersDebugged) this.expect(calleeLevel, base);
    else if (base === 0) this.expect(calleeLevel + 1, calleeLevel + 1);
    else this.leave(base);
  }

  returnToCompiled(base: number, value: Term): void {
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
