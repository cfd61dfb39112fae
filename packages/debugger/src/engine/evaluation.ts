import { atom, ERROR, type Term } from '@beamscope/term';
import type { Result } from '@beamscope/vm';
import { Snippet, type SnippetResult } from '../compile/snippets.ts';
import type { EvaluationOutcome } from '../events.ts';
import { MalformedForm } from '../syntax/forms.ts';
import type { Body } from '../syntax/tree.ts';
import type { DebuggedProcess } from './debugged-process.ts';
import { type Ending, type Errand, startExcursion } from './excursion.ts';
import { type Binding, bindingsOf, levelOf, rebind, type SavedFrame, savedFrames } from './frames.ts';
import { stop } from './stopping.ts';

interface EvaluationErrand extends Errand {
  /** The variables to write back, which only an evaluation in the innermost frame does. */
  readonly results: readonly string[];
}

const answer = (debugged: DebuggedProcess, outcome: EvaluationOutcome): void =>
  debugged.engine.emit({ kind: 'evaluated', pid: debugged.pid, outcome });

/** Runs expressions as the stopped process, in the scope of a frame. The outcome is an event. */
export function evaluate(debugged: DebuggedProcess, frame: SavedFrame | undefined, expressions: Term): void {
  if (frame === undefined) return answer(debugged, { kind: 'refused', message: 'the process has no such frame' });
  try {
    start(debugged, frame, frame.site.layout.module.lowerTyped(expressions));
  } catch (error) {
    if (!(error instanceof MalformedForm)) throw error;
    answer(debugged, { kind: 'refused', message: error.message });
  }
}

function start(debugged: DebuggedProcess, frame: SavedFrame, body: Body): void {
  const bindings = new Map(bindingsOf(frame));
  // Looking a variable up needs no process, so it works in any status.
  if (body.length === 1 && body[0].kind === 'variable' && debugged.status !== 'break')
    return answer(debugged, lookUp(bindings, body[0].name));
  if (debugged.status !== 'break' || debugged.place === undefined) {
    return answer(debugged, {
      kind: 'refused',
      message: 'only variables can be looked up while the process is not stopped',
    });
  }
  const snippet = new Snippet(frame.site.layout.module, body, [...bindings.keys()]);
  const errand: EvaluationErrand = { results: levelOf(frame) === debugged.place.level ? snippet.results : [], finish };
  startExcursion(debugged, debugged.place.level, errand, snippet, [...bindings.values()]);
  debugged.setStatus('running');
  debugged.process.park(false);
}

function lookUp(bindings: ReadonlyMap<string, Term>, name: string): EvaluationOutcome {
  const value = bindings.get(name);
  return value === undefined
    ? { kind: 'raised', exceptionClass: ERROR, reason: [atom('unbound'), atom(name)] }
    : { kind: 'value', value };
}

function finish(debugged: DebuggedProcess, { results }: EvaluationErrand, ending: Ending): Result {
  let outcome: EvaluationOutcome = { kind: 'cancelled' };
  if (ending !== 'cancelled' && 'exception' in ending) {
    outcome = { kind: 'raised', exceptionClass: ending.exception.exceptionClass, reason: ending.exception.reason };
  } else if (ending !== 'cancelled') {
    const [value, ...values] = ending.value as SnippetResult;
    rebind(
      debugged.process,
      results.flatMap((name, index): Binding[] => (values[index] === undefined ? [] : [[name, values[index]]])),
    );
    outcome = { kind: 'value', value };
  }
  const marker = stop(debugged, savedFrames(debugged.process, 1)[0]);
  answer(debugged, outcome);
  return marker;
}
