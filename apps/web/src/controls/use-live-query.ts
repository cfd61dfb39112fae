import { useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { useSession } from '../store/session.ts';

/** Parts that have not changed keep their identity, so that their trees need not fetch again. */
export function sharingParts<Answer extends object>(next: Answer, before: Answer | null | undefined): Answer {
  if (!before) return next;
  const keys = Object.keys(next) as (keyof Answer)[];
  const changed = keys.filter((key) => JSON.stringify(next[key]) !== JSON.stringify(before[key]));
  return changed.length === 0 ? before : { ...before, ...Object.fromEntries(changed.map((key) => [key, next[key]])) };
}

/**
 * Asks the session again after each of its updates, with one request at a time. Until the first answer it gives
 * `undefined`, and for an empty one `null`. `ask` must keep its identity while the question is the same.
 */
export function useLiveQuery<Answer extends object>(ask: () => Promise<Answer | undefined>): Answer | null | undefined {
  const [answer, setAnswer] = useState<Answer | null>();
  useEffect(() => {
    let state: 'idle' | 'asking' | 'stale' | 'ended' = 'idle';
    async function refresh(): Promise<void> {
      if (state !== 'idle') {
        state = 'stale';
        return;
      }
      state = 'asking';
      const next = await ask();
      const outcome: string = state;
      if (outcome === 'ended') return;
      // Otherwise drawing and its effects are two more tasks, and a frame with half of the news may come between them.
      flushSync(() => setAnswer((before) => (next ? sharingParts(next, before) : null)));
      state = 'idle';
      if (outcome === 'stale') void refresh();
    }
    void refresh();
    const unsubscribe = useSession.subscribe(refresh);
    return () => {
      state = 'ended';
      unsubscribe();
    };
  }, [ask]);
  return answer;
}
