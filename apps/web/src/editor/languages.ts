import type { Language } from '@beamscope/session';
import { VARIABLE } from './erlang-language.ts';

/** What the editor needs to know of a language to show values beside its code. */
interface Syntax {
  readonly clauseStart: RegExp;
  /** Its first group is a variable. The rest is there to be passed by. */
  readonly tokens: RegExp;
  /** Whether a name can get a new value, so that its latest mention is the one to put the value beside. */
  readonly rebinds: boolean;
}

const SYNTAX: Record<Language, Syntax> = {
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
  },
};

export const syntaxOf = (model: { getLanguageId(): string }): Syntax =>
  SYNTAX[model.getLanguageId() === 'elixir' ? 'elixir' : 'erlang'];

export const languageOfFile = (name: string): Language => (/\.exs?$/.test(name) ? 'elixir' : 'erlang');
