import type { Setup } from '@beamscope/session';
import { afterLosingWorker, turnTo, useSaving } from '../saved/autosave.ts';
import { reconnect, session } from '../session/client.ts';
import { dismissAll, reportAll } from '../store/notices.ts';
import { openDialog, usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';

/** A worker that takes longer than this to answer is stuck in one long step. */
const PATIENCE_MILLISECONDS = 1000;

/** The release, files and breakpoints stay, but for those that `changes` names. */
export async function restartNode(changes?: Partial<Setup>): Promise<void> {
  dismissAll();
  const timeout = new Promise<undefined>((resolve) => setTimeout(() => resolve(undefined), PATIENCE_MILLISECONDS));
  const hasFailed = useSession.getState().node.kind === 'failed';
  const kept = hasFailed ? undefined : await Promise.race([session().setup(), timeout]);
  if (kept === undefined) afterLosingWorker();
  const setup = kept ?? reconnect();
  reportAll(await session().start({ ...setup, ...changes }));
}

export async function clearSession(): Promise<void> {
  usePage.setState({ example: undefined, linkNote: undefined });
  history.replaceState(null, '', location.pathname);
  await turnTo(
    async () =>
      void (await restartNode({
        release: undefined,
        files: [],
        drafts: [],
        debugChoices: [],
        breakpoints: [],
        debugging: undefined,
        nodes: [],
        isUntrusted: false,
      })),
  );
}

/** Asks first, if there is work that could not be saved. */
export function replaceSession(what: string, proceed: () => void): void {
  const { modules, breakpoints } = useSession.getState();
  if (useSaving.getState().status !== 'failed' || (modules.length === 0 && breakpoints.length === 0)) proceed();
  else openDialog({ kind: 'replaceSession', what, proceed });
}
