import { Check, CircleAlert } from 'lucide-react';
import { openSavedSession } from '../actions/links.ts';
import { restartNode } from '../actions/node.ts';
import { reconnect } from '../session/client.ts';
import { openDialog } from '../store/page.ts';
import { afterLosingWorker, useSaving } from './autosave.ts';

function recover(): void {
  const { target } = useSaving.getState();
  if (target === undefined) return void restartNode();
  reconnect();
  afterLosingWorker();
  void openSavedSession(target.id);
}

export function SaveStatus() {
  const status = useSaving((state) => state.status);
  if (status === 'empty') return null;
  if (status === 'silent')
    return (
      <span className="activity failure" role="alert">
        <CircleAlert />
        The node does not answer.
        <button
          type="button"
          className="link-button"
          title="Start it again, and replay the saved session"
          onClick={recover}
        >
          Recover
        </button>
      </span>
    );
  return (
    <button
      type="button"
      className={status === 'failed' ? 'button quiet danger' : 'button quiet'}
      title="List the sessions that are saved in this browser"
      onClick={() => openDialog({ kind: 'sessions' })}
    >
      {status === 'failed' ? <CircleAlert /> : <Check />}
      {status === 'failed' ? 'Not saved' : 'Saved'}
    </button>
  );
}
