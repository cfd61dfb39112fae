import type { Area, AttachEvent } from '@beamscope/session';
import { attachAt, changeOptions, chooseSettings, saveSettings, showArea } from '../actions/settings.ts';
import { session } from '../session/client.ts';
import { openDialog } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import type { Command } from './commands.ts';
import { stackCommands } from './process-menu.ts';

const AREAS: Record<Area, string> = {
  buttons: 'Button Area',
  evaluator: 'Evaluator Area',
  bindings: 'Bindings Area',
  watches: 'Watch Area',
  stack: 'Call Stack Area',
  mailbox: 'Mailbox Area',
};

const ATTACH_EVENTS: Record<AttachEvent, string> = { init: 'First Call', break: 'On Break', exit: 'On Exit' };

export function debuggerOptions(): Command[] {
  const { options, settings } = useSession.getState();
  const areas = Object.entries(AREAS).map(([area, title]) => {
    const checked = !options.hiddenAreas?.includes(area as Area);
    return { title, checked, run: () => showArea(area as Area, !checked) };
  });
  const trace = {
    title: 'Trace Area',
    checked: settings.trace,
    run: () => session().configure({ trace: !settings.trace }),
  };
  const events = Object.entries(ATTACH_EVENTS).map(([event, title]) => {
    const checked =
      settings.autoAttach.includes(event as AttachEvent) || (event === 'break' && options.attachesOnBreak !== false);
    return { title, checked, run: () => attachAt(event as AttachEvent, !checked) };
  });
  return [
    { title: 'Areas', submenu: [...areas, trace] },
    { title: 'Auto Attach', submenu: events },
    { title: 'Stack Trace', submenu: stackCommands(settings.stack, (stack) => session().configure({ stack })) },
    { title: 'Back Trace Size…', run: () => openDialog({ kind: 'backTraceSize' }) },
    {
      title: 'Show Printable Lists as Strings',
      checked: options.strings,
      run: () => changeOptions({ strings: !options.strings }),
    },
  ];
}

export const settingsCommands = (): Command[] => [
  { title: 'Load Settings…', run: chooseSettings },
  { title: 'Save Settings', run: saveSettings },
];
