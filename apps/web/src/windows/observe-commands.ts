import type { Command } from '../commands/commands.ts';
import { LARGE_WINDOWS, type LargeWindow, showLargeWindow } from '../layout/windows.ts';
import { saveDumpOfNode } from './dump/actions.ts';

const opens = (id: LargeWindow): Command => ({ title: LARGE_WINDOWS[id], run: () => showLargeWindow(id) });

export const observeCommands = (): Command[][] => [
  [opens('processes'), opens('supervision'), opens('waits'), opens('tables'), opens('memory'), opens('cluster')],
  [opens('trace'), opens('sequence'), opens('profile')],
  [opens('dump'), { title: 'Save a Crash Dump of This Node', run: saveDumpOfNode }],
];
