import { atom, formatTerm, listOf, type Term, TRUE } from '@beamscope/term';
import type { Result, Unwinding } from '@beamscope/vm';
import { machine, NativeSite, Reason, switchOut, unwind, withFlatStack } from '@beamscope/vm/extension';
import type { SnippetResult } from '../compile/snippets.ts';
import { boundValuesOf, codeOf, conditionHolds, logValuesOf } from './breakpoint-code.ts';
import { appliesTo, type Breakpoint, isDue, type LogMessage, type Typed } from './breakpoint-parts.ts';
import { type Cause, type DebuggedProcess, debuggedOf, RUN_FREELY } from './debugged-process.ts';
import { type Ending, type Errand, startExcursion } from './excursion.ts';
import { bindingsOf, levelOf, type SavedFrame, savedFrames } from './frames.ts';
import { post } from './lookout.ts';

/** What a frame at a probe is resumed with: to evaluate the expression there, or to pass over it. */
export const PROCEED = 0;
export const SKIP = atom('skip');

const LONGEST_FAILURE = 200;
/** A condition or log message gets this many reductions, a fraction of a second's worth. */
const PATIENCE = 10e6;

/** A probe calls this when it might stop. */
export const stopAtProbe = (): Unwinding => withFlatStack(decide);

const THAWED = new NativeSite(0, () => decide());

const topFrame = ({ process }: DebuggedProcess): SavedFrame => savedFrames(process, 1)[0];

/** The one place that decides whether the running process stops at the probe on top of its stack. */
function decide(): Result {
  const { process } = machine;
  if (post.isFreezing) {
    process.stack.push(THAWED);
    return unwind(Reason.Freeze);
  }
  const debugged = debuggedOf(process) as DebuggedProcess;
  if (debugged.isEvaluating) return PROCEED;
  const frame = topFrame(debugged);
  const { filter, layout, at } = frame.site;
  const breakpoint = filter && debugged.engine.breakpoints.find(layout.module.name.name, layout.module.breakLineOf(at));
  // As in OTP, a process that is stepping passes breakpoints by. It still logs.
  const counts = breakpoint?.active && (debugged.stopLevel === RUN_FREELY || breakpoint.log !== undefined);
  if (!counts || !appliesTo(breakpoint, process) || debugged.passesBreakpoints) return goOn(debugged, frame);
  const holds = conditionHolds(breakpoint, frame);
  if (holds === undefined) return runCondition(debugged, breakpoint, frame);
  return holds ? hit(debugged, breakpoint, frame) : goOn(debugged, frame);
}

/** No breakpoint stops it here, but its last order may. */
function goOn(debugged: DebuggedProcess, frame: SavedFrame): Result {
  const hasArrived = levelOf(frame) <= debugged.stopLevel || debugged.engine.breakpoints.isGoal(debugged, frame.site);
  return hasArrived ? stop(debugged, debugged.received?.cause) : PROCEED;
}

export interface BreakpointErrand extends Errand {
  readonly breakpoint: Breakpoint;
}

function runCondition(debugged: DebuggedProcess, breakpoint: Breakpoint, frame: SavedFrame): Result {
  const { condition } = breakpoint;
  const errand = { breakpoint, finish: finishCondition, patience: PATIENCE };
  if (condition?.kind !== 'function') return runTyped(debugged, condition as Typed, errand, frame);
  const bindings = listOf(bindingsOf(frame).map(([name, value]) => [atom(name), value]));
  const test = debugged.process.node.code.exportOf(atom(condition.module), atom(condition.name), 1);
  startExcursion(debugged, levelOf(frame), errand, test, [bindings]);
  return PROCEED;
}

function runTyped(debugged: DebuggedProcess, typed: Typed, errand: BreakpointErrand, frame: SavedFrame): Result {
  const code = codeOf(typed, frame.site);
  if ('problem' in code) {
    debugged.engine.breakpoints.noteFailure(errand.breakpoint, code.problem);
    return goOn(debugged, frame);
  }
  startExcursion(debugged, levelOf(frame), errand, code.snippet, boundValuesOf(frame));
  return PROCEED;
}

function finishCondition(debugged: DebuggedProcess, { breakpoint }: BreakpointErrand, ending: Ending): Result {
  if (ending.kind !== 'value') return fail(debugged, breakpoint, ending);
  const verdict = breakpoint.condition?.kind === 'function' ? ending.value : (ending.value as SnippetResult)[0];
  // It may have changed while its condition ran.
  const present = debugged.engine.breakpoints.find(breakpoint.module, breakpoint.line) ?? breakpoint;
  return verdict === TRUE ? hit(debugged, present, topFrame(debugged)) : goOn(debugged, topFrame(debugged));
}

/** One that never ends would do so at every hit, so the process stops where the user can see why. */
function fail(debugged: DebuggedProcess, breakpoint: Breakpoint, ending: Exclude<Ending, { kind: 'value' }>): Result {
  const { breakpoints } = debugged.engine;
  if (ending.kind === 'cancelled') {
    if (ending.why !== undefined) breakpoints.noteFailure(breakpoint, ending.why);
    return stop(debugged, { kind: 'unfinished', why: ending.why });
  }
  const { exceptionClass, reason } = ending.exception;
  const text = formatTerm(reason, { strings: true, maxLength: LONGEST_FAILURE });
  breakpoints.noteFailure(breakpoint, `${exceptionClass.name}: ${text}`);
  return goOn(debugged, topFrame(debugged));
}

function hit(debugged: DebuggedProcess, breakpoint: Breakpoint, frame: SavedFrame): Result {
  const { breakpoints } = debugged.engine;
  if (!isDue(breakpoint, breakpoints.countHit(breakpoint))) return goOn(debugged, frame);
  const { module, line, action, log } = breakpoint;
  if (action === 'delete') breakpoints.delete(module, line);
  else if (action === 'disable' && breakpoints.all().includes(breakpoint))
    breakpoints.set({ ...breakpoint, active: false });
  if (log === undefined) return stop(debugged);
  const values = logValuesOf(log, frame);
  if (values !== undefined) return writeLog(debugged, breakpoint, values);
  return runTyped(debugged, log, { breakpoint, finish: finishLog, patience: PATIENCE }, frame);
}

const finishLog = (debugged: DebuggedProcess, { breakpoint }: BreakpointErrand, ending: Ending): Result =>
  ending.kind === 'value'
    ? writeLog(debugged, breakpoint, (ending.value as SnippetResult)[0] as Term[])
    : fail(debugged, breakpoint, ending);

function writeLog(debugged: DebuggedProcess, { module, line, log }: Breakpoint, values: readonly Term[]): Result {
  debugged.engine.emit({ kind: 'log', pid: debugged.pid, module, line, message: log as LogMessage, values });
  return goOn(debugged, topFrame(debugged));
}

/** Parks the running process, whose stack is flat, at its innermost debugged frame. */
export function stop(debugged: DebuggedProcess, cause?: Cause): Unwinding {
  const frame = topFrame(debugged);
  const { layout, at } = frame.site;
  debugged.stopAt({ module: layout.module.name, line: at.line, level: levelOf(frame), cause });
  return switchOut(PROCEED);
}
