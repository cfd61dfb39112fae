export type * from './api.ts';
export { SESSION_COOKIE } from './cluster/cluster.ts';
export { hostOf } from './cluster/names.ts';
export type { BridgeHost, SessionHost } from './host.ts';
export { createSession } from './services/index.ts';
