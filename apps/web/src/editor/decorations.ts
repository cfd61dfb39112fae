import type { BindingView, BreakpointView } from '@beamscope/session';
import type { editor } from 'monaco-editor/editor.js';
import { textOf } from '../terms/preview.tsx';
import { breakpointMark, describeBreakpoint } from '../windows/monitor/breakpoint-mark.ts';
import { syntaxOf } from './languages.ts';

type Decoration = editor.IModelDeltaDecoration;

export interface CurrentLine {
  readonly line: number;
  /** `stopped`: the process is about to run it. `caller`: it is in the middle of it, or was when it ended. `raised`: by an exception. */
  readonly kind: 'stopped' | 'caller' | 'raised';
  readonly bindings: readonly BindingView[];
  /** The value of an expression in this frame, as text. */
  readonly evaluate: (text: string) => Promise<string | undefined>;
}

const INLINE_ROOM = 36;
/** How far up from the current line values are shown, so that they are in view with it. */
const INLINE_REACH = 12;

const at = (line: number, column = 1) => ({
  startLineNumber: line,
  startColumn: column,
  endLineNumber: line,
  endColumn: column,
});

/** Text for Monaco's hovers, which read Markdown. */
const literally = (text: string) => ({ value: text.replace(/[!-/:-@[-`{-~]/g, '\\$&') });

export const breakpointDecoration = (breakpoint: BreakpointView): Decoration => ({
  range: at(breakpoint.line),
  options: {
    glyphMarginClassName: `gutter-mark mark-${breakpointMark(breakpoint)}`,
    glyphMarginHoverMessage: literally(describeBreakpoint(breakpoint)),
  },
});

export const hintDecoration = (line: number): Decoration => ({
  range: at(line),
  options: { glyphMarginClassName: 'gutter-mark mark-hint' },
});

export function currentLineDecorations(model: editor.ITextModel, current: CurrentLine): Decoration[] {
  if (current.line < 1 || current.line > model.getLineCount()) return [];
  const options = {
    isWholeLine: true,
    className: `line-${current.kind}`,
    linesDecorationsClassName: `arrow-${current.kind}`,
  };
  return [{ range: at(current.line), options }, ...inlineValues(model, current)];
}

/** The lines of the clause that `line` is in. */
export function clauseAround(model: editor.ITextModel, line: number): { first: number; last: number } {
  const startsClause = (number: number) => syntaxOf(model).clauseStart.test(model.getLineContent(number));
  let first = Math.min(line, model.getLineCount());
  let last = first;
  while (first > 1 && !startsClause(first)) first--;
  while (last < model.getLineCount() && !startsClause(last + 1)) last++;
  return { first, last };
}

/** Each variable shows once, on the first line that names it, which is usually where it was bound. */
function inlineValues(model: editor.ITextModel, { line, bindings }: CurrentLine): Decoration[] {
  const unshown = new Map(
    bindings.filter(({ label }) => !label.startsWith('_')).map((binding) => [binding.label, binding]),
  );
  const first = Math.max(clauseAround(model, line).first, line - INLINE_REACH);
  const decorations: Decoration[] = [];
  const { tokens, rebinds, binding: binder, nameOf } = syntaxOf(model);
  const numbers = Array.from({ length: line - first + 1 }, (_, index) => first + index);
  for (const number of rebinds ? numbers.reverse() : numbers) {
    const whole = model.getLineContent(number);
    const text = binder === undefined || number === line ? whole : (binder.exec(whole)?.[0] ?? '');
    const named = [...new Set(variablesIn(text, tokens))].flatMap((name) => unshown.get(nameOf?.(name) ?? name) ?? []);
    // The end of a long line is out of view, so short values go first.
    for (const binding of named.sort((left, right) => textOf(left.preview).length - textOf(right.preview).length)) {
      const name = binding.label;
      unshown.delete(name);
      const value = textOf(binding.preview);
      const content = `${name === '|>' ? 'piped in:' : `${name} =`} ${value.length > INLINE_ROOM ? `${value.slice(0, INLINE_ROOM)}…` : value}`;
      const range = at(number, model.getLineMaxColumn(number));
      const inlineClassName = binding.changed ? 'inline-value changed' : 'inline-value';
      decorations.push(
        { range, options: { showIfCollapsed: true, after: { content: '  ' } } },
        { range, options: { showIfCollapsed: true, after: { content, inlineClassName } } },
      );
    }
  }
  return decorations;
}

const variablesIn = (text: string, tokens: RegExp): string[] =>
  [...text.matchAll(tokens)].flatMap((match) => match[1] ?? []);
