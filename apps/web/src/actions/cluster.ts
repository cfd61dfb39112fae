import type { NodeView, Problem } from '@beamscope/session';
import { showLargeWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { report } from '../store/notices.ts';
import { usePage, withProgress } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { openSources } from './files.ts';
import { focusShell } from './shell.ts';

/** The host is the same for all nodes of a session. */
export const shortName = (node: string): string => node.replace(/@.*/, '');

export async function addNode(name = useSession.getState().cluster.freeName): Promise<void> {
  showLargeWindow('cluster');
  const problem = await session().addNode(name);
  if (problem) report(problem);
}

export function showShellOf(node: NodeView): void {
  const shell = useSession.getState().shells.find((each) => each.node === node.id && !each.remote);
  if (shell) usePage.setState({ shell: shell.id });
  focusShell();
}

export async function connectRealNode(name: string): Promise<void> {
  const problem = await session().connectRealNode(name);
  showLargeWindow('cluster');
  if (problem) report(problem);
}

export async function startRemoteShell(name: string): Promise<void> {
  const existing = useSession.getState().shells.find(({ remote }) => remote === name);
  usePage.setState({ shell: existing?.id ?? (await session().startRemoteShell(name)) });
  focusShell();
}

/** It is opened as if the user had dropped its files on the page. Elixir's modules go by their own names. */
export async function fetchModule(node: string, name: string): Promise<Problem | undefined> {
  const module = /^[A-Z]/.test(name) && !name.startsWith('Elixir.') ? `Elixir.${name}` : name;
  const outcome = await withProgress(`Fetching ${name}`, async () => session().fetchModule(node, module));
  if (outcome.kind === 'refused') return outcome.problem;
  await openSources(outcome.value.map(({ name, bytes }) => ({ name, read: async () => new Blob([bytes.slice()]) })));
  return undefined;
}
