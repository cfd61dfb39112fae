// What the page knows of a session. Everything here is plain data, so that it can cross to a worker.
import type { BreakpointApi } from './api/breakpoints.ts';
import type { ClusterApi } from './api/cluster.ts';
import type { CodeApi } from './api/code.ts';
import type { ExplorationApi } from './api/exploration.ts';
import type { HistoryApi } from './api/history.ts';
import type { LinkApi } from './api/links.ts';
import type { ObservingApi } from './api/observing.ts';
import type { ProcessApi } from './api/processes.ts';
import type { SettingsApi } from './api/settings.ts';
import type { ShellApi } from './api/shells.ts';
import type { StateApi } from './api/state.ts';
import type { TermApi } from './api/terms.ts';
import type { TracingApi } from './api/tracing.ts';

export type * from './api/breakpoints.ts';
export type * from './api/cluster.ts';
export type * from './api/code.ts';
export type * from './api/common.ts';
export type * from './api/exploration.ts';
export type * from './api/history.ts';
export type * from './api/links.ts';
export type * from './api/observing.ts';
export type * from './api/processes.ts';
export type * from './api/settings.ts';
export type * from './api/shells.ts';
export type * from './api/state.ts';
export type * from './api/terms.ts';
export type * from './api/tracing.ts';

export interface SessionApi
  extends BreakpointApi,
    ClusterApi,
    CodeApi,
    ExplorationApi,
    HistoryApi,
    LinkApi,
    ObservingApi,
    ProcessApi,
    SettingsApi,
    ShellApi,
    StateApi,
    TermApi,
    TracingApi {}
