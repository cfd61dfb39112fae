import './dialogs.css';
import { allCommands } from '../commands/commands.ts';
import { describeKeys } from '../commands/keys.ts';
import { closeDialog, usePage } from '../store/page.ts';
import { BreakpointDialog } from './breakpoint-dialog.tsx';
import { Modal } from './modal.tsx';
import { Palette } from './palette.tsx';

export function Dialogs() {
  const dialog = usePage((state) => state.dialog);
  switch (dialog?.kind) {
    case 'breakpoint':
      return <BreakpointDialog initial={dialog.initial} replaces={dialog.replaces} />;
    case 'replaceSession':
      return <ReplaceSession what={dialog.what} proceed={dialog.proceed} />;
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
      <p>Its files, breakpoints and processes will be gone. To keep them, cancel and make a link with Share first.</p>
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
