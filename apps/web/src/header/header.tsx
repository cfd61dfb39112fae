import './header.css';
import { FolderOpen, RotateCcw } from 'lucide-react';
import { FILE_INPUT_ID, openLocalFiles } from '../actions/files.ts';
import { restartNode } from '../actions/node.ts';
import icon from '../icon.svg';
import { Menus } from './menus.tsx';
import { ReleaseSwitch } from './release-switch.tsx';
import { Share } from './share.tsx';
import { ClockStatus, NodeStatus } from './status.tsx';

export function Header() {
  return (
    <header className="header">
      <h1>
        <img src={icon} alt="" width={20} height={20} />
        Beamscope
      </h1>
      <label className="button open-files">
        <FolderOpen />
        Open files
        <input
          id={FILE_INPUT_ID}
          type="file"
          multiple
          onChange={({ target }) => {
            const files = [...(target.files ?? [])];
            // Or choosing the same file again, once it is recompiled, would not count as a change.
            target.value = '';
            void openLocalFiles(files);
          }}
        />
      </label>
      <Menus />
      <div className="header-status">
        <NodeStatus />
        <ClockStatus />
      </div>
      <ReleaseSwitch />
      <button type="button" className="icon-button" title="Restart node" onClick={() => restartNode()}>
        <RotateCcw />
      </button>
      <Share />
    </header>
  );
}
