import { atom, ERROR, type Term } from '@beamscope/term';
import type { Result } from '@beamscope/vm';
import { machine, switchOut } from '@beamscope/vm/extension';
import { guardValueOf } from '../compile/pure.ts';
import { Snippet, type SnippetResult } from '../compile/snippets.ts';
import { variablesByName } from '../elixir/names.ts';
import type { EvaluationOutcome } from '../events.ts';
import { MalformedForm } from '../syntax/forms.ts';
import { type Body, isGuardExpression } from '../syntax/tree.ts';
import type { DebuggedProcess, Place } from './debugged-process.ts';
import { type Ending, type Errand, startExcursion } from './excursion.ts';
import { type Binding, bindingsOf, levelOf, rebind, type SavedFrame } from './frames.ts';
import { PROCEED } from './stopping.ts';

interface EvaluationErrand extends Errand {
  /** The stop to come back to. */
  readonly place: Place;
  /** The frame whose variables it sees, and writes back. */
  readonly level: number;
  readonly results: readonly string[];
}

const NOT_STOPPED: EvaluationOutcome = {
  kind: 'refused',
  message: 'only what a guard can work out has a value while the process is not stopped',
};

const answer = (debugged: DebuggedProcess, outcome: EvaluationOutcome): void =>
  debugged.engine.emit({ kind: 'evaluated', pid: debugged.pid, outcome });

/** Runs expressions as the stopped process, in the scope of a frame. The outcome is an event. */
export function evaluate(debugged: DebuggedProcess, frame: SavedFrame | undefined, expressions: Term): void {
  const outcome = withBody(frame, expressions, (found, body) =>
    debugged.status === 'break' ? start(debugged, found, body) : (lookUp(debugged, found, body) ?? NOT_STOPPED),
  );
  if (outcome) answer(debugged, outcome);
}

/** The outcome of what a guard could work out, which needs no process and changes nothing. Else it gives nothing. */
export function peek(
  debugged: DebuggedProcess,
  frame: SavedFrame | undefined,
  expressions: Term,
): EvaluationOutcome | undefined {
  const otherwise = debugged.status === 'break' ? undefined : NOT_STOPPED;
  return withBody(frame, expressions, (found, body) => lookUp(debugged, found, body) ?? otherwise);
}

function withBody(
  frame: SavedFrame | undefined,
  expressions: Term,
  use: (frame: SavedFrame, body: Body) => EvaluationOutcome | undefined,
): EvaluationOutcome | undefined {
  if (frame === undefined) return { kind: 'refused', message: 'the process has no such frame' };
  try {
    return use(frame, frame.site.layout.module.lowerTyped(expressions));
  } catch (error) {
    if (error instanceof MalformedForm) return { kind: 'refused', message: error.message };
    throw error;
  }
}

function lookUp(debugged: DebuggedProcess, frame: SavedFrame, body: Body): EvaluationOutcome | undefined {
  const [expression] = body;
  if (body.length !== 1 || !isGuardExpression(expression)) return undefined;
  const variables = new Map(bindingsOf(frame));
  if (
    expression.kind === 'variable' &&
    !variables.has(expression.name) &&
    !variablesByName([...variables.keys()]).has(expression.name) &&
    debugged.status !== 'break'
  )
    return { kind: 'raised', exceptionClass: ERROR, reason: [atom('unbound'), atom(expression.name)] };
  const value = asProcess(debugged, () => guardValueOf(frame.site.layout.module, expression, variables));
  return value === undefined ? undefined : { kind: 'value', value };
}

/** So that `self()` in a guard is that process, whichever one ran last or is running. */
export function asProcess<Value>({ process }: DebuggedProcess, work: () => Value): Value {
  const { process: running, budget } = machine;
  machine.process = process;
  try {
    return work();
  } finally {
    machine.process = running;
    machine.budget = budget;
  }
}

function start(debugged: DebuggedProcess, frame: SavedFrame, body: Body): undefined {
  const bindings = new Map(bindingsOf(frame));
  const place = debugged.place as Place;
  const snippet = new Snippet(frame.site.layout.module, body, [...bindings.keys()]);
  const errand: EvaluationErrand = { place, level: levelOf(frame), results: snippet.results, finish };
  startExcursion(debugged, place.level, errand, snippet, [...bindings.values()]);
  debugged.setStatus('running');
  debugged.process.park(false);
}

function finish(debugged: DebuggedProcess, { place, level, results }: EvaluationErrand, ending: Ending): Result {
  let outcome: EvaluationOutcome;
  if (ending.kind === 'value') {
    const [value, ...values] = ending.value as SnippetResult;
    const bindings = results.flatMap((name, at): Binding[] => (values[at] === undefined ? [] : [[name, values[at]]]));
    rebind(debugged.process, level, bindings);
    outcome = { kind: 'value', value };
  } else if (ending.kind === 'raised') {
    outcome = { kind: 'raised', exceptionClass: ending.exception.exceptionClass, reason: ending.exception.reason };
  } else {
    outcome = ending.why ? { kind: 'refused', message: `given up, because ${ending.why}` } : { kind: 'cancelled' };
  }
  debugged.stopAt(place);
  answer(debugged, outcome);
  return switchOut(PROCEED);
}
