import './dialogs.css';
import { Suspense } from 'react';
import { allCommands } from '../commands/commands.ts';
import { describeKeys } from '../commands/keys.ts';
import { lazily } from '../controls/lazily.ts';
import { FetchSession } from '../saved/link-dialogs.tsx';
import { SessionsDialog } from '../saved/sessions.tsx';
import { closeDialog, usePage } from '../store/page.ts';
import { BackTraceSize } from './back-trace-size.tsx';
import { BreakpointDialog } from './breakpoint/breakpoint-dialog.tsx';
import { InterpretDialog } from './interpret-dialog.tsx';
import { Modal } from './modal.tsx';
import { NewFileDialog } from './new-file-dialog.tsx';
import { Palette } from './palette.tsx';

const Guide = lazily(() => import('./guide.tsx'));

export function Dialogs() {
  const dialog = usePage((state) => state.dialog);
  switch (dialog?.kind) {
    case 'breakpoint':
      return <BreakpointDialog subject={dialog.subject} />;
    case 'backTraceSize':
      return <BackTraceSize />;
    case 'guide':
      return (
        <Suspense>
          <Guide />
        </Suspense>
      );
    case 'replaceSession':
      return <ReplaceSession what={dialog.what} proceed={dialog.proceed} />;
    case 'fetchSession':
      return <FetchSession address={dialog.address} />;
    case 'sessions':
      return <SessionsDialog />;
    case 'interpret':
      return <InterpretDialog />;
    case 'newFile':
      return <NewFileDialog />;
    case 'palette':
      return <Palette />;
    case 'keys':
      return <Keys />;
    default:
      return null;
  }
}

function ReplaceSession({ what, proceed }: { what: string; proceed: () => void }) {
  return (
    <Modal title="Replace this session?">
      <p>
        It could not be saved, so its files, breakpoints and processes will be gone. To keep them, cancel and make a
        link with Share first.
      </p>
      <footer>
        <button type="button" className="button" onClick={closeDialog}>
          Cancel
        </button>
        <button
          type="button"
          className="button primary"
          onClick={() => {
            closeDialog();
            proceed();
          }}
        >
          {what}
        </button>
      </footer>
    </Modal>
  );
}

const OTHER_KEYS = [
  { title: 'Interrupt, in the shell', keys: ['Ctrl+C'] },
  { title: 'New line, in the shell', keys: ['Shift+Enter'] },
  { title: 'Search, in code', keys: ['Mod+F'] },
  { title: 'Go to line, in code', keys: ['Ctrl+G'] },
  { title: 'Change a binding or a watch', keys: ['F2'] },
  { title: 'Let Tab leave the editor', keys: ['Escape'] },
  { title: 'Copy a value, in a tree', keys: ['Mod+C'] },
];

function Keys() {
  return (
    <Modal title="Keyboard shortcuts">
      <dl className="keys">
        {[...allCommands().filter(({ keys }) => keys), ...OTHER_KEYS].map(({ title, keys }) => (
          <div key={title}>
            <dt>{title.replace('…', '')}</dt>
            <dd>
              {keys?.map((binding) => (
                <kbd key={binding}>{describeKeys(binding)}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
      <footer>
        <button type="button" className="button" onClick={closeDialog}>
          Close
        </button>
      </footer>
    </Modal>
  );
}
