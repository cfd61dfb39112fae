import type { SessionApi, Setup } from '@beamscope/session';
import { type Remote, wrap } from 'comlink';
import { create } from 'zustand';
import { keepPackOffline } from '../offline/keep.ts';
import { report } from '../store/notices.ts';
import { receiveUpdate, resetSessionState, useSession } from '../store/session.ts';
import { bridgeOfTab } from './bridge-access.ts';

let worker: Worker;
let remote: Remote<SessionApi>;
/** The page's own copy, for when the worker no longer answers. */
let lastSetup: Setup = { files: [], breakpoints: [] };

/** Counts the workers that have been replaced. What was asked of one of them is never answered. */
export const useLostWorkers = create(() => ({ count: 0 }));

/** The session in the worker. Commands go there, and only its updates change what the page shows. */
export const session = (): Remote<SessionApi> => remote;

export function connect(): void {
  worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.addEventListener('error', (event) =>
    report({
      title: 'The Erlang node has stopped working',
      detail: `${event.message ?? 'Its code could not be fetched'}. Restart the node, or reload the page.`,
    }),
  );
  worker.addEventListener('message', ({ data }) => {
    if (data.update) receiveUpdate(data.update);
    else if (data.usedPack) keepPackOffline(data.usedPack);
  });
  worker.postMessage({ bridge: bridgeOfTab() });
  remote = wrap<SessionApi>(worker);
}

/** The page keeps what is typed, so that a worker that hangs cannot lose it. */
export function editFile(name: string, text: string | undefined): Promise<void> {
  const others = (lastSetup.drafts ?? []).filter((draft) => draft.name !== name);
  lastSetup = { ...lastSetup, drafts: text === undefined ? others : [...others, { name, text }] };
  return remote.editFile(name, text);
}

/** Ends the worker, whatever it is doing, and gives the setup that a new one should start with. */
export function reconnect(): Setup {
  worker.terminate();
  resetSessionState();
  connect();
  useLostWorkers.setState(({ count }) => ({ count: count + 1 }));
  return lastSetup;
}

useSession.subscribe(async (state, before) => {
  const isSettled = state.node.kind !== 'booting';
  const hasChanged = (['modules', 'breakpoints', 'catchpoints', 'settings'] as const).some(
    (key) => state[key] !== before[key],
  );
  if (isSettled && (hasChanged || before.node.kind === 'booting')) lastSetup = await remote.setup();
});
