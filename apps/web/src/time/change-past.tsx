import type { Answer } from '@beamscope/session';
import { Modal } from '../dialogs/modal.tsx';
import { session } from '../session/client.ts';
import { useSession } from '../store/session.ts';

const answer = (choice: Answer): void => void session().answerQuestion(choice);

/** Shown while a command that was given in the past waits for the user's consent. */
export function ChangePast() {
  if (!useSession((state) => state.travel.isAsking)) return null;
  return (
    <Modal title="Change the past?" className="change-past" onClose={() => answer('cancel')}>
      <p>
        This would change the run. It can start a new future from this moment, and all that happened afterwards is then
        given up. Or it can happen in the present, which keeps the past as it is.
      </p>
      <footer>
        <button type="button" className="button" onClick={() => answer('cancel')}>
          Cancel
        </button>
        <button type="button" className="button" onClick={() => answer('inPresent')}>
          Do it in the present
        </button>
        <button type="button" className="button primary" onClick={() => answer('newFuture')}>
          Start a new future
        </button>
      </footer>
    </Modal>
  );
}
