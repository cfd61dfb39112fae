import type { ReleaseView } from '@beamscope/session';
import { restartNode } from '../actions/node.ts';
import { report } from '../store/notices.ts';
import { useSession } from '../store/session.ts';

function switchTo({ number, lack }: ReleaseView): void {
  if (lack) report(lack);
  else void restartNode({ release: number });
}

export function ReleaseSwitch() {
  const release = useSession((state) => state.release);
  const releases = useSession((state) => state.releases);
  if (releases.length === 0) return null;
  return (
    <select
      className="release"
      aria-label="OTP release"
      title="Restarts the node on another release, with your files and breakpoints"
      value={release}
      onChange={({ target }) => switchTo(releases[target.selectedIndex])}
    >
      {releases.map(({ number, lack }) => (
        <option key={number} value={number}>
          {lack ? `OTP ${number} (not built)` : `OTP ${number}`}
        </option>
      ))}
    </select>
  );
}
