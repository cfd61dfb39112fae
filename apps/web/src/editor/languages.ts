import type { Language } from '@beamscope/session';
import { VARIABLE } from './erlang-language.ts';

/** `beam` is a disassembly. */
export type EditorLanguage = Language | 'beam';

/** What the editor needs to know of a language to show values beside its code. */
interface Syntax {
  readonly clauseStart: RegExp;
  /** Its first group is a variable. The rest is there to be passed by. */
  readonly tokens: RegExp;
  /** Whether a name can get a new value, so that its latest mention is the one to put the value beside. */
  readonly rebinds: boolean;
  /** The part of an earlier line that can bind a name. A mere mention may be in a branch that was not taken. */
  readonly binding?: RegExp;
  /** The name of the binding, if the code spells it otherwise. */
  readonly nameOf?: (written: string) => string;
}

const SYNTAX: Record<EditorLanguage, Syntax> = {
  beam: {
    // A register holds many things in turn, so its value says nothing of the instructions above.
    clauseStart: /^/,
    tokens: /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\b((?:x|y|fr)\d+)\b/g,
    rebinds: true,
    nameOf: (register) => register.replace(/^[xyf]/, (letter) => letter.toUpperCase()),
  },
  erlang: {
    clauseStart: /^[a-z']/,
    tokens: new RegExp(
      `${/%.*|\$\\?.|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[a-z?\d][\w@]*/.source}|(${VARIABLE.source})`,
      'g',
    ),
    rebinds: false,
  },
  elixir: {
    clauseStart: /^\s*def(?:p|macrop?|guardp?)?\s/,
    tokens: /#(?!\{).*|"[^"#]*"|[:.@A-Z\d][\w?!]*|[\w?!]+(?:\(|: )|([\p{Ll}_][\p{L}\d_]*[?!]?|\|>)/gu,
    rebinds: true,
    binding: /^\s*def.*|^.*?(?=\s(?:=|<-|->)(?:\s|$))/,
  },
};

export const syntaxOf = (model: { getLanguageId(): string }): Syntax =>
  SYNTAX[model.getLanguageId() as EditorLanguage] ?? SYNTAX.erlang;

export const languageOfFile = (name: string): Language => (/\.exs?$/.test(name) ? 'elixir' : 'erlang');
