import type { NodeStatus as Status } from '@beamscope/session';
import { LoaderCircle, Timer, TimerOff } from 'lucide-react';
import { restartNode } from '../actions/node.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';

function activityOf(node: Status, task: string | undefined): string | undefined {
  if (node.kind === 'replaying') return `Replaying the link: ${Math.floor((100 * node.done) / node.total)}%`;
  if (node.kind === 'booting') return 'Starting Erlang';
  if (node.kind === 'downloading') return 'Fetching part of OTP';
  return task ?? (node.kind === 'busy' ? 'Running' : undefined);
}

export function NodeStatus() {
  const node = useSession((state) => state.node);
  const task = usePage((state) => state.task);
  const progress = useSession((state) => state.progress);
  const count = progress && progress.total > 1 ? ` (${progress.done + 1} of ${progress.total})` : '';
  const activity = activityOf(node, progress ? progress.task + count : task);
  return (
    <span role="status">
      {activity && (
        <span className="activity">
          <LoaderCircle className="spinner" />
          <span className="truncated">{activity}</span>
          {progress?.canBeCancelled && (
            <button type="button" className="link-button" onClick={() => session().cancelCompiling()}>
              Cancel
            </button>
          )}
          {node.kind === 'replaying' && (
            <button type="button" className="link-button" onClick={() => restartNode()}>
              Cancel
            </button>
          )}
        </span>
      )}
    </span>
  );
}

export function ClockStatus() {
  const clock = useSession((state) => state.clock);
  if (clock === 'running') return null;
  const isHeld = clock === 'held';
  const explanation = isHeld
    ? 'No timer fires and no call times out while a process is stopped.'
    : 'Timers fire and calls time out, although a process is stopped.';
  return (
    <span className="clock" data-held={isHeld} title={explanation}>
      {isHeld ? <TimerOff /> : <Timer />}
      {isHeld ? 'Clock held' : 'Clock running'}
      <button type="button" className="link-button" onClick={() => session().releaseClock(isHeld)}>
        {isHeld ? 'Let it run' : 'Hold it'}
      </button>
    </span>
  );
}
