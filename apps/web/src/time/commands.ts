import type { WayBack } from '@beamscope/session';
import type { Command } from '../commands/commands.ts';
import { showLargeWindow, showWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { askAtCursor } from '../windows/hindsight/hindsight.tsx';
import { goBack, goToOrigin, WAYS_BACK } from './actions.ts';
import { toggleLineCounts, useLineCounts } from './line-counts.ts';

export function timeCommands(): Command[][] {
  const pid = usePage.getState().process;
  const isPresent = useSession.getState().travel.past === undefined;
  return [
    Object.entries(WAYS_BACK).map(([way, { title, keys }]) => ({
      title,
      keys,
      disabled: pid === undefined && way !== 'toBreakpoint',
      run: () => goBack(pid ?? '', way as WayBack),
    })),
    [
      {
        title: 'Go to the Spawn of This Process',
        disabled: !pid,
        run: () => pid && goToOrigin({ kind: 'process', pid }),
      },
      { title: 'Return to the Present', disabled: isPresent, run: () => session().returnToPresent() },
      { title: 'Start a New Future Here', disabled: isPresent, run: () => session().startNewFuture() },
    ],
    [
      {
        title: 'Log in Hindsight…',
        run() {
          askAtCursor();
          showWindow('hindsight');
        },
      },
      { title: 'Show How Often Lines Ran', checked: useLineCounts.getState().isShown, run: toggleLineCounts },
      { title: 'Explore Schedules…', run: () => showLargeWindow('explore') },
    ],
  ];
}
