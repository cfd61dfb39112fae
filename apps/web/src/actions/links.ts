import type { OpenedLink, Outcome, PidText } from '@beamscope/session';
import { showModule, showProcess } from '../layout/windows.ts';
import { sessionOfTab, turnTo } from '../saved/autosave.ts';
import { readSession } from '../saved/database.ts';
import { addressInFragment, fetchSessionFile, readSessionFile } from '../saved/session-file.ts';
import { session } from '../session/client.ts';
import { dismissAll, report } from '../store/notices.ts';
import { openDialog, usePage, withProgress } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import type { Source } from './files.ts';
import { replaceSession } from './node.ts';

const MOST_WINDOWS = 8;

export const linkTo = (fragment: string): string => `${location.origin}${location.pathname}#${fragment}`;

/** Tells whether the address holds a link that can be opened. */
export async function openLinkInAddress(): Promise<boolean> {
  const fragment = location.hash.slice(1);
  if (fragment === '') return false;
  dismissAll();
  const address = addressInFragment(fragment);
  if (address === undefined) return openText(fragment, 'Open the link');
  if (address instanceof URL) openDialog({ kind: 'fetchSession', address });
  else report(address);
  return false;
}

/** After a reload. Tells whether the tab had a session. */
export async function resumeTab(): Promise<boolean> {
  const before = sessionOfTab();
  return before?.fragment === location.hash.slice(1) && openSavedSession(before.id, true);
}

export async function openSavedSession(id: string, isResuming = false): Promise<boolean> {
  const saved = await readSession(id).catch(() => undefined);
  if (saved === undefined) {
    if (!isResuming)
      report({ title: 'That session is no longer saved', detail: 'It may have been deleted in another tab.' });
    return false;
  }
  if (!isResuming) forgetAddress();
  showOpened(await turnTo(async () => session().openSavedWork(saved.work), { id, stamp: saved.stamp }));
  return true;
}

/** Tells whether it can be opened. */
export async function openSessionFile(file: Source): Promise<boolean> {
  const text = await readSessionFile(file);
  if (typeof text !== 'string') report(text);
  const isSound = typeof text === 'string' && (await openText(text, 'Open the session file', file.name));
  if (isSound) forgetAddress();
  return isSound;
}

export async function openRemoteSession(address: URL): Promise<void> {
  const text = await withProgress(`Fetching from ${address.host}`, () => fetchSessionFile(address));
  if (typeof text === 'string') await openText(text, 'Open the session file', address.href);
  else report(text);
}

async function openText(text: string, action: string, fileName?: string): Promise<boolean> {
  const problem = await session().checkLink(text);
  if (problem) report(fileName ? { ...problem, title: problem.title.replace('This link', () => fileName) } : problem);
  else replaceSession(action, async () => showOpened(await turnTo(async () => session().openLink(text))));
  return problem === undefined;
}

const forgetAddress = (): void => history.replaceState(null, '', location.pathname);

export function showOpened(outcome: Outcome<OpenedLink>, pid?: PidText): void {
  if (outcome.kind === 'refused') return report(outcome.problem);
  const { focus, problem, note } = outcome.value;
  const { modules, processes, shells } = useSession.getState();
  // A remote shell has lost its connection by now.
  const shell = shells.find(({ id, remote }) => id === focus.shell && !remote)?.id ?? 1;
  usePage.setState({ example: undefined, linkNote: note, shell });
  if (problem) report(problem);
  const others = modules.filter(({ name }) => focus.modules?.includes(name)).slice(0, MOST_WINDOWS);
  const module =
    modules.find(({ name }) => name === focus.module) ?? others.at(0) ?? modules.find(({ debugged }) => debugged);
  for (const { name } of module ? [...others, module] : []) showModule(name);
  const process = pid ?? focus.process ?? processes.find(({ status }) => status === 'break')?.pid;
  if (process !== undefined) showProcess(process);
}
