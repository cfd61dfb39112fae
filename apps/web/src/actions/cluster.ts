import type { NodeView } from '@beamscope/session';
import { showLargeWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { report } from '../store/notices.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { focusShell } from './shell.ts';

/** The host is the same for all nodes of a session. */
export const shortName = (node: string): string => node.replace(/@.*/, '');

export async function addNode(name = useSession.getState().cluster.freeName): Promise<void> {
  showLargeWindow('cluster');
  const problem = await session().addNode(name);
  if (problem) report(problem);
}

export function showShellOf(node: NodeView): void {
  const shell = useSession.getState().shells.find((each) => each.node === node.id);
  if (shell) usePage.setState({ shell: shell.id });
  focusShell();
}
