// What the page knows of a session. Everything here is plain data, so that it can cross to a worker.
import type { BreakpointApi } from './api/breakpoints.ts';
import type { CodeApi } from './api/code.ts';
import type { LinkApi } from './api/links.ts';
import type { ProcessApi } from './api/processes.ts';
import type { ShellApi } from './api/shells.ts';
import type { StateApi } from './api/state.ts';
import type { TermApi } from './api/terms.ts';

export type * from './api/breakpoints.ts';
export type * from './api/code.ts';
export type * from './api/common.ts';
export type * from './api/links.ts';
export type * from './api/processes.ts';
export type * from './api/shells.ts';
export type * from './api/state.ts';
export type * from './api/terms.ts';

export interface SessionApi extends BreakpointApi, CodeApi, LinkApi, ProcessApi, ShellApi, StateApi, TermApi {}
