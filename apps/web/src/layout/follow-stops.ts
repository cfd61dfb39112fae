import type { PidText, ProcessStatus, SessionState } from '@beamscope/session';
import { usePage } from '../store/page.ts';
import { selectModule, selectProcess, stoppedProcesses, useSession } from '../store/session.ts';
import { attachedProcesses, closeDocuments, showProcess, visibleProcesses } from './windows.ts';

/** Keeps the windows in step with the session: a stop opens one, and a new run closes those of the old. */
export function followStops(): void {
  useSession.subscribe((state, before) => {
    if (state.run !== before.run) {
      closeDocuments(({ pid }) => pid !== undefined);
      usePage.setState({ process: undefined, shell: 1 });
    }
    if (state.node.kind === 'booting' || state.node.kind === 'replaying') return;
    if (state.modules !== before.modules || before.node.kind === 'booting')
      closeDocuments(({ module }) => module !== undefined && selectModule(module)(state) === undefined);
    // A journey in time says itself which process to show.
    if (state.travel.past || (before.travel.past && state.travel.arrival.process)) return;
    if (state.processes !== before.processes) showStop(state, before);
  });
}

const statusOf = (pid: PidText, state: SessionState): ProcessStatus => selectProcess(pid)(state)?.status ?? 'exit';

const hasFinished = (pid: PidText, state: SessionState): boolean => ['exit', 'idle'].includes(statusOf(pid, state));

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
