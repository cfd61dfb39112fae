import { type RefObject, useEffect, useRef, useState } from 'react';
import { demoteAlerts } from '../controls/live-regions.ts';
import { createEditor, editor, Range } from './monaco.ts';
import { letTabPass } from './tab-key.ts';

export type Editor = editor.IStandaloneCodeEditor;

export function useEditor(ariaLabel: string): [RefObject<HTMLDivElement | null>, Editor | undefined] {
  const container = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<Editor>();
  useEffect(() => {
    const created = createEditor(container.current as HTMLElement, ariaLabel);
    letTabPass(created);
    demoteAlerts('.monaco-alert');
    setView(created);
    return () => created.dispose();
  }, [ariaLabel]);
  return [container, view];
}

/** A window that is behind another has no size, so the line is revealed again when it gets one. */
export function reveal(view: Editor, lineNumber: number, column = 1): () => void {
  const MARGIN = 2;
  const show = () =>
    view.revealLinesInCenterIfOutsideViewport(
      Math.max(lineNumber - MARGIN, 1),
      lineNumber + MARGIN,
      editor.ScrollType.Immediate,
    );
  view.setPosition({ lineNumber, column });
  show();
  let height = view.getLayoutInfo().height;
  const listener = view.onDidLayoutChange((layout) => {
    if (layout.height !== height && view.getPosition()?.lineNumber === lineNumber) show();
    height = layout.height;
  });
  return () => listener.dispose();
}

export const wholeLine = (line: number, className: string): editor.IModelDeltaDecoration => ({
  range: { startLineNumber: line, startColumn: 1, endLineNumber: line, endColumn: 1 },
  options: { isWholeLine: true, className },
});

const LONGEST_BLANK_RUN = 8;

/** Reconstructed code has blank lines where the source had comments, which in a library can be hundreds. */
export function hideBlankRuns(view: Editor, text: string): void {
  const hidden: Range[] = [];
  let lastFilled = 0;
  for (const [index, line] of text.split('\n').entries()) {
    if (line === '') continue;
    if (index - lastFilled > LONGEST_BLANK_RUN) hidden.push(new Range(lastFilled + 2, 1, index, 1));
    lastFilled = index + 1;
  }
  // Monaco's folding is built on this method, which its types leave out.
  (view as Editor & { setHiddenAreas(ranges: Range[]): void }).setHiddenAreas(hidden);
}
