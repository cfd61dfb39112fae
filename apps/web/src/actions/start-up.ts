import { startSaving } from '../saved/autosave.ts';
import { takeBridgeFromAddress } from '../session/bridge-access.ts';
import { connect, session } from '../session/client.ts';
import { report } from '../store/notices.ts';
import { connectRealNode } from './cluster.ts';
import { openLinkInAddress, resumeTab } from './links.ts';
import { openServedFiles } from './served-files.ts';

export async function startUp(): Promise<void> {
  // Whatever fails unforeseen is still said, and not left in the console.
  addEventListener('unhandledrejection', ({ reason }) => {
    // Monaco cancels its own work by rejecting promises.
    if (reason?.name === 'Canceled') return;
    report({
      title: 'Beamscope ran into a fault of its own',
      detail: `${reason?.message ?? reason}. Restart the node if it no longer answers.`,
    });
  });
  // The worker learns of a bridge when it starts.
  addEventListener('hashchange', () =>
    location.hash.startsWith('#bridge=') ? location.reload() : void openLinkInAddress(),
  );
  const bridge = takeBridgeFromAddress();
  connect();
  // The node starts before the link is looked at, so that the page works even if that is refused.
  void session().start();
  const isResumed = bridge === undefined && (await resumeTab());
  startSaving();
  if (!isResumed && (await openLinkInAddress())) return;
  if (new URLSearchParams(location.search).has('opened')) await openServedFiles();
  for (const node of bridge?.nodes ?? []) await connectRealNode(node);
}
