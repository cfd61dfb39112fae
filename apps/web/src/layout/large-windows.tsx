import { type ComponentType, Suspense } from 'react';
import { lazily } from '../controls/lazily.ts';
import type { LargeWindow } from './windows.ts';

function fetched(load: () => Promise<{ default: ComponentType }>) {
  const Window = lazily(load);
  return () => (
    <Suspense fallback={<div className="placeholder delayed">Loading…</div>}>
      <Window />
    </Suspense>
  );
}

/** The contents of each of `LARGE_WINDOWS`. */
export const LARGE_CONTENTS = {
  cluster: fetched(() => import('../windows/cluster/cluster.tsx')),
  explore: fetched(() => import('../windows/explore/explore-schedules.tsx')),
  processes: fetched(() => import('../windows/processes/processes.tsx')),
  supervision: fetched(() => import('../windows/supervision/supervision.tsx')),
  waits: fetched(() => import('../windows/waits/waits.tsx')),
  tables: fetched(() => import('../windows/tables/tables.tsx')),
  memory: fetched(() => import('../windows/memory/memory.tsx')),
  dump: fetched(() => import('../windows/dump/crash-dump.tsx')),
  trace: fetched(() => import('../windows/trace/trace.tsx')),
  sequence: fetched(() => import('../windows/sequence/sequence-chart.tsx')),
  profile: fetched(() => import('../windows/profile/profile.tsx')),
} satisfies Record<LargeWindow, ComponentType>;
