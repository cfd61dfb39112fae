import './waits.css';
import type { ListPage, Subject, WaitView } from '@beamscope/session';
import { Lock } from 'lucide-react';
import { useCallback } from 'react';
import { session } from '../../session/client.ts';
import { Preview, textOf } from '../../terms/preview.tsx';
import { CallLink, More, ProcessName } from '../observe/controls.tsx';
import { counted, formatDuration } from '../observe/format.ts';
import { ObserveWindow, Toolbar } from '../observe/observe-window.tsx';
import { useObserved } from '../observe/use-observed.ts';

const LONGEST_TOLD_CYCLE = 4;

export default function Waits() {
  return <ObserveWindow>{(subject) => <Contents subject={subject} />}</ObserveWindow>;
}

function Contents({ subject }: { subject: Subject }) {
  const view = useObserved(useCallback(() => session().observeWaits(subject), [subject]));
  if (view === undefined) return <div className="placeholder delayed">Looking…</div>;
  const { deadlocks, others } = view;
  return (
    <>
      <Toolbar>
        <span role="status" className={deadlocks.total > 0 ? 'failure' : 'fine-print'}>
          {deadlocks.total > 0 ? counted(deadlocks.total, 'deadlock') : 'No deadlock'}
        </span>
      </Toolbar>
      {deadlocks.total + others.total === 0 ? (
        <div className="placeholder">
          <p>No process is waiting for the answer to a call.</p>
          {subject === 'node' && (
            <p className="fine-print">If a call has already timed out, go back on the timeline to see it wait.</p>
          )}
        </div>
      ) : (
        <div className="observe-scroll">
          {deadlocks.rows.map((cycle) => (
            <section key={cycle.rows[0].caller.pid} className="deadlock" aria-label="Deadlock">
              <h3>
                <Lock /> {cycle.rows.every(({ isCall }) => isCall) ? 'Deadlock' : 'Probable deadlock'}: {story(cycle)}
              </h3>
              <WaitTable subject={subject} waits={cycle} />
            </section>
          ))}
          <More count={deadlocks.total - deadlocks.rows.length} />
          {others.total > 0 && <h3>{deadlocks.total > 0 ? 'Other calls' : 'Calls'} that wait for an answer</h3>}
          {others.total > 0 && <WaitTable subject={subject} waits={others} />}
        </div>
      )}
    </>
  );
}

function story({ rows, total }: ListPage<WaitView>): string {
  if (total > LONGEST_TOLD_CYCLE) return `${counted(total, 'process', 'processes')} wait for each other in a ring`;
  // A name with a slash is only what the process runs, which others may run too.
  const names = rows.map(({ caller }) => (caller.name.includes('/') ? caller.pid : caller.name));
  return total === 1
    ? `${names[0]} waits for itself`
    : `${names[0]} waits for ${[...names.slice(1), names[0]].join(', which waits for ')}`;
}

const WaitTable = ({ subject, waits: { rows, total } }: { subject: Subject; waits: ListPage<WaitView> }) => (
  <>
    <table className="observe-table">
      <thead>
        <tr>
          <th>Caller</th>
          <th>Called from</th>
          <th>Waits for</th>
          {subject === 'node' && <th>Request</th>}
          {subject === 'node' && (
            <th data-number className="wait-timeout">
              Times out in
            </th>
          )}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ caller, callee, calleeStatus, isCall, from, request, millisecondsLeft }) => (
          <tr key={caller.pid}>
            <td>
              <ProcessName {...caller} />
            </td>
            <td>{from && <CallLink {...from} />}</td>
            <td>
              <span className="status-dot" data-status={calleeStatus} title={calleeStatus} />{' '}
              <ProcessName {...callee} />
            </td>
            {subject === 'node' && (
              <td title={request && textOf(request)}>
                {request ? (
                  <Preview preview={request} />
                ) : (
                  <span className="observe-faint">{isCall ? 'being handled' : 'none'}</span>
                )}
              </td>
            )}
            {subject === 'node' && (
              <td data-number>{millisecondsLeft === undefined ? 'never' : formatDuration(millisecondsLeft)}</td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
    <More count={total - rows.length} />
  </>
);
