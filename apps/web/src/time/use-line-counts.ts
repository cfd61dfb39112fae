import { useEffect } from 'react';
import type { Editor } from '../editor/use-editor.ts';
import { useLineCounts } from './line-counts.ts';

const USUAL_WIDTH = 3;
const WIDTH_WITH_COUNTS = 9;

const compact = new Intl.NumberFormat('en', { notation: 'compact' });

/** Shows in an editor's gutter how often each line has run. `shownAt` gives where a line of a module is in it. */
export function useCountsInGutter(view: Editor, shownAt: (module: string, line: number) => number | undefined): void {
  const { isShown, counts } = useLineCounts();
  useEffect(() => {
    if (!isShown) return;
    const byLine = new Map(counts.map(({ module, line, count }) => [shownAt(module, line), count]));
    // Monaco takes this as HTML. It holds only numbers.
    const lineNumbers = (line: number) => {
      const count = byLine.get(line);
      return count === undefined ? String(line) : `<span class="line-count">${compact.format(count)}×</span>${line}`;
    };
    view.updateOptions({ lineNumbers, lineNumbersMinChars: WIDTH_WITH_COUNTS });
    return () => view.updateOptions({ lineNumbers: 'on', lineNumbersMinChars: USUAL_WIDTH });
  }, [view, isShown, counts, shownAt]);
}
