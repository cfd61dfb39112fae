// The page's rules for breakpoints, which are stricter than those of `int`: none fails silently.
import { type Breakpoint, type Condition, splitLogMessage } from '@beamscope/debugger';
import { atom, MAX_ATOM_LENGTH, type Term } from '@beamscope/term';
import type { BreakpointApi, BreakpointField, BreakpointOutcome, BreakpointRequest, Place, Problem } from '../api.ts';
import { parseIn } from '../elixir/parse.ts';
import { debugModule } from '../files/debugging.ts';
import type { Command } from '../link/format.ts';
import type { PrivateNode } from '../private-node.ts';
import { nodeNotRunning, unparsable } from '../problems.ts';
import type { Driver } from '../run/driver.ts';
import { breakpointOf } from '../run/perform-debugging.ts';
import type { Run } from '../run/run.ts';
import { type Parsed, textsOf } from '../run/typed-texts.ts';
import * as problems from './problems.ts';

type Refused = Extract<BreakpointOutcome, { kind: 'refused' }>;

const refused = (field: BreakpointField, problem: Problem): Refused => ({ kind: 'refused', field, problem });

export async function setBreakpoint(
  asked: BreakpointRequest,
  driver: Driver,
  privateNode: PrivateNode,
): Promise<BreakpointOutcome> {
  const prepared = await prepareBreakpoint(asked, driver.run, privateNode);
  if ('problem' in prepared) return prepared;
  const refusal = await driver.give(() => prepared);
  return refusal ? refused('module', nodeNotRunning) : { kind: 'set', line: prepared.command.line };
}

export async function prepareBreakpoint(
  asked: BreakpointRequest,
  run: Run,
  privateNode: PrivateNode,
): Promise<{ command: Command & { kind: 'setBreakpoint' }; parsed: Parsed } | Refused> {
  const { module, active, action, hitRule } = asked;
  const line = reachableLine(run, asked);
  if (typeof line !== 'number') return line;
  if (hitRule && !isOrdinal(hitRule.count)) return refused('hitRule', problems.badHitCount);
  const process = asked.process?.trim();
  const only = process === undefined ? asked.only : choiceOf(run, process, asked);
  if (process && only === undefined) return refused('process', problems.noSuchProcess(process));
  const log = asked.log?.trim() || undefined;
  if (log && splitLogMessage(log) === undefined) return refused('log', problems.unclosedBrace);

  const condition = asked.condition.trim();
  const command = { kind: 'setBreakpoint', module, line, active, action, condition, log, hitRule, only } as const;
  const parsed = new Map<string, Term>();
  for (const text of textsOf(command)) {
    const answer = await parseIn({ run, privateNode }, module, text, text === condition);
    if (answer.kind === 'ok') parsed.set(text, answer.value);
    else if (text === condition) return refused('condition', unparsable('condition', text, answer.message));
    else return refused('log', unparsable('expression', `{${text}}`, answer.message));
  }
  const unusable = active ? check(run, breakpointOf(run, command, parsed)) : undefined;
  return unusable ?? { command, parsed };
}

const isOrdinal = (count: number): boolean => Number.isSafeInteger(count) && count >= 1;

/** The first line from this one on where a process can stop. For a module that is not known yet, it is this one. */
export function reachableLine(run: Run, place: Place): number | Refused {
  const { module } = place;
  if (module === '' || module.length > MAX_ATOM_LENGTH) return refused('module', problems.badModuleName);
  if (!isOrdinal(place.line)) return refused('line', problems.badLine);
  const version = run.engine.module(atom(module)) ?? run.engine.inspection.standIn(atom(module));
  const from = version?.program.listing?.startOfSourceLine(place.line) ?? place.line;
  const lines = version?.executableLinesAround(from);
  const line = lines === undefined ? place.line : lines.find((line) => line >= from);
  if (line === undefined && version?.program.listing) return refused('line', problems.noInstructionFrom(place));
  return line ?? refused('line', problems.noLineFrom(place, lines?.at(-1)));
}

function choiceOf(run: Run, text: string, { only }: BreakpointRequest): BreakpointRequest['only'] {
  if (text === '') return undefined;
  if (!text.startsWith('<')) return { kind: 'name', name: text.replace(/^'(.*)'$/, '$1') };
  const lineage = run.targetOf(text)?.process;
  // A breakpoint whose process has exited can still be switched off.
  return lineage === undefined ? only : { kind: 'lineage', name: lineage };
}

function check(run: Run, breakpoint: Breakpoint): Refused | undefined {
  const { module, line, condition, log } = breakpoint;
  const problem = condition && checkCondition(run, breakpoint, condition);
  if (problem) return refused('condition', problem);
  const cause = log && run.engine.checkCondition(module, line, log.expressions);
  return cause === undefined ? undefined : refused('log', problems.unusableMessage(breakpoint, cause));
}

export async function setCatchpoint(
  asked: Parameters<BreakpointApi['setCatchpoint']>[0],
  driver: Driver,
  privateNode: PrivateNode,
): Promise<Problem | undefined> {
  const { catchpoints } = driver.run.engine;
  const { active, event, exceptionClass } = asked;
  const known = driver.travel.present?.setup.debugging?.catchpoints ?? catchpoints.all();
  const id = asked.id ?? (known.at(-1)?.id ?? 0) + 1;
  const command = { kind: 'setCatchpoint', id, active, event, exceptionClass, pattern: asked.pattern.trim() } as const;
  const parsed = new Map<string, Term>();
  for (const text of textsOf(command)) {
    const answer = await privateNode.parse(text);
    // The parser has seen the pattern inside a clause, so its positions would mislead.
    const cause =
      answer.kind === 'ok'
        ? catchpoints.check({ text, expressions: answer.value })
        : answer.message.replace(/ \(line \d+\)$/, '').replace("before: '->'", 'at its end');
    if (cause !== undefined && (active || answer.kind !== 'ok'))
      return problems.unusablePattern(command.pattern, cause);
    if (answer.kind === 'ok') parsed.set(text, answer.value);
  }
  return (await driver.give(() => ({ command, parsed }))) && nodeNotRunning;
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
    if (!modules.includes(module)) continue;
    if (run.files.module(module)?.whyNotDebugged) await debugModule(module, driver, privateNode);
    const reachable = run.engine.module(atom(module)) && reachableLine(run, setting);
    if (typeof reachable !== 'number') continue;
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
