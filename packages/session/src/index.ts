export type * from './api.ts';
export type { SessionHost } from './host.ts';
export { Session } from './session.ts';
