import type { TermApi, TermHandle } from '../api.ts';
import { FIRST_HANDLE } from '../observing/observer.ts';
import type { Session } from '../session.ts';

export function termApi(session: Session): TermApi {
  const storeOf = (handle: TermHandle) => (handle >= FIRST_HANDLE ? session.observer : session.stage.inspector)?.terms;
  return {
    children: (handle) => storeOf(handle)?.children(handle),
    termSource: (handle) => storeOf(handle)?.source(handle),
    longPreview: (handle) => storeOf(handle)?.longPreview(handle),
  };
}
