import type { PidText, ProcessStatus, SessionState } from '@beamscope/session';
import { forgetAttachments } from '../store/attachments.ts';
import { usePage } from '../store/page.ts';
import { selectModule, selectProcess, stoppedProcesses, useSession } from '../store/session.ts';
import { attachedProcesses, closeDocuments, showProcess, showWindow, visibleProcesses } from './windows.ts';

/** Keeps the windows in step with the session: a stop opens one, and a new run closes those of the old. */
export function followStops(): void {
  const ownModules = new Set<string>();
  useSession.subscribe((state, before) => {
    if (state.run !== before.run) {
      closeDocuments(({ pid }) => pid !== undefined);
      forgetAttachments();
      usePage.setState({ process: undefined, shell: 1 });
    }
    if (state.node.kind === 'booting' || state.node.kind === 'replaying') return;
    // The window of one of OTP's modules stays, whether or not that is debugged.
    if (state.modules !== before.modules || before.node.kind === 'booting')
      closeDocuments(
        ({ module }) => module !== undefined && selectModule(module)(state) === undefined && ownModules.has(module),
      );
    if (state.files !== before.files || before.node.kind === 'booting')
      closeDocuments(({ file }) => file !== undefined && !state.files.some(({ name }) => name === file));
    for (const { name, isOwn } of state.modules === before.modules ? [] : state.modules)
      if (isOwn) ownModules.add(name);
    // A journey in time says itself which process to show.
    if (state.travel.past || (before.travel.past && state.travel.arrival.process)) return;
    if (state.request.count > before.request.count && !before.travel.past && before.node.kind !== 'replaying')
      showRequested(state);
    if (state.processes !== before.processes && state.options.attachesOnBreak !== false) showStop(state, before);
  });
}

const statusOf = (pid: PidText, state: SessionState): ProcessStatus => selectProcess(pid)(state)?.status ?? 'exit';

const hasFinished = (pid: PidText, state: SessionState): boolean => ['exit', 'idle'].includes(statusOf(pid, state));

/** For Auto Attach, `debugger:start/0` and `ia/1`. */
function showRequested(state: SessionState): void {
  const { process } = state.request;
  if (process === undefined) return showWindow('monitor');
  const isBusyWithAnother =
    statusOf(process, state) === 'exit' && visibleProcesses().some((pid) => statusOf(pid, state) === 'break');
  if (isBusyWithAnother) return;
  showProcess(process);
  closeDocuments(({ pid }) => pid !== undefined && pid !== process && statusOf(pid, state) === 'exit');
}

function showStop(state: SessionState, before: SessionState): void {
  const visible = visibleProcesses();
  // However many stop, the user is not pulled away from one that they are looking at.
  if (visible.some((pid) => statusOf(pid, state) === 'break')) return;
  const stopped = stoppedProcesses(state);
  const fresh = stopped.filter(
    ({ stop }) => state.run !== before.run || before.node.kind === 'replaying' || stop > before.latestStop,
  );
  // When the process in view finishes, one that has been stopped all along takes its turn.
  const isNextInTurn =
    fresh.length === 0 && visible.some((pid) => hasFinished(pid, state) && !hasFinished(pid, before));
  const candidates = isNextInTurn ? stopped : fresh;
  const attached = attachedProcesses();
  const next = candidates.find(({ pid }) => attached.includes(pid)) ?? candidates.at(0);
  if (next === undefined) return;
  showProcess(next.pid);
  closeDocuments(({ pid }) => pid !== undefined && statusOf(pid, state) === 'exit');
}
