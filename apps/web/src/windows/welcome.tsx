import './welcome.css';
import { FileDown } from 'lucide-react';
import { useEffect } from 'react';
import { chooseFiles, openExample } from '../actions/files.ts';
import { chooseFolder } from '../actions/folders.ts';
import { describeKeys } from '../commands/keys.ts';
import { loadEditor } from '../editor/code-view.tsx';
import { EXAMPLES } from '../examples.ts';
import { RecentSessions } from '../saved/sessions.tsx';
import { openDialog } from '../store/page.ts';
import { useSession } from '../store/session.ts';

export function Welcome() {
  // The editor comes while the user is choosing a file, but does not hold up the shell.
  const hasPrompt = useSession((state) => Boolean(state.shells[0]?.prompt));
  useEffect(() => {
    if (hasPrompt) void loadEditor();
  }, [hasPrompt]);
  return (
    <div className="welcome">
      <div className="welcome-drop">
        <FileDown />
        <h2>Drop a .beam file here to debug it</h2>
        <p>
          Or an <code>.erl</code> or <code>.ex</code> file, which is compiled for you, or a rebar3 or Mix project as a
          folder or a <code>.zip</code>. It all runs in this tab, and your files are not uploaded.
        </p>
        <div className="welcome-choices">
          <button type="button" className="button primary" onClick={chooseFiles}>
            Choose files…
          </button>
          <button type="button" className="button" onClick={chooseFolder}>
            Choose a folder…
          </button>
          <button type="button" className="button" onClick={() => openDialog({ kind: 'newFile' })}>
            Write a module…
          </button>
        </div>
      </div>
      <RecentSessions />
      <h3>Or try an example</h3>
      <div className="welcome-examples">
        {EXAMPLES.map((example) => (
          <button key={example.title} type="button" onClick={() => openExample(example)}>
            <strong>{example.title}</strong> <span>{example.summary}</span>
          </button>
        ))}
      </div>
      <p className="fine-print">
        <kbd>{describeKeys('Mod+K')}</kbd> lists every command.
      </p>
    </div>
  );
}
