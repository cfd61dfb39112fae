export type * from './api.ts';
export type { SessionHost } from './host.ts';
export { createSession } from './services/index.ts';
