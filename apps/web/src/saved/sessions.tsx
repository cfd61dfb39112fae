import './saved.css';
import { Pencil, Trash2 } from 'lucide-react';
import { useCallback, useEffect, useState } from 'react';
import { openSavedSession } from '../actions/links.ts';
import { clearSession, replaceSession } from '../actions/node.ts';
import { Modal } from '../dialogs/modal.tsx';
import { closeDialog, openDialog } from '../store/page.ts';
import { useSaving } from './autosave.ts';
import { deleteSession, listSessions, renameSession, type SavedSession } from './database.ts';

const RECENT_COUNT = 3;

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

const nameOf = ({ name, summary }: SavedSession): string => name ?? summary;

function useSessions(): [SavedSession[] | Error | undefined, () => void] {
  const [sessions, setSessions] = useState<SavedSession[] | Error>();
  const refresh = useCallback(() => void listSessions().then(setSessions, setSessions), []);
  useEffect(refresh, [refresh]);
  return [sessions, refresh];
}

function open({ id }: SavedSession): void {
  closeDialog();
  replaceSession('Open the saved session', () => void openSavedSession(id));
}

/** For the Welcome window. */
export function RecentSessions() {
  const [sessions] = useSessions();
  const current = useSaving((state) => state.target?.id);
  const others = Array.isArray(sessions) ? sessions.filter(({ id }) => id !== current) : [];
  if (others.length === 0) return null;
  return (
    <p className="recent-sessions">
      Go on with
      {others.slice(0, RECENT_COUNT).map((saved) => (
        <button
          key={saved.id}
          type="button"
          className="link-button truncated"
          title={WHEN.format(saved.savedAt)}
          onClick={() => open(saved)}
        >
          {nameOf(saved)}
        </button>
      ))}
      <button type="button" className="link-button" onClick={() => openDialog({ kind: 'sessions' })}>
        All saved sessions…
      </button>
    </p>
  );
}

export function SessionsDialog() {
  const [sessions, refresh] = useSessions();
  return (
    <Modal title="Saved sessions" className="sessions">
      {sessions instanceof Error ? (
        <p className="field-problem" role="alert">
          The browser does not let this page read its storage: {sessions.message}
        </p>
      ) : (
        <>
          <p className="fine-print">
            {sessions?.length === 0 ? 'None yet. ' : ''}Your work is saved in this browser as you go, with its whole
            history.
          </p>
          <ul>
            {sessions?.map((saved) => (
              <Row key={saved.id} saved={saved} onChange={refresh} />
            ))}
          </ul>
        </>
      )}
      <footer>
        <button type="button" className="button" onClick={closeDialog}>
          Close
        </button>
      </footer>
    </Modal>
  );
}

function Row({ saved, onChange }: { saved: SavedSession; onChange: () => void }) {
  const isCurrent = useSaving((state) => state.target?.id === saved.id);
  const [mode, setMode] = useState<'renaming' | 'deleting'>();
  const name = nameOf(saved);

  async function rename(given: string): Promise<void> {
    setMode(undefined);
    if (given !== name) await renameSession(saved.id, given);
    onChange();
  }

  async function remove(): Promise<void> {
    if (isCurrent) await clearSession();
    await deleteSession(saved.id);
    onChange();
  }

  if (mode === 'deleting')
    return (
      <li>
        <span className="truncated session-name">Delete {name} for good?</span>
        <button
          type="button"
          className="button quiet"
          ref={(button) => button?.focus()}
          onClick={() => setMode(undefined)}
        >
          Keep
        </button>
        <button type="button" className="button quiet danger" onClick={remove}>
          Delete
        </button>
      </li>
    );
  return (
    <li>
      {mode === 'renaming' ? (
        <input
          className="input session-name"
          aria-label="Session name"
          defaultValue={name}
          ref={(input) => input?.select()}
          onBlur={({ target }) => rename(target.value)}
          onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
        />
      ) : (
        <button type="button" className="truncated session-name" disabled={isCurrent} onClick={() => open(saved)}>
          {name}
        </button>
      )}
      {isCurrent && <span className="tag">open now</span>}
      <span className="fine-print">{WHEN.format(saved.savedAt)}</span>
      <button type="button" className="icon-button" title={`Rename ${name}`} onClick={() => setMode('renaming')}>
        <Pencil />
      </button>
      <button type="button" className="icon-button" title={`Delete ${name}`} onClick={() => setMode('deleting')}>
        <Trash2 />
      </button>
    </li>
  );
}
