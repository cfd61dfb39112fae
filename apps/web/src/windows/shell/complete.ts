// Decides what Enter means in a shell: to run what is there, or to start a new line.
import type { Language } from '@beamscope/session';

interface Grammar {
  /** Text in which nothing opens, closes or ends: comments, characters, strings and quoted atoms, closed or not. */
  readonly quoted: RegExp;
  readonly comment: string;
  /** A piece of `quoted` that has been closed. */
  readonly closed: RegExp;
  readonly opens: RegExp;
  readonly closes: RegExp;
  /** An ending that asks for more. */
  readonly continues: RegExp;
}

const GRAMMARS: Record<Language, Grammar> = {
  erlang: {
    quoted:
      /%.*|\$(?:\\\^?)?[\s\S]|("{3,})[\s\S]*?(?:\n\s*\1|$(?![\s\S]))|"(?:[^"\\]|\\[\s\S])*"?|'(?:[^'\\]|\\[\s\S])*'?/g,
    comment: '%',
    closed: /^(?:\$[\s\S]+|"{3,}[\s\S]*\n\s*"{3,}|""|"(?!"")(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*')$/,
    opens: /[([{]|<<|\b(?:begin|case|if|maybe|receive|try)\b|\bfun\s*(?:[A-Z_]\w*\s*)?(?=\()/g,
    closes: /[)\]}]|>>|\bend\b/g,
    continues:
      /(?:[-+*/=<!|,;:#.]|(?<!>)>|\b(?:and|andalso|or|orelse|xor|not|div|rem|b(?:and|or|xor|not|sl|sr)|catch|when|fun))$|^-/,
  },
  elixir: {
    quoted:
      /#.*|(?<![\w?!])\?\\?.|("""|''')[\s\S]*?(?:\n\s*\1|$(?![\s\S]))|~[a-zA-Z]+(?:\/(?:[^/\\]|\\.)*\/|\|[^|]*\||\((?:[^)\\]|\\.)*\)|\[(?:[^\]\\]|\\.)*\]|\{(?:[^}\\]|\\.)*\})|"(?:#\{[^}]*\}|[^"\\]|\\[\s\S])*"?|'(?:[^'\\]|\\[\s\S])*'?/g,
    comment: '#',
    closed:
      /^(?:[?~][\s\S]+|("""|''')[\s\S]*\n\s*\1|""|"(?!"")(?:#\{[^}]*\}|[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*')$/,
    opens: /[([{]|(?<!<)<<(?![<~])|(?<![:.\w])(?:do|fn)(?![:\w?!])/g,
    closes: /[)\]}]|(?<![>~])>>(?!>)|(?<![:.\w])end(?![:\w?!])/g,
    continues: /(?<!:)(?:[-+*/=<|&,\\]|(?<!>)>|\b(?:and|or|not|in|when))$|\w:$/,
  },
};

const PROMPT = /^(?:(?:\([^()\s]+\))?\d+>|(?:iex|pry)(?:\([^()\s]*\))?\d*>)\s?/;
const CONTINUATION = /^\s*(?:\.\.\.(?:\([^()\s]*\))?\d*>|\.\.(?!\S))\s?/;

/** The text without its comments, and with a letter for each string. It has none if a string is still open. */
function bare(text: string, { quoted, comment, closed }: Grammar): string | undefined {
  const pieces = (text.match(quoted) ?? []).filter((piece) => !piece.startsWith(comment));
  return pieces.every((piece) => closed.test(piece))
    ? text.replace(quoted, (piece) => (piece.startsWith(comment) ? '' : '_')).trim()
    : undefined;
}

/** Whether Erlang's scanner would find a full stop at the end of the text. */
export const endsWithFullStop = (text: string): boolean => /(?<!\.)\.$/.test(bare(text, GRAMMARS.erlang) ?? '');

function isWhole(text: string, language: Language): boolean {
  const grammar = GRAMMARS[language];
  const code = bare(text, grammar);
  const count = (pattern: RegExp) => code?.match(pattern)?.length ?? 0;
  return !!code && count(grammar.opens) <= count(grammar.closes) && !grammar.continues.test(code);
}

/** The command as its shell wants it, if it is whole. An Erlang expression gets the full stop that it lacks. */
function completed(text: string, language: Language): string | undefined {
  if (language === 'erlang' && endsWithFullStop(text)) return text;
  if (!isWhole(text, language)) return undefined;
  const trimmed = text.trimEnd();
  return language === 'elixir' ? trimmed : endsWithFullStop(`${trimmed}.`) ? `${trimmed}.` : `${trimmed}\n.`;
}

/** It is meant for IEx, wherever it was pasted. */
export const hasElixirPrompt = (text: string): boolean => /^\s*iex(?:\([^()\s]*\))?\d*>/.test(text);

/** The commands to send, or none if more is to come. Of a pasted transcript, only what follows its prompts is taken. */
export function commandsIn(text: string, language: Language): string[] | undefined {
  const lines = text.replace(/^\s*\n/, '').split('\n');
  // `1> 0` could be a comparison, but nobody spaces one like that.
  if (!PROMPT.test(lines[0].trimStart()) || /^\s*\d+>\S/.test(lines[0])) {
    const command = completed(text, language);
    return command === undefined ? undefined : [command];
  }
  const commands: string[] = [];
  for (const line of lines) {
    const last = commands.at(-1) ?? '';
    const isOpen = commands.length > 0 && completed(last, language) === undefined;
    if (PROMPT.test(line.trimStart()) && !isOpen) commands.push(line.trimStart().replace(PROMPT, ''));
    else if (isOpen || CONTINUATION.test(line))
      commands[commands.length - 1] = `${last}\n${line.replace(CONTINUATION, '').replace(PROMPT, '')}`.trimStart();
  }
  const whole = commands.filter((command) => command.trim() !== '').map((command) => completed(command, language));
  return whole.length > 0 && whole.every((command) => command !== undefined) ? whole : undefined;
}
