import { type RefObject, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { useSession } from '../../store/session.ts';

const EXTRA_ROWS = 20;
const REST_MILLISECONDS = 100;

export interface Viewport {
  readonly left: number;
  readonly width: number;
}

/**
 * For a list of events that only grows at its end, where it stays unless the user has scrolled away.
 * It fetches the rows in view again after each scroll and each update of the session, one request at a time.
 */
export function useRowsInView<Page extends { readonly total: number }>(
  scroller: RefObject<HTMLElement | null>,
  rowHeight: number,
  fetchRows: (from: number, count: number) => Promise<Page>,
): { page: Page | undefined; from: number; viewport: Viewport } {
  const [fetched, setFetched] = useState<{ page: Page; from: number }>();
  const [viewport, setViewport] = useState<Viewport>({ left: 0, width: 0 });
  const isAtEnd = useRef(false);

  useEffect(() => {
    const element = scroller.current;
    if (element === null) return;
    const listening = new AbortController();
    let state: 'idle' | 'fetching' | 'stale' = 'idle';
    let timer: ReturnType<typeof setTimeout> | undefined;

    async function refresh(): Promise<void> {
      if (element === null || listening.signal.aborted) return;
      const wasIdle = state === 'idle';
      state = wasIdle ? 'fetching' : 'stale';
      if (!wasIdle) return;
      const from = Math.max(Math.floor(element.scrollTop / rowHeight) - EXTRA_ROWS, 0);
      const page = await fetchRows(from, Math.ceil(element.clientHeight / rowHeight) + 2 * EXTRA_ROWS);
      const isStale = (state as string) === 'stale';
      state = 'idle';
      if (!listening.signal.aborted) setFetched({ page, from });
      if (isStale) void refresh();
    }

    function look(): void {
      if (element === null) return;
      setViewport({ left: element.scrollLeft, width: element.clientWidth });
      void refresh();
    }

    const onScroll = () => {
      isAtEnd.current =
        element.scrollTop > 0 && element.scrollTop + element.clientHeight >= element.scrollHeight - rowHeight;
      look();
    };
    element.addEventListener('scroll', onScroll, { signal: listening.signal });
    const resizing = new ResizeObserver(look);
    resizing.observe(element);
    const unsubscribe = useSession.subscribe(() => {
      timer ??= setTimeout(() => {
        timer = undefined;
        void refresh();
      }, REST_MILLISECONDS);
    });
    return () => {
      listening.abort();
      resizing.disconnect();
      clearTimeout(timer);
      unsubscribe();
    };
  }, [scroller, rowHeight, fetchRows]);

  const total = fetched?.page.total ?? 0;
  useLayoutEffect(() => {
    if (isAtEnd.current) scroller.current?.scrollTo({ top: total * rowHeight });
  }, [scroller, total, rowHeight]);

  return { page: fetched?.page, from: fetched?.from ?? 0, viewport };
}
