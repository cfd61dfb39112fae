// The page imports this file alone, as `@beamscope/session/line-map`, so it must not pull the runtime in.
import { diffArrays } from 'diff';

/** Texts that differ in more lines than this are taken to have nothing in common. */
const MOST_CHANGES = 2000;

const linesOf = (text: string): string[] => text.split('\n').map((line) => line.trim());

/**
 * Where each line of one text is in another. A line that was rewritten goes to the one most like it among
 * those that took its place, and one that was deleted to the line after it.
 */
export function lineMap(before: string, after: string): (line: number) => number {
  const changes =
    before === after ? [] : (diffArrays(linesOf(before), linesOf(after), { maxEditLength: MOST_CHANGES }) ?? []);
  const lines = [0];
  let next = 1;
  for (const [index, { added, removed, value }] of changes.entries()) {
    if (added) next += value.length;
    else if (!removed) for (const _ of value) lines.push(next++);
    else {
      const replacement = changes[index + 1]?.added ? changes[index + 1].value : [];
      for (const [offset, text] of value.entries()) lines.push(next + mostAlike(text, offset, replacement));
    }
  }
  return (line) => lines[line] ?? line;
}

function mostAlike(text: string, offset: number, candidates: readonly string[]): number {
  const words = new Set(text.match(/\w+/g));
  const scores = candidates.map(
    (candidate, index) =>
      (candidate.match(/\w+/g) ?? []).filter((word) => words.has(word)).length - Math.abs(index - offset) / 1000,
  );
  return Math.max(scores.indexOf(Math.max(...scores)), 0);
}
