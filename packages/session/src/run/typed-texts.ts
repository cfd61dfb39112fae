// What the user typed into a breakpoint, between its text and what the engine takes.
import {
  type Breakpoint,
  type Catchpoint,
  type Condition,
  type LogMessage,
  listIn,
  logMessageOf,
  nameIn,
  splitLogMessage,
  tagOf,
  tupleIn,
} from '@beamscope/debugger';
import { atom, formatAtom, type Term } from '@beamscope/term';
import type { BreakpointSetting, CatchpointSetting } from '../api.ts';
import type { Command } from '../link/format.ts';

/** What the parser made of each of a command's `textsOf`. */
export type Parsed = ReadonlyMap<string, Term>;

/** The parser takes only expressions, so a pattern and its guard become a clause. */
const clauseText = (pattern: string): string => `case 0 of\n${pattern}\n-> 0 end`;

export function textsOf(command: Command): string[] {
  if (command.kind === 'setCatchpoint') return command.pattern === '' ? [] : [clauseText(command.pattern)];
  if (command.kind === 'send') return [command.text];
  if (command.kind !== 'setBreakpoint') return [];
  const sources = splitLogMessage(command.log ?? '')?.sources ?? [];
  return command.condition === '' ? sources : [command.condition, ...sources];
}

/** `Module:Function` alone names a function, as in OTP's Debugger; it is no valid expression. */
export function conditionOf(text: string, expressions: Term): Condition {
  const [first, ...rest] = listIn(expressions);
  const parts = rest.length === 0 && tagOf(first) === 'remote' ? tupleIn(first).slice(2) : [];
  if (parts.length === 0 || parts.some((part) => tagOf(part) !== 'atom'))
    return { kind: 'expression', text, expressions };
  const [module, name] = parts.map((part) => nameIn(tupleIn(part)[2]));
  return { kind: 'function', module, name };
}

export function logOf(text: string, parsed: Parsed): LogMessage {
  const { words, sources } = splitLogMessage(text) ?? { words: [text], sources: [] };
  const expressions = sources.map((source) => parsed.get(source) as Term);
  return logMessageOf(text, words, expressions);
}

export function catchpointOf(
  { id, active, event, exceptionClass, pattern }: CatchpointSetting,
  parsed: Parsed,
): Catchpoint {
  const expressions = parsed.get(clauseText(pattern));
  return {
    id,
    active,
    event,
    exceptionClass,
    pattern: expressions === undefined ? undefined : { text: pattern, expressions },
  };
}

export function settingOf({
  module,
  line,
  active,
  action,
  condition,
  log,
  hitRule,
  only,
}: Breakpoint): BreakpointSetting {
  const text =
    condition?.kind === 'function'
      ? `${formatAtom(atom(condition.module))}:${formatAtom(atom(condition.name))}`
      : condition?.text;
  return {
    module,
    line,
    active,
    action,
    condition: text ?? '',
    ...(log && { log: log.text }),
    ...(hitRule && { hitRule }),
    ...(only && { only: { kind: only.kind, name: only.name } }),
  };
}

export const catchpointSettingOf = (catchpoint: Catchpoint): CatchpointSetting => ({
  ...catchpoint,
  pattern: catchpoint.pattern?.text ?? '',
});
