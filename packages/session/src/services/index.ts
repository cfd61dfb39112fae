import type { SessionApi } from '../api.ts';
import type { SessionHost } from '../host.ts';
import { Session } from '../session.ts';
import { breakpointApi } from './breakpoints.ts';
import { clusterApi } from './cluster.ts';
import { codeApi } from './code.ts';
import { explorationApi } from './exploration.ts';
import { historyApi } from './history.ts';
import { linkApi } from './links.ts';
import { observingApi } from './observing.ts';
import { processApi } from './processes.ts';
import { settingsApi } from './settings.ts';
import { shellApi } from './shells.ts';
import { termApi } from './terms.ts';
import { tracingApi } from './tracing.ts';

export function createSession(host: SessionHost): SessionApi {
  const session = new Session(host);
  return {
    subscribe: (listener) => session.subscribe(listener),
    start: (setup) => session.start(setup),
    setup: () => session.setup(),
    setOptions: (options) => session.setOptions(options),
    ...breakpointApi(session),
    ...clusterApi(session),
    ...codeApi(session),
    ...explorationApi(session),
    ...historyApi(session),
    ...linkApi(session),
    ...observingApi(session),
    ...processApi(session),
    ...settingsApi(session),
    ...shellApi(session),
    ...termApi(session),
    ...tracingApi(session),
  };
}
