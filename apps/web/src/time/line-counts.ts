import type { LineCount, SessionState } from '@beamscope/session';
import { create } from 'zustand';
import { session } from '../session/client.ts';
import { note } from '../store/notices.ts';
import { useSession } from '../store/session.ts';

const SETTLING_MILLISECONDS = 400;
/** Counting plays the whole run again. If that takes longer than this, it is done only when asked for. */
const QUICK_MILLISECONDS = 300;

export const useLineCounts = create<{ isShown: boolean; counts: readonly LineCount[] }>(() => ({
  isShown: false,
  counts: [],
}));

let isQuick = true;
let timer: ReturnType<typeof setTimeout> | undefined;

async function count(): Promise<void> {
  const start = performance.now();
  const counts = await session().countLines();
  isQuick = performance.now() - start < QUICK_MILLISECONDS;
  if (!useLineCounts.getState().isShown) return;
  if ('title' in counts) {
    note(counts.title, counts.detail);
    return useLineCounts.setState({ isShown: false, counts: [] });
  }
  useLineCounts.setState({ counts });
  if (!isQuick)
    note('The counts are as of now', 'This run is long, so they do not follow it. Show them again to count again.');
}

export function toggleLineCounts(): void {
  const isShown = !useLineCounts.getState().isShown;
  useLineCounts.setState({ isShown, counts: [] });
  if (isShown) void count();
}

const hasMovedOn = (state: SessionState, before: SessionState): boolean =>
  state.travel.past === undefined &&
  (state.run !== before.run ||
    state.latestStop !== before.latestStop ||
    state.timeline !== before.timeline ||
    state.shells !== before.shells);

useSession.subscribe((state, before) => {
  if (!useLineCounts.getState().isShown || !(isQuick || state.run !== before.run) || !hasMovedOn(state, before)) return;
  clearTimeout(timer);
  timer = setTimeout(count, SETTLING_MILLISECONDS);
});
