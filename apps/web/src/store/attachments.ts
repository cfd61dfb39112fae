import type { PidText } from '@beamscope/session';
import { create } from 'zustand';

/** How the user is looking at one process. Menus and keys change it too, so its window does not own it. */
export interface Attachment {
  /** A chosen frame holds for one stop; the next one starts at the innermost again. */
  readonly choice?: { readonly stop: number | undefined; readonly level: number };
  /** Whether the call stack lists the frames that are not debugged. */
  readonly isUnfolded?: boolean;
  /** What Back Trace has printed, each after the line of the trace that was then the last. */
  readonly backTraces?: readonly { readonly id: number; readonly after: number; readonly text: string }[];
  readonly isAddingWatch?: boolean;
}

const UNTOUCHED: Attachment = {};

export const useAttachments = create<Readonly<Record<PidText, Attachment | undefined>>>(() => ({}));

export const attachmentOf = (pid: PidText): Attachment => useAttachments.getState()[pid] ?? UNTOUCHED;

export const useAttachment = (pid: PidText): Attachment => useAttachments((all) => all[pid] ?? UNTOUCHED);

export const changeAttachment = (pid: PidText, changes: Attachment): void =>
  useAttachments.setState({ [pid]: { ...attachmentOf(pid), ...changes } });

export const forgetAttachments = (): void => useAttachments.setState({}, true);
