import type { PidText, Place, ProcessDetail, StackRowView } from '@beamscope/session';
import { closeDocuments, showProcess } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { attachmentOf, changeAttachment } from '../store/attachments.ts';
import { report, reportAll } from '../store/notices.ts';
import { withProgress } from '../store/page.ts';
import { selectProcess, useSession } from '../store/session.ts';
import { textOf } from '../terms/preview.tsx';
import { revealLine } from './editor.ts';
import { DEFAULT_BACK_TRACE_SIZE, showArea } from './settings.ts';

const KEPT_BACK_TRACES = 20;

const stopOf = (pid: PidText): number | undefined => selectProcess(pid)(useSession.getState())?.stop;

const windowOf = (pid: PidText): Element | null => document.querySelector(`[data-process="${pid}"]`);

function detailOf(pid: PidText): Promise<ProcessDetail | undefined> {
  const { choice } = attachmentOf(pid);
  return session().inspect(pid, choice?.stop === stopOf(pid) ? choice?.level : undefined);
}

export const chooseFrame = (pid: PidText, level: number): void =>
  changeAttachment(pid, { choice: { stop: stopOf(pid), level } });

/** As in OTP's Debugger, up is towards the caller. */
export async function moveInStack(pid: PidText, direction: 'up' | 'down'): Promise<void> {
  const position = (await detailOf(pid))?.position;
  const level = direction === 'up' ? position?.callerLevel : position?.calleeLevel;
  showProcess(pid);
  if (level !== undefined) chooseFrame(pid, level);
}

export const revealInProcess = (pid: PidText, line: number): Promise<void> => revealLine(windowOf(pid), line);

export async function showWhere(pid: PidText): Promise<void> {
  showProcess(pid);
  changeAttachment(pid, { choice: undefined });
  const frame = (await detailOf(pid))?.frame;
  if (frame) await revealInProcess(pid, frame.line);
}

export async function showMessages(pid: PidText): Promise<void> {
  showProcess(pid);
  await showArea('mailbox', true);
  requestAnimationFrame(() => {
    const mailbox = windowOf(pid)?.querySelector('.mailbox');
    mailbox?.scrollIntoView({ block: 'nearest' });
    mailbox?.querySelector<HTMLElement>('[role="treeitem"]')?.focus();
    mailbox?.animate({ backgroundColor: ['var(--accent-wash)', 'transparent'] }, 1200);
  });
}

function backTraceLine(row: StackRowView): string {
  if (row.kind === 'debugged') return `${String(row.level).padStart(4)} > ${textOf(row.call)}, line ${row.line}`;
  return row.kind === 'compiled' ? `       ${row.call}${row.line ? `, line ${row.line}` : ''}` : '';
}

export async function printBackTrace(pid: PidText): Promise<void> {
  const { options, settings } = useSession.getState();
  showProcess(pid);
  if (!settings.trace) await session().configure({ trace: true });
  const { rows, total } = await session().stackRows(pid, 0, options.backTraceSize ?? DEFAULT_BACK_TRACE_SIZE, true);
  const rest = total > rows.length ? [`       and ${(total - rows.length).toLocaleString('en')} more`] : [];
  const text = ['Back trace:', ...rows.map(backTraceLine), ...rest].join('\n');
  const after = (await detailOf(pid))?.trace.at(-1)?.id ?? 0;
  const { backTraces = [] } = attachmentOf(pid);
  const id = (backTraces.at(-1)?.id ?? 0) + 1;
  changeAttachment(pid, { backTraces: [...backTraces, { id, after, text }].slice(-KEPT_BACK_TRACES) });
}

/** For a hover, which says nothing if the expression fails. */
export async function previewInFrame(pid: PidText, level: number, text: string): Promise<string | undefined> {
  const [result] = await session().watch(pid, level, [text], 'hover');
  return result?.kind === 'value' ? session().longPreview(result.value.handle) : undefined;
}

export async function askForWatch(pid: PidText): Promise<void> {
  showProcess(pid);
  await showArea('watches', true);
  changeAttachment(pid, { isAddingWatch: true });
}

/** As in OTP's Debugger, attaching stops the process. A click on a pid only looks. */
export async function attach(pid: PidText): Promise<void> {
  showProcess(pid);
  if (selectProcess(pid)(useSession.getState())?.orders.includes('stop')) await session().order(pid, 'stop');
}

export async function stepInto(pid: PidText): Promise<void> {
  reportAll(await withProgress('Getting the code to step into', () => session().stepInto(pid)));
}

export async function runTo(pid: PidText, place: Place): Promise<void> {
  const problem = await session().runTo(pid, place);
  if (problem) report(problem);
}

export async function refreshProcesses(): Promise<void> {
  const state = useSession.getState();
  closeDocuments(({ pid }) => selectProcess(pid)(state)?.status === 'exit');
  await session().forgetExited();
}
