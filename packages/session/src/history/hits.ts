// What a breakpoint of the present would have done in the past. The node is frozen at a probe of its line.
import { appliesTo, type Breakpoint, type Condition, type EvaluationOutcome, lineInItsFile } from '@beamscope/debugger';
import { atom, listOf, NIL, type Pid, type Term, TRUE } from '@beamscope/term';
import type { Run } from '../run/run.ts';
import { evaluateAside } from './aside.ts';
import type { Wanted } from './search.ts';

export const frozenPid = (run: Run): Pid => run.cluster.running?.pid as Pid;

/** Hit counts and trigger actions play no part, since they depend on when a breakpoint was set. */
export function atBreakpoint(run: Run, breakpoints: readonly Breakpoint[]): Wanted {
  const lines = new Set(breakpoints.map(({ line }) => lineInItsFile(line)));
  let here: Breakpoint | undefined;
  return {
    mayBe(_probe, { at, layout }, _level, { process, passesBreakpoints }) {
      if (!lines.has(at.line) || passesBreakpoints) return false;
      here = breakpoints.find(
        ({ module, line }) => module === layout.module.name.name && line === layout.module.breakLineOf(at),
      );
      return here !== undefined && appliesTo(here, process);
    },
    is: () => here !== undefined && holds(run, here),
  };
}

export const atStoppingBreakpoint = (run: Run, breakpoints: readonly Breakpoint[]): Wanted =>
  atBreakpoint(
    run,
    breakpoints.filter(({ active, log }) => active && log === undefined),
  );

function holds(run: Run, breakpoint: Breakpoint): boolean {
  const verdict = run.engine.inspection.conditionHolds(frozenPid(run), breakpoint);
  if (verdict !== undefined || breakpoint.condition === undefined) return verdict ?? true;
  const outcome = evaluateHere(run, expressionsOf(run, breakpoint.condition));
  return outcome.kind === 'value' && outcome.value === TRUE;
}

export function evaluateHere(run: Run, expressions: Term): EvaluationOutcome {
  const pid = frozenPid(run);
  return evaluateAside(run, pid, run.engine.frames(pid, 1)[0].level, expressions);
}

const form = (tag: string, ...parts: Term[]): Term => [atom(tag), 1, ...parts];

function expressionsOf(run: Run, condition: Condition): Term {
  // In a block, `X = 1` is a match and does not give X a new value.
  if (condition.kind === 'expression') return listOf([form('block', condition.expressions)]);
  const [{ bindings }] = run.engine.frames(frozenPid(run), 1);
  const pairs = bindings.map(([name]) => form('tuple', listOf([form('atom', atom(name)), form('var', atom(name))])));
  const list = pairs.reduceRight((tail, pair) => form('cons', pair, tail), form('nil'));
  const callee = form('remote', form('atom', atom(condition.module)), form('atom', atom(condition.name)));
  return listOf([form('call', callee, listOf([list], NIL))]);
}
