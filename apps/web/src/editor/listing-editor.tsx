import type { Listing } from '@beamscope/session';
import { useEffect } from 'react';
import { editor } from './monaco.ts';
import { useEditor, wholeLine } from './use-editor.ts';

export interface ListingProps {
  readonly label: string;
  readonly listing: Listing;
  /** The line of the source whose rows are marked. */
  readonly sourceLine?: number;
  readonly onChoose?: (sourceLine: number) => void;
}

/** Text that was made from a module, numbered by the lines of the source that it came from. */
export default function ListingEditor({ label, listing, sourceLine, onChoose }: ListingProps) {
  const [container, view] = useEditor(label);
  const { text, sourceLines } = listing;

  useEffect(() => {
    const lineNumbers = (row: number) =>
      sourceLines[row - 1] === sourceLines[row - 2] ? '' : String(sourceLines[row - 1] || '');
    const hasLines = sourceLines.some((line) => line > 0);
    view?.updateOptions({ glyphMargin: false, lineNumbers: hasLines ? lineNumbers : 'off', lineNumbersMinChars: 5 });
    view?.setValue(text);
    view?.setScrollPosition({ scrollTop: 0, scrollLeft: 0 });
  }, [view, text, sourceLines]);

  useEffect(() => {
    const listener = view?.onDidChangeCursorPosition(({ position }) => {
      const line = sourceLines[position.lineNumber - 1];
      if (line > 0 && view.hasTextFocus()) onChoose?.(line);
    });
    return () => listener?.dispose();
  }, [view, sourceLines, onChoose]);

  useEffect(() => {
    const rows = sourceLines.flatMap((line, index) => (line === sourceLine ? [index + 1] : []));
    const marks = view?.createDecorationsCollection(rows.map((row) => wholeLine(row, 'line-linked')));
    if (rows.length > 0 && !view?.hasTextFocus()) view?.revealLineNearTop(rows[0], editor.ScrollType.Immediate);
    return () => marks?.clear();
  }, [view, sourceLines, sourceLine]);

  return <div ref={container} className="code-editor listing" />;
}
