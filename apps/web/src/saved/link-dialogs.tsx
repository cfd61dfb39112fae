import { MessageSquareText, X } from 'lucide-react';
import { openRemoteSession } from '../actions/links.ts';
import { Modal } from '../dialogs/modal.tsx';
import { closeDialog, usePage } from '../store/page.ts';

export function FetchSession({ address }: { address: URL }) {
  return (
    <Modal title={`Fetch a session from ${address.host}?`}>
      <p>This link points to a session file on the web. Fetching it tells that server your IP address.</p>
      <p className="code address">{address.href}</p>
      <footer>
        <button type="button" className="button" onClick={closeDialog}>
          Cancel
        </button>
        <button
          type="button"
          className="button primary"
          onClick={() => {
            closeDialog();
            void openRemoteSession(address);
          }}
        >
          Fetch and open
        </button>
      </footer>
    </Modal>
  );
}

/** It is labelled as the sender's, so that nobody takes it for a message from Beamscope. */
export function LinkNote() {
  const text = usePage((state) => state.linkNote);
  if (text === undefined) return null;
  return (
    <div className="banner hint link-note" role="note">
      <MessageSquareText />
      <span>
        <strong>Whoever made this link wrote:</strong> {text}
      </span>
      <button
        type="button"
        className="icon-button"
        title="Close the note"
        onClick={() => usePage.setState({ linkNote: undefined })}
      >
        <X />
      </button>
    </div>
  );
}
