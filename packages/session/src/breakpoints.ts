// The page's rules for breakpoints, which are stricter than those of `int`: none fails silently.
import type { Condition } from '@beamscope/debugger';
import { atom } from '@beamscope/term';
import type { BreakpointOutcome, BreakpointSetting, Place, Problem } from './api.ts';
import type { PrivateNode } from './private-node.ts';
import * as problems from './problems.ts';
import type { Driver } from './run/driver.ts';
import { conditionOf } from './run/perform.ts';
import type { Run } from './run/run.ts';

const LONGEST_ATOM = 255;

export async function setBreakpoint(
  asked: BreakpointSetting,
  driver: Driver,
  privateNode: PrivateNode,
): Promise<BreakpointOutcome> {
  const { run } = driver;
  const { module, active, action } = asked;
  if (module === '' || module.length > LONGEST_ATOM)
    return { kind: 'refused', field: 'module', problem: problems.badModuleName };
  if (!Number.isSafeInteger(asked.line) || asked.line < 1)
    return { kind: 'refused', field: 'line', problem: problems.badLine };
  const whyNotDebugged = run.files.module(module)?.whyNotDebugged;
  if (whyNotDebugged) return { kind: 'refused', field: 'module', problem: whyNotDebugged };

  const lines = run.engine.module(atom(module))?.executableLines;
  const line = lines === undefined ? asked.line : lines.find((line) => line >= asked.line);
  if (line === undefined) return { kind: 'refused', field: 'line', problem: problems.noLineFrom(asked, lines?.at(-1)) };

  const condition = asked.condition.trim();
  const parsed = condition === '' ? undefined : await privateNode.parse(condition);
  if (parsed?.kind === 'error')
    return {
      kind: 'refused',
      field: 'condition',
      problem: problems.unparsable('condition', condition, parsed.message),
    };
  const problem =
    parsed && active ? checkCondition(run, { module, line }, conditionOf(condition, parsed.value)) : undefined;
  if (problem) return { kind: 'refused', field: 'condition', problem };

  const command = { kind: 'setBreakpoint', module, line, active, action, condition } as const;
  const refusal = await driver.give(() => ({ command, expressions: parsed?.value }));
  return refusal ? { kind: 'refused', field: 'module', problem: problems.nodeNotRunning } : { kind: 'set', line };
}

function checkCondition(run: Run, place: Place, condition: Condition): Problem | undefined {
  if (condition.kind === 'expression') {
    const cause = run.engine.checkCondition(place.module, place.line, condition.expressions);
    return cause === undefined ? undefined : problems.unusableCondition(place, cause);
  }
  const exports = run.files.module(condition.module)?.beam.exports;
  const isMissing = exports?.every(({ name, arity }) => name.name !== condition.name || arity !== 1);
  return isMissing ? problems.conditionNotExported(condition.module, condition.name) : undefined;
}

/** Moves the breakpoints of modules that have just been opened to lines that can be reached. */
export async function placePending(
  modules: readonly string[],
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem[]> {
  const { run } = driver;
  const found: Problem[] = [];
  for (const setting of run.setup().breakpoints) {
    const { module, line } = setting;
    const lines = modules.includes(module) ? run.engine.module(atom(module))?.executableLines : undefined;
    const reachable = lines?.find((candidate) => candidate >= line);
    if (reachable === undefined) continue;
    const condition = run.engine.breakpoints.find(module, line)?.condition;
    const problem = condition && checkCondition(run, { module, line: reachable }, condition);
    if (problem) found.push(problem);
    else if (reachable !== line && run.engine.breakpoints.find(module, reachable) === undefined) {
      const outcome = await setBreakpoint(setting, driver, privateNode);
      if (outcome.kind === 'set') await driver.give(() => ({ command: { kind: 'deleteBreakpoint', module, line } }));
    }
  }
  return found;
}
