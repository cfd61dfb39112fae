import { editBreakpoint, editCatchpoint, toggleBreakpoint } from '../actions/breakpoints.ts';
import { session } from '../session/client.ts';
import { report } from '../store/notices.ts';
import { openDialog, usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import type { Command } from './commands.ts';

/** The catchpoint that most people want, as a switch. */
function uncaughtSwitch(): Command {
  const plain = { event: 'uncaught', exceptionClass: 'any', pattern: '' } as const;
  const existing = useSession
    .getState()
    .catchpoints.find(
      ({ event, exceptionClass, pattern }) => event === 'uncaught' && exceptionClass === 'any' && !pattern,
    );
  return {
    title: 'Stop at Uncaught Exceptions',
    checked: existing?.active ?? false,
    async run() {
      if (existing?.active) return session().deleteCatchpoint(existing.id);
      const problem = await session().setCatchpoint({ ...plain, id: existing?.id, active: true });
      if (problem) report(problem);
    },
  };
}

export function breakCommands(): Command[][] {
  const { cursor } = usePage.getState();
  const { breakpoints, catchpoints } = useSession.getState();
  const disabled = breakpoints.length + catchpoints.length === 0;
  return [
    [
      {
        title: 'Toggle Breakpoint',
        keys: ['F9', 'Mod+B'],
        disabled: !cursor,
        run: () => cursor && toggleBreakpoint(cursor),
      },
      { title: 'Breakpoint with Condition…', keys: ['Shift+F9'], run: () => editBreakpoint(cursor) },
      { title: 'Logpoint…', run: () => editBreakpoint(cursor, 'log') },
      { title: 'Function Break…', run: () => openDialog({ kind: 'breakpoint', subject: { kind: 'function' } }) },
      { title: 'Exception Break…', run: () => editCatchpoint({ event: 'uncaught' }) },
      { title: 'Message Break…', run: () => editCatchpoint({ event: 'receive' }) },
    ],
    [uncaughtSwitch()],
    [
      { title: 'Enable All Breakpoints', disabled, run: () => session().changeAllBreakpoints('enable') },
      { title: 'Disable All Breakpoints', disabled, run: () => session().changeAllBreakpoints('disable') },
      { title: 'Delete All Breakpoints', disabled, run: () => session().changeAllBreakpoints('delete') },
    ],
  ];
}
