import type { TermApi } from '../api.ts';
import type { Session } from '../session.ts';

export const termApi = (session: Session): TermApi => ({
  children(handle) {
    return session.stage.inspector?.terms.children(handle);
  },

  termSource(handle) {
    return session.stage.inspector?.terms.source(handle);
  },

  longPreview(handle) {
    return session.stage.inspector?.terms.longPreview(handle);
  },
});
