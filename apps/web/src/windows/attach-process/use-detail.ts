import type { PidText, ProcessDetail } from '@beamscope/session';
import { useEffect, useState } from 'react';
import { session } from '../../session/client.ts';
import { useSession } from '../../store/session.ts';

/** Parts that have not changed keep their identity, so that their trees need not fetch again. */
function sharingParts(next: ProcessDetail, before: ProcessDetail | undefined): ProcessDetail {
  if (before === undefined) return next;
  const keys = Object.keys(next) as (keyof ProcessDetail)[];
  const changed = keys.filter((key) => JSON.stringify(next[key]) !== JSON.stringify(before[key]));
  return changed.length === 0 ? before : { ...before, ...Object.fromEntries(changed.map((key) => [key, next[key]])) };
}

/** What is inside a process, kept up to date with one request at a time. `null` if there is no such process. */
export function useDetail(pid: PidText, level: number | undefined): ProcessDetail | null | undefined {
  const [detail, setDetail] = useState<ProcessDetail | null>();
  useEffect(() => {
    let state: 'idle' | 'asking' | 'stale' | 'ended' = 'idle';
    async function refresh(): Promise<void> {
      if (state !== 'idle') {
        state = 'stale';
        return;
      }
      state = 'asking';
      const next = await session().inspect(pid, level);
      const outcome: string = state;
      if (outcome === 'ended') return;
      setDetail((before) => (next ? sharingParts(next, before ?? undefined) : null));
      state = 'idle';
      if (outcome === 'stale') void refresh();
    }
    void refresh();
    const unsubscribe = useSession.subscribe(refresh);
    return () => {
      state = 'ended';
      unsubscribe();
    };
  }, [pid, level]);
  return detail;
}
