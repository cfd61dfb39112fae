// What a breakpoint says, apart from what it then does. Nothing here changes a run.
import { atom, listOf, type Pid, type Term } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import { listIn } from '../syntax/forms.ts';

/** Text from the user, with what `erl_parse:parse_exprs/1` made of it. */
export interface Typed {
  readonly text: string;
  readonly expressions: Term;
}

export type Condition =
  /** Called with the bindings, as in OTP's Debugger. */
  | { readonly kind: 'function'; readonly module: string; readonly name: string }
  | ({ readonly kind: 'expression' } & Typed);

/** Such as `total is {Sum}`. Its one expression is the tuple of all that stands in braces. */
export interface LogMessage extends Typed {
  /** The text before each value, and that after the last. */
  readonly words: readonly string[];
}

/** Which hits count: those from the `count`th on, that one alone, or every `count`th. */
export interface HitRule {
  readonly kind: 'from' | 'only' | 'every';
  readonly count: number;
}

export type ProcessChoice =
  | { readonly kind: 'name'; readonly name: string }
  /** `name` is the client's own for the process. Without a pid, the node has no such process. */
  | { readonly kind: 'lineage'; readonly name: string; readonly pid: Pid | undefined };

export interface Breakpoint {
  readonly module: string;
  readonly line: number;
  readonly active: boolean;
  /** What becomes of it when it stops a process, or logs. */
  readonly action: 'enable' | 'disable' | 'delete';
  readonly condition: Condition | undefined;
  /** Makes it a logpoint, which does not stop. */
  readonly log?: LogMessage;
  readonly hitRule?: HitRule;
  readonly only?: ProcessChoice;
  /** Why its condition or message last gave no answer, in words. */
  readonly failure?: string;
}

export function appliesTo({ only }: Pick<Breakpoint, 'only'>, process: Process): boolean {
  if (only === undefined) return true;
  return only.kind === 'name' ? process.name?.name === only.name : process.pid.number === only.pid?.number;
}

/** `hit` counts from 1, among the times that the process and the condition were right. */
export function isDue({ hitRule }: Pick<Breakpoint, 'hitRule'>, hit: number): boolean {
  if (hitRule === undefined) return true;
  const { kind, count } = hitRule;
  return kind === 'from' ? hit >= count : kind === 'only' ? hit === count : hit % count === 0;
}

/** Within braces: a string, a quoted atom, a character, or any other single one. */
const SOURCE_TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\$\\?.|./sy;

/** Cuts a log message at its braces, which may nest; `\{` is a plain one. Gives nothing if one is never closed. */
export function splitLogMessage(text: string): { words: string[]; sources: string[] } | undefined {
  const words = [''];
  const sources: string[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] !== '{') {
      if (text[at] === '\\' && /[{}\\]/.test(text[at + 1] ?? '')) at++;
      words[words.length - 1] += text[at];
      continue;
    }
    SOURCE_TOKEN.lastIndex = at + 1;
    for (let depth = 1; depth > 0; ) {
      const token = SOURCE_TOKEN.exec(text)?.[0];
      if (token === undefined) return undefined;
      depth += Number(token === '{') - Number(token === '}');
    }
    sources.push(text.slice(at + 1, SOURCE_TOKEN.lastIndex - 1));
    words.push('');
    at = SOURCE_TOKEN.lastIndex - 1;
  }
  return { words, sources };
}

/** `parsed` holds the expressions of each of the message's `sources`. */
export function logMessageOf(text: string, words: readonly string[], parsed: readonly Term[]): LogMessage {
  const elements = parsed.map((each) => (listIn(each).length === 1 ? listIn(each)[0] : [atom('block'), 1, each]));
  return { text, words, expressions: listOf([[atom('tuple'), 1, listOf(elements)]]) };
}

export const joinLogMessage = ({ words }: LogMessage, values: readonly Term[], show: (value: Term) => string): string =>
  words.map((word, index) => (index === 0 ? word : show(values[index - 1]) + word)).join('');
