import { startSaving } from '../saved/autosave.ts';
import { connect, session } from '../session/client.ts';
import { report } from '../store/notices.ts';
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
  addEventListener('hashchange', () => void openLinkInAddress());
  connect();
  // The node starts before the link is looked at, so that the page works even if that is refused.
  void session().start();
  const isResumed = await resumeTab();
  startSaving();
  if (!isResumed && (await openLinkInAddress())) return;
  if (new URLSearchParams(location.search).has('opened')) await openServedFiles();
}
