import { atom, formatTerm, listOf, type Term, TRUE } from '@beamscope/term';
import { isUnwinding, type Result, type Unwinding } from '@beamscope/vm';
import { machine, switchOut, withFlatStack } from '@beamscope/vm/extension';
import type { SnippetResult } from '../compile/snippets.ts';
import type { Breakpoint } from './breakpoints.ts';
import { type DebuggedProcess, debuggedOf, RUN_FREELY, STOP_ANYWHERE } from './debugged-process.ts';
import { type Ending, type Errand, startExcursion } from './excursion.ts';
import { bindingsOf, levelOf, type SavedFrame, savedFrames, variableIn } from './frames.ts';
import { post } from './lookout.ts';

/** What a frame at a probe is resumed with: to evaluate the expression there, or to pass over it. */
const PROCEED = 0;
export const SKIP = atom('skip');

/** Filters call nothing that needs the stack's room. */
const NO_ROOM = 0;
const LONGEST_FAILURE = 200;

/** A probe calls this when it might stop. */
export const stopAtProbe = (): Unwinding => withFlatStack(decide);

/** The one place that decides whether the running process stops at the probe on top of its stack. */
function decide(): Result {
  const { process } = machine;
  const debugged = debuggedOf(process) as DebuggedProcess;
  if (debugged.isEvaluating) return PROCEED;
  const [frame] = savedFrames(process, 1);
  if (post.stopsAt(debugged, frame) || levelOf(frame) <= debugged.stopLevel) return stop(debugged, frame);

  const { filter, bound, layout, at } = frame.site;
  const breakpoint = debugged.engine.breakpoints.find(layout.module.name.name, at.line);
  if (debugged.stopLevel !== RUN_FREELY || filter === undefined || breakpoint === undefined) return PROCEED;
  const values = bound.map((name) => variableIn(frame, name));
  const verdict = filter(NO_ROOM, ...(values as Term[]));
  if (isUnwinding(verdict)) return runCondition(debugged, breakpoint, frame, values);
  return verdict === TRUE ? hit(debugged, breakpoint) : PROCEED;
}

interface ConditionErrand extends Errand {
  readonly breakpoint: Breakpoint;
}

function runCondition(
  debugged: DebuggedProcess,
  breakpoint: Breakpoint,
  frame: SavedFrame,
  values: readonly (Term | undefined)[],
): Result {
  const { condition } = breakpoint;
  const { breakpoints, node } = debugged.engine;
  const errand: ConditionErrand = { breakpoint, finish: finishCondition };
  if (condition?.kind === 'function') {
    const bindings = listOf(bindingsOf(frame).map(([name, value]) => [atom(name), value]));
    startExcursion(
      debugged,
      levelOf(frame),
      errand,
      node.code.exportOf(atom(condition.module), atom(condition.name), 1),
      [bindings],
    );
  } else if (condition !== undefined) {
    const compiled = breakpoints.compile(condition, frame.site);
    if ('problem' in compiled) breakpoints.noteFailure(breakpoint, compiled.problem);
    else startExcursion(debugged, levelOf(frame), errand, compiled.snippet, values);
  }
  return PROCEED;
}

function finishCondition(debugged: DebuggedProcess, { breakpoint }: ConditionErrand, ending: Ending): Result {
  if (ending === 'cancelled') return stop(debugged, savedFrames(debugged.process, 1)[0]);
  if ('exception' in ending) {
    const { exceptionClass, reason } = ending.exception;
    debugged.engine.breakpoints.noteFailure(
      breakpoint,
      `${exceptionClass.name}: ${formatTerm(reason, { strings: true, maxLength: LONGEST_FAILURE })}`,
    );
    return PROCEED;
  }
  const verdict = breakpoint.condition?.kind === 'function' ? ending.value : (ending.value as SnippetResult)[0];
  return verdict === TRUE ? hit(debugged, breakpoint) : PROCEED;
}

function hit(debugged: DebuggedProcess, { module, line }: Breakpoint): Result {
  const { breakpoints } = debugged.engine;
  // It may have changed while its condition ran.
  const breakpoint = breakpoints.find(module, line);
  if (breakpoint?.action === 'disable') breakpoints.set({ ...breakpoint, active: false });
  else if (breakpoint?.action === 'delete') breakpoints.delete(module, line);
  return stop(debugged, savedFrames(debugged.process, 1)[0]);
}

/** Parks the running process, whose top frame is at a probe. */
export function stop(debugged: DebuggedProcess, frame: SavedFrame): Unwinding {
  const { layout, at } = frame.site;
  debugged.setStopLevel(STOP_ANYWHERE);
  debugged.process.park(true);
  debugged.setStatus('break', { module: layout.module.name, line: at.line, level: levelOf(frame) });
  return switchOut(PROCEED);
}
