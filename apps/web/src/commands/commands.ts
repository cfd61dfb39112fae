import type { Order, ProcessStatus } from '@beamscope/session';
import {
  activateAllBreakpoints,
  deleteAllBreakpoints,
  editBreakpoint,
  toggleBreakpoint,
} from '../actions/breakpoints.ts';
import { chooseFiles, openExample } from '../actions/files.ts';
import { clearSession, replaceSession, restartNode } from '../actions/node.ts';
import { focusShell, interruptShell, startShell } from '../actions/shell.ts';
import { EXAMPLES } from '../examples.ts';
import { closeWindow, floatActiveWindow, resetLayout, showModule, showProcess, showWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { openDialog, usePage } from '../store/page.ts';
import { selectProcess, stoppedProcesses, useSession } from '../store/session.ts';
import { chooseTheme, type ThemeChoice, useTheme } from '../store/theme.ts';

export interface Command {
  readonly title: string;
  /** As in `Mod+Shift+P`, where `Mod` is Command on a Mac and Control elsewhere. The first is shown. */
  readonly keys?: readonly string[];
  readonly disabled?: boolean;
  readonly checked?: boolean;
  run(): unknown;
}

export const MENUS = ['Examples', 'Module', 'Process', 'Break', 'Options', 'Windows', 'Help'] as const;
export type Menu = (typeof MENUS)[number];

interface OrderCommand {
  readonly title: string;
  readonly explanation: string;
  readonly keys?: readonly string[];
  readonly when: readonly ProcessStatus[];
}

export const ORDERS: Record<Order, OrderCommand> = {
  step: {
    title: 'Step',
    explanation: 'Go to the next expression, into calls',
    keys: ['F11', 'Mod+;'],
    when: ['break'],
  },
  next: {
    title: 'Next',
    explanation: 'Go to the next expression, over calls',
    keys: ['F10', "Mod+'"],
    when: ['break'],
  },
  finish: {
    title: 'Finish',
    explanation: 'Run until this function returns',
    keys: ['Shift+F11', 'Mod+Shift+;'],
    when: ['break'],
  },
  continue: { title: 'Continue', explanation: 'Run to the next breakpoint', keys: ['F5', 'F8'], when: ['break'] },
  skip: { title: 'Skip', explanation: 'Pass over this expression without evaluating it', when: ['break'] },
  stop: {
    title: 'Stop',
    explanation: 'Stop at the next debugged expression',
    keys: ['F6'],
    when: ['running', 'waiting'],
  },
  timeout: { title: 'Time Out', explanation: 'Take the after clause of this receive', when: ['waiting'] },
};

/** Every action of the page as things stand, in the groups of a menu. Keys and the palette use the same list. */
export const commandsOf = (menu: Menu): Command[][] => GROUPS[menu]().filter((group) => group.length > 0);

const GROUPS: Record<Menu, () => Command[][]> = {
  Examples: () => [EXAMPLES.map((example) => ({ title: example.title, run: () => openExample(example) }))],

  Module: () => [
    [{ title: 'Open Files…', keys: ['Mod+O'], run: chooseFiles }],
    useSession
      .getState()
      .modules.filter(({ debugged }) => debugged)
      .map(({ name }) => ({ title: `View Module ${name}`, run: () => showModule(name) })),
    [
      { title: 'Share Session…', run: () => openDialog({ kind: 'share' }) },
      { title: 'New Session', run: () => replaceSession('Start afresh', clearSession) },
    ],
  ],

  Process() {
    const state = useSession.getState();
    const process = selectProcess(usePage.getState().process)(state) ?? stoppedProcesses(state).at(0);
    const { pid = '', status = 'exit' } = process ?? {};
    return [
      Object.entries(ORDERS).map(([order, { title, keys, when }]) => ({
        title,
        keys,
        disabled: !when.includes(status),
        run: () => session().order(pid, order as Order),
      })),
      [
        { title: 'Continue All', disabled: state.stoppedCount === 0, run: () => session().continueAll() },
        { title: 'Kill', disabled: status === 'exit', run: () => session().kill(pid) },
      ],
      [
        { title: 'Interrupt Shell', run: interruptShell },
        { title: 'Restart Node', keys: ['Mod+Shift+F5'], run: () => restartNode() },
      ],
    ];
  },

  Break() {
    const { cursor } = usePage.getState();
    const disabled = useSession.getState().breakpoints.length === 0;
    return [
      [
        {
          title: 'Toggle Breakpoint',
          keys: ['F9', 'Mod+B'],
          disabled: !cursor,
          run: () => cursor && toggleBreakpoint(cursor),
        },
        { title: 'Breakpoint with Condition…', keys: ['Shift+F9'], run: () => editBreakpoint(cursor) },
      ],
      [
        { title: 'Enable All Breakpoints', disabled, run: () => activateAllBreakpoints(true) },
        { title: 'Disable All Breakpoints', disabled, run: () => activateAllBreakpoints(false) },
        { title: 'Delete All Breakpoints', disabled, run: deleteAllBreakpoints },
      ],
    ];
  },

  Options() {
    const { options, clock } = useSession.getState();
    const theme = (title: string, choice: ThemeChoice) => ({
      title,
      checked: useTheme.getState().choice === choice,
      run: () => chooseTheme(choice),
    });
    return [
      [
        {
          title: 'Show Printable Lists as Strings',
          checked: options.strings,
          run: () => session().setOptions({ ...options, strings: !options.strings }),
        },
        {
          title: 'Let the Clock Run at This Stop',
          checked: clock === 'released',
          disabled: clock === 'running',
          run: () => session().releaseClock(clock === 'held'),
        },
      ],
      [theme('System Theme', 'system'), theme('Light Theme', 'light'), theme('Dark Theme', 'dark')],
    ];
  },

  Windows: () => [
    [
      { title: 'Monitor', run: () => showWindow('monitor') },
      { title: 'Shell', keys: ['Ctrl+`'], run: focusShell },
      { title: 'New Shell', run: startShell },
    ],
    stoppedProcesses(useSession.getState())
      .slice(0, 10)
      .map(({ pid }) => ({ title: `Attach Process ${pid}`, run: () => showProcess(pid) })),
    [
      { title: 'Float This Window', run: floatActiveWindow },
      { title: 'Close This Window', run: () => closeWindow() },
      { title: 'Reset Layout', run: resetLayout },
    ],
  ],

  Help: () => [
    [
      { title: 'All Commands…', keys: ['Mod+K', 'Mod+Shift+P', 'F1'], run: () => openDialog({ kind: 'palette' }) },
      { title: 'Keyboard Shortcuts', run: () => openDialog({ kind: 'keys' }) },
      { title: 'Welcome', run: () => showWindow('welcome') },
    ],
  ],
};

export const allCommands = (): Command[] => MENUS.flatMap((menu) => commandsOf(menu).flat());
