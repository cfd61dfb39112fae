import { goToLine, isCodeInView, search } from '../actions/editor.ts';
import { openExample } from '../actions/files.ts';
import { clearSession, replaceSession } from '../actions/node.ts';
import { focusShell, startShell } from '../actions/shell.ts';
import { EXAMPLES } from '../examples.ts';
import { closeWindow, floatActiveWindow, openDocuments, resetLayout, showWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { openDialog } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { chooseTheme, type ThemeChoice, useTheme } from '../store/theme.ts';
import { timeCommands } from '../time/commands.ts';
import { observeCommands } from '../windows/observe-commands.ts';
import { breakCommands } from './break-menu.ts';
import { codeCommands, viewCommands } from './module-menu.ts';
import { debuggerOptions, settingsCommands } from './options-menu.ts';
import { processCommands } from './process-menu.ts';

export interface Command {
  readonly title: string;
  /** As in `Mod+Shift+P`, where `Mod` is Command on a Mac and Control elsewhere. The first is shown. */
  readonly keys?: readonly string[];
  readonly disabled?: boolean;
  readonly checked?: boolean;
  /** It has these in place of an action of its own. */
  readonly submenu?: Command[];
  run?(): unknown;
}

export const MENUS = [
  'Examples',
  'Module',
  'Process',
  'Break',
  'Time',
  'Observe',
  'Options',
  'Windows',
  'Help',
] as const;
export type Menu = (typeof MENUS)[number];

/** Every action of the page as things stand, in the groups of a menu. Keys and the palette use the same list. */
export const commandsOf = (menu: Menu): Command[][] => GROUPS[menu]().filter((group) => group.length > 0);

const GROUPS: Record<Menu, () => Command[][]> = {
  Examples: () => [EXAMPLES.map((example) => ({ title: example.title, run: () => openExample(example) }))],

  Module: () => [
    ...codeCommands(),
    [
      { title: 'Share Session…', run: () => openDialog({ kind: 'share' }) },
      { title: 'Saved Sessions…', run: () => openDialog({ kind: 'sessions' }) },
      { title: 'New Session', run: () => replaceSession('Start afresh', clearSession) },
    ],
    viewCommands(),
  ],

  Process: processCommands,

  Break: breakCommands,

  Time: timeCommands,

  Observe: observeCommands,

  Options() {
    const { clock } = useSession.getState();
    const theme = (title: string, choice: ThemeChoice) => ({
      title,
      checked: useTheme.getState().choice === choice,
      run: () => chooseTheme(choice),
    });
    return [
      [
        ...debuggerOptions(),
        {
          title: 'Let the Clock Run at This Stop',
          checked: clock === 'released',
          disabled: clock === 'running',
          run: () => session().releaseClock(clock === 'held'),
        },
      ],
      settingsCommands(),
      [theme('System Theme', 'system'), theme('Light Theme', 'light'), theme('Dark Theme', 'dark')],
    ];
  },

  Windows: () => [
    [
      { title: 'Monitor', run: () => showWindow('monitor') },
      { title: 'Shell', keys: ['Ctrl+`'], run: focusShell },
      { title: 'New Shell', run: () => startShell() },
      { title: 'New IEx Shell', disabled: !useSession.getState().hasElixir, run: () => startShell('elixir') },
    ],
    openDocuments().map(({ title, show }) => ({ title, run: show })),
    [
      { title: 'Go to Line…', disabled: !isCodeInView(), run: goToLine },
      { title: 'Search…', disabled: !isCodeInView(), run: search },
    ],
    [
      { title: 'Float This Window', run: floatActiveWindow },
      { title: 'Close This Window', run: () => closeWindow() },
      { title: 'Reset Layout', run: resetLayout },
    ],
  ],

  Help: () => [
    [
      { title: 'All Commands…', keys: ['Mod+K', 'Mod+Shift+P', 'F1'], run: () => openDialog({ kind: 'palette' }) },
      { title: 'Debugger Guide', run: () => openDialog({ kind: 'guide' }) },
      { title: 'Keyboard Shortcuts', run: () => openDialog({ kind: 'keys' }) },
      { title: 'Welcome', run: () => showWindow('welcome') },
    ],
  ],
};

/** Without the groups. A command of a submenu takes that menu's title before its own. */
export const flatCommandsOf = (menu: Menu): Command[] =>
  commandsOf(menu)
    .flat()
    .flatMap(
      (command) =>
        command.submenu?.map((inner) => ({
          ...inner,
          title: `${command.title}: ${inner.title}`,
          disabled: command.disabled || inner.disabled,
        })) ?? command,
    );

export const allCommands = (): Command[] => MENUS.flatMap(flatCommandsOf);
