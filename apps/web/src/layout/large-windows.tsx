import { type ComponentType, lazy, Suspense } from 'react';

function fetched(load: () => Promise<{ default: ComponentType }>) {
  const Window = lazy(load);
  return () => (
    <Suspense fallback={<div className="placeholder delayed">Loading…</div>}>
      <Window />
    </Suspense>
  );
}

/** The contents of each of `LARGE_WINDOWS`. */
export const LARGE_CONTENTS = {
  explore: fetched(() => import('../windows/explore/explore-schedules.tsx')),
  trace: fetched(() => import('../windows/trace/trace.tsx')),
  sequence: fetched(() => import('../windows/sequence/sequence-chart.tsx')),
  profile: fetched(() => import('../windows/profile/profile.tsx')),
};
