// For lists whose rows are all of one height. Unlike a measuring virtualiser, it costs nothing for each row out of view.
import { useCallback, useLayoutEffect, useRef, useState } from 'react';

/** Browsers lay out nothing much taller, so a longer list scrolls faster than its pixels. */
const TALLEST_PIXELS = 8_000_000;
/** The range moves in steps of this many rows, and reaches that far beyond the view. */
const STRIDE = 10;

/** The element that gets `scroller` scrolls, and says with the CSS property `--row` how tall a row is. */
export function useVirtualRows(total: number) {
  const scroller = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, height: 0, rowHeight: 24 });
  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    const measure = () => {
      const rowHeight = Number.parseFloat(getComputedStyle(element).getPropertyValue('--row'));
      // A window behind another has no style.
      if (rowHeight > 0) setView({ top: element.scrollTop, height: element.clientHeight, rowHeight });
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener('scroll', measure);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', measure);
    };
  }, []);

  const { rowHeight } = view;
  const height = Math.min(total * rowHeight, TALLEST_PIXELS);
  const speed = height === total * rowHeight ? 1 : (total * rowHeight - view.height) / (height - view.height);
  const top = Math.min(view.top, Math.max(height - view.height, 0));
  const firstInView = Math.floor((top * speed) / rowHeight);

  const reveal = useCallback(
    (row: number) => {
      const element = scroller.current as HTMLElement;
      const [start, rowTop] = [element.scrollTop * speed, row * rowHeight];
      // Whatever else the scroller holds, such as a table's head, takes room from the rows.
      const lowest = rowTop + rowHeight - element.clientHeight + Math.max(element.scrollHeight - height, 0);
      if (rowTop < start || lowest > start) element.scrollTop = (rowTop < start ? rowTop : lowest) / speed;
    },
    [speed, rowHeight, height],
  );

  return {
    scroller,
    from: Math.max((Math.floor(firstInView / STRIDE) - 1) * STRIDE, 0),
    count: (Math.ceil(view.height / rowHeight / STRIDE) + 3) * STRIDE,
    height,
    /** Where a row goes, from the top of the list. */
    topOf: (row: number): number => row * rowHeight - top * (speed - 1),
    reveal,
  };
}
