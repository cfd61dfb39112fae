// The terms of the `int` module's interface, which editors' debug adapters rely on.
import { atom, booleanAtom, charlistOf, listOf, type Term } from '@beamscope/term';
import { THROW } from '@beamscope/vm';
import type { Breakpoint } from '../engine/breakpoints.ts';
import type { DebuggedProcess } from '../engine/debugged-process.ts';
import { type Binding, framesOf, levelOf } from '../engine/frames.ts';
import type { EvaluationOutcome } from '../events.ts';

const NULL = atom('null');
const NOTHING: Term = [];

export const tagged = (tag: string, ...rest: Term[]): Term => [atom(tag), ...rest];

export const bindingsTerm = (bindings: readonly Binding[]): Term =>
  listOf(bindings.map(([name, value]) => [atom(name), value]));

export const pointTerm = ({ module, line }: Breakpoint): Term => [atom(module), line];

export function breakTerm(breakpoint: Breakpoint): Term {
  const { active, action, condition } = breakpoint;
  const test =
    condition === undefined
      ? NULL
      : condition.kind === 'function'
        ? [atom(condition.module), atom(condition.name)]
        : tagged('expression', charlistOf(condition.text));
  return [pointTerm(breakpoint), listOf([atom(active ? 'active' : 'inactive'), atom(action), NULL, test])];
}

export function informationTerm({ status, place, exitReason }: DebuggedProcess): Term {
  return status === 'break' && place !== undefined ? [place.module, place.line] : (exitReason ?? NOTHING);
}

export function processTerm(debugged: DebuggedProcess): Term {
  const { module, name, callArguments } = debugged.initialCall;
  return [debugged.pid, [module, name, listOf(callArguments)], atom(debugged.status), informationTerm(debugged)];
}

/** What tells an attached process of the present status. */
export function statusTerm(debugged: DebuggedProcess): Term {
  const { status, place, exitReason } = debugged;
  if (exitReason !== undefined) {
    const [frame, caller] = framesOf(debugged, 2);
    if (frame === undefined) return tagged('exit_at', NULL, exitReason, 1);
    return tagged(
      'exit_at',
      [frame.site.layout.module.name, frame.site.at.line],
      exitReason,
      caller === undefined ? 1 : levelOf(caller),
    );
  }
  if (place === undefined) return atom(status);
  return tagged(
    status === 'break' ? 'break_at' : place.hasTimeout ? 'wait_after_at' : 'wait_at',
    place.module,
    place.line,
    place.level,
  );
}

export function attachedTerm(debugged: DebuggedProcess): Term {
  const [frame] = framesOf(debugged, 1);
  const place = frame === undefined ? [atom('undefined'), -1] : [frame.site.layout.module.name, frame.site.at.line];
  return tagged('attached', ...place, booleanAtom(debugged.isTraced));
}

export function outcomeTerm(outcome: EvaluationOutcome): Term {
  switch (outcome.kind) {
    case 'value':
      return outcome.value;
    case 'raised':
      return outcome.exceptionClass === THROW ? outcome.reason : tagged('EXIT', outcome.reason);
    case 'refused':
      return tagged('EXIT', charlistOf(outcome.message));
    case 'cancelled':
      return tagged('EXIT', atom('cancelled'));
  }
}
