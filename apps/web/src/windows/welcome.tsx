import './welcome.css';
import { FileDown } from 'lucide-react';
import { useEffect } from 'react';
import { chooseFiles, openExample } from '../actions/files.ts';
import { describeKeys } from '../commands/keys.ts';
import { loadEditor } from '../editor/code-view.tsx';
import { EXAMPLES } from '../examples.ts';
import { RecentSessions } from '../saved/sessions.tsx';

export function Welcome() {
  // The editor comes while the user is choosing a file.
  useEffect(() => void loadEditor(), []);
  return (
    <div className="welcome">
      <div className="welcome-drop">
        <FileDown />
        <h2>Drop a .beam file here to debug it</h2>
        <p>
          Compile it with <code>erlc +debug_info</code>. Its source is optional, and an <code>.erl</code> file alone is
          compiled for you. Nothing leaves this tab.
        </p>
        <button type="button" className="button primary" onClick={chooseFiles}>
          Choose files…
        </button>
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
