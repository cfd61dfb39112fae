import type { BreakpointRequest, CatchpointSetting, PidText, Place } from '@beamscope/session';
import { create } from 'zustand';
import type { Example } from '../examples.ts';

export type BreakpointSubject =
  | {
      readonly kind: 'line';
      readonly initial: Partial<BreakpointRequest>;
      readonly replaces?: Place;
      readonly startsAt?: 'log';
    }
  | { readonly kind: 'function' }
  | { readonly kind: 'catchpoint'; readonly initial: Partial<CatchpointSetting> };

export type Dialog =
  | { readonly kind: 'breakpoint'; readonly subject: BreakpointSubject }
  | { readonly kind: 'backTraceSize' | 'guide' }
  | { readonly kind: 'replaceSession'; readonly what: string; readonly proceed: () => void }
  | { readonly kind: 'fetchSession'; readonly address: URL }
  | { readonly kind: 'sessions' | 'interpret' | 'newFile' | 'palette' | 'keys' | 'share' };

/** What the page remembers for itself; the session knows none of it. */
interface PageState {
  readonly dialog: Dialog | undefined;
  /** What is being waited for, such as "Opening files". */
  readonly task: string | undefined;
  /** The process that keys and menus act on: that of the last Attach Process window in use. */
  readonly process: PidText | undefined;
  /** The cursor in the last code view in use. */
  readonly cursor: Place | undefined;
  /** Each request is a new object, so asking twice for the same thing works twice. */
  readonly lineToReveal: Place | undefined;
  /** A place in a file as it is being edited, where the cursor is to go. */
  readonly textToReveal: { readonly file: string; readonly line: number; readonly column: number } | undefined;
  /** The file whose editor has the focus. */
  readonly editedFile: string | undefined;
  readonly shellDraft: { readonly text: string; readonly caret: number } | undefined;
  readonly shell: number;
  readonly example: Example | undefined;
  /** From whoever made the link that was opened. */
  readonly linkNote: string | undefined;
}

export const usePage = create<PageState>(() => ({
  dialog: undefined,
  task: undefined,
  process: undefined,
  cursor: undefined,
  lineToReveal: undefined,
  textToReveal: undefined,
  editedFile: undefined,
  shellDraft: undefined,
  shell: 1,
  example: undefined,
  linkNote: undefined,
}));

export const openDialog = (dialog: Dialog): void => usePage.setState({ dialog });
export const closeDialog = (): void => usePage.setState({ dialog: undefined });

export async function withProgress<Result>(task: string, work: () => Promise<Result>): Promise<Result> {
  usePage.setState({ task });
  try {
    return await work();
  } finally {
    if (usePage.getState().task === task) usePage.setState({ task: undefined });
  }
}
