// Finds the places and processes that the shell's errors, crash reports and logpoints name.
import type { OutputPiece } from '@beamscope/session';

export type OutputPart =
  | { readonly kind: 'text' | 'pid'; readonly text: string }
  /** `module` is the one that the text names beside the file, if it does. */
  | {
      readonly kind: 'place';
      readonly text: string;
      readonly file?: string;
      readonly module?: string;
      readonly line: number;
    };

/** A flood of output stays plain text from here on in each piece. */
const MOST_LINKS = 60;

const FILE = String.raw`[^\s"()]{1,300}\.(?:erl|hrl|exs?)`;
const LINKS = new RegExp(
  [
    // As `erl_error` writes a place, and as Elixir does.
    String.raw`(?<![^\s(])(?<file>${FILE})(?:, line |:)(?<line>\d+)`,
    String.raw`\{file,\s*"(?<listedFile>${FILE})"\},\s*\{line,\s*(?<listedLine>\d+)\}`,
    String.raw`(?<pid><0\.\d+\.0>)`,
  ].join('|'),
  'g',
);
const LOGPOINT = /^(.+?):(\d+)(?= <)/;

/** The module that a source is named after, if the text also names a function of it: `fact:fac/1` or `{fact,fac,1,`. */
function moduleOf(file: string, text: string): string | undefined {
  const name = /(?:^|\/)([a-z]\w*)\.erl$/.exec(file)?.[1];
  return name !== undefined && (text.includes(`${name}:`) || text.includes(`{${name},`)) ? name : undefined;
}

export function partsOf({ kind, text }: Pick<OutputPiece, 'kind' | 'text'>): OutputPart[] {
  if (kind === 'input' || kind === 'prompt') return [{ kind: 'text', text }];
  const logpoint = kind === 'log' ? LOGPOINT.exec(text) : null;
  const parts: OutputPart[] = logpoint
    ? [{ kind: 'place', text: logpoint[0], module: logpoint[1], line: Number(logpoint[2]) }]
    : [];
  let end = logpoint?.[0].length ?? 0;
  // Most output has no link, and this test is far quicker than the search.
  for (const match of /<0\.|\.(?:[eh]rl|ex)/.test(text) ? text.matchAll(LINKS) : []) {
    if (parts.length >= 2 * MOST_LINKS) break;
    if (match.index < end) continue;
    const { pid, file, line, listedFile, listedLine } = match.groups as Record<string, string | undefined>;
    parts.push(
      { kind: 'text', text: text.slice(end, match.index) },
      pid
        ? { kind: 'pid', text: pid }
        : {
            kind: 'place',
            text: match[0],
            file: file ?? listedFile,
            module: moduleOf(file ?? listedFile ?? '', text),
            line: Number(line ?? listedLine),
          },
    );
    end = match.index + match[0].length;
  }
  return [...parts, { kind: 'text', text: text.slice(end) }];
}
