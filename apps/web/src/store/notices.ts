import type { Problem } from '@beamscope/session';
import { create } from 'zustand';

const NOTICE_LIMIT = 4;
const NOTE_MILLISECONDS = 5000;

export interface Notice {
  readonly id: number;
  /** A problem stays until it is dismissed; a note goes by itself. */
  readonly kind: 'problem' | 'note';
  readonly title: string;
  readonly detail?: string;
}

export const useNotices = create<{ notices: readonly Notice[] }>(() => ({ notices: [] }));

let noticeCount = 0;

function show(notice: Omit<Notice, 'id'>): number {
  const id = ++noticeCount;
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter(({ title }) => title !== notice.title), { ...notice, id }],
  }));
  return id;
}

export function report(problem: Problem): void {
  show({ kind: 'problem', ...problem });
}

/** Many problems at once, as from a folder of files, end in one that counts the rest. */
export function reportAll(problems: readonly Problem[]): void {
  const shown = problems.length > NOTICE_LIMIT ? problems.slice(0, NOTICE_LIMIT - 1) : problems;
  shown.forEach(report);
  const rest = problems.slice(shown.length);
  if (rest.length > 0)
    report({ title: `${rest.length} more problems`, detail: rest.map(({ title }) => title).join('\n') });
}

export function note(title: string, detail?: string): void {
  const id = show({ kind: 'note', title, detail });
  setTimeout(() => dismiss(id), NOTE_MILLISECONDS);
}

export const dismiss = (id: number): void =>
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));

export const dismissAll = (): void => useNotices.setState({ notices: [] });
