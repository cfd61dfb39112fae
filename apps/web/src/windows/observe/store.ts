import type { DumpView, PidText, Subject } from '@beamscope/session';
import { create } from 'zustand';
import { type LargeWindow, showLargeWindow } from '../../layout/windows.ts';
import { useSession } from '../../store/session.ts';

/** What the windows that observe a node or a dump have in common. */
interface Observing {
  readonly subject: Subject;
  /** The process and the table that are chosen, of that subject. */
  readonly pid: PidText | undefined;
  readonly table: { readonly id: number; readonly name: string } | undefined;
  readonly dump: DumpView | undefined;
  /** Counts the dumps that have been opened. */
  readonly dumpCount: number;
  readonly opening: { readonly name: string; readonly progress: number } | undefined;
}

export const useObserving = create<Observing>(() => ({
  subject: 'node',
  pid: undefined,
  table: undefined,
  dump: undefined,
  dumpCount: 0,
  opening: undefined,
}));

export function chooseSubject(subject: Subject): void {
  if (subject !== useObserving.getState().subject) useObserving.setState({ subject, pid: undefined, table: undefined });
}

export function observe(
  subject: Subject,
  window: LargeWindow,
  choice: Partial<Pick<Observing, 'pid' | 'table'>> = {},
): void {
  chooseSubject(subject);
  useObserving.setState(choice);
  showLargeWindow(window);
}

useSession.subscribe(({ run, observedNode }, before) => {
  if ((run !== before.run || observedNode !== before.observedNode) && useObserving.getState().subject === 'node')
    useObserving.setState({ pid: undefined, table: undefined });
});
