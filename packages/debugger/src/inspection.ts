import type { Atom, Pid, Term } from '@beamscope/term';
import type { ProcessView } from './debugger.ts';
import { conditionHolds, logValuesOf } from './engine/breakpoint-code.ts';
import type { Breakpoint, LogMessage } from './engine/breakpoint-parts.ts';
import {
  frameAt,
  type LocatedFrame,
  locateFrame,
  type StackPage,
  type StackRange,
  stackPage,
} from './engine/call-stack.ts';
import type { Engine } from './engine/engine.ts';
import { asProcess, peek } from './engine/evaluation.ts';
import {
  type FailedCall,
  type FailedMatch,
  failedCallOf,
  failedMatchOf,
  failedMatchOfCall,
} from './engine/failed-match.ts';
import { describeFrame, type Frame, type SavedFrame, savedFrames } from './engine/frames.ts';
import { modulesCalledAt } from './engine/stand-ins.ts';
import type { BreakpointErrand } from './engine/stopping.ts';
import type { EvaluationOutcome } from './events.ts';
import { DebuggedModule } from './module.ts';
import type { Program } from './program.ts';

export interface ExceptionView {
  readonly exceptionClass: Atom;
  readonly reason: Term;
  readonly failedMatch: FailedMatch | undefined;
  readonly failedCall: FailedCall | undefined;
}

/** What a debugger's windows read. Nothing here changes a run, or costs more than a plain walk of a long list. */
export class Inspection {
  constructor(private readonly engine: Engine) {}

  get counts(): { readonly all: number; readonly stopped: number; readonly exited: number } {
    const { roster, stoppedCount, exitedCount } = this.engine;
    return { all: roster.size, stopped: stoppedCount, exited: exitedCount };
  }

  /** In the order in which they first ran debugged code. */
  processes(passes: (process: ProcessView) => boolean, limit?: number): ProcessView[] {
    return this.engine.roster.filter(passes, limit);
  }

  /** The processes that are in the middle of a breakpoint's condition or message. */
  busyWith({ module, line }: Breakpoint): Pid[] {
    return this.engine.onExcursion().flatMap(({ pid, excursion }) => {
      const breakpoint = (excursion?.errand as BreakpointErrand | undefined)?.breakpoint;
      return breakpoint?.module === module && breakpoint.line === line ? [pid] : [];
    });
  }

  /** For a process at a probe of the breakpoint's line. These give nothing if it would have to run the expressions. */
  conditionHolds(pid: Pid, breakpoint: Breakpoint): boolean | undefined {
    return this.withTopFrame(pid, (frame) => conditionHolds(breakpoint, frame));
  }

  logValues(pid: Pid, message: LogMessage): readonly Term[] | undefined {
    return this.withTopFrame(pid, (frame) => logValuesOf(message, frame));
  }

  stack(pid: Pid, range: StackRange): StackPage {
    const debugged = this.engine.find(pid);
    return debugged ? stackPage(debugged, range) : { rows: [], total: 0 };
  }

  /** Without a level, the innermost. */
  frame(pid: Pid, level?: number, unfolded = false): (Omit<LocatedFrame, 'frame'> & { frame: Frame }) | undefined {
    const debugged = this.engine.find(pid);
    const located = debugged && locateFrame(debugged, level, unfolded);
    return located && { ...located, frame: describeFrame(located.frame) };
  }

  /** The exception that the process is stopped at, or has died of. */
  exception(pid: Pid): ExceptionView | undefined {
    const debugged = this.engine.find(pid);
    const cause = debugged?.place?.cause;
    const raised = cause?.kind === 'exception' ? cause.exception : debugged?.ending?.raised;
    if (debugged === undefined || raised === undefined) return undefined;
    const frame = locateFrame(debugged, undefined)?.frame;
    const failedMatch = frame && asProcess(debugged, () => failedMatchOf(frame, raised));
    const { exceptionClass, reason } = raised;
    return { exceptionClass, reason, failedMatch, failedCall: failedCallOf(raised) };
  }

  /** Why the exception's failed call fits no clause of this code, which is not debugged. */
  explainFailedCall(pid: Pid, program: Program): FailedMatch | undefined {
    const [debugged, call] = [this.engine.find(pid), this.exception(pid)?.failedCall];
    if (debugged === undefined || call === undefined) return undefined;
    const module = new DebuggedModule(this.engine, debugged.process.node, program, undefined);
    return asProcess(debugged, () => failedMatchOfCall(module, call));
  }

  /** Gives nothing if the stopped process would have to run the expressions. */
  peek(pid: Pid, level: number, expressions: Term): EvaluationOutcome | undefined {
    const debugged = this.engine.find(pid);
    return debugged && peek(debugged, frameAt(debugged, level), expressions);
  }

  /** The compiled modules that the stopped process is about to call. */
  modulesAhead(pid: Pid): Atom[] {
    const debugged = this.engine.find(pid);
    const frame = debugged?.status === 'break' ? locateFrame(debugged, undefined)?.frame : undefined;
    return frame ? modulesCalledAt(frame) : [];
  }

  /** The form of a compiled module that a process has last stepped into. */
  standIn(module: Atom): DebuggedModule | undefined {
    return this.engine.standIns.find(module);
  }

  private withTopFrame<Found>(pid: Pid, look: (frame: SavedFrame) => Found): Found | undefined {
    const debugged = this.engine.find(pid);
    return debugged && asProcess(debugged, () => look(savedFrames(debugged.process, 1)[0]));
  }
}
