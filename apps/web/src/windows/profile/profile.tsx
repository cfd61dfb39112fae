import '../tool-window.css';
import './profile.css';
import type { Profile as Measured, Problem, ProfileNode } from '@beamscope/session';
import { Flame } from 'lucide-react';
import { type CSSProperties, useCallback, useEffect, useState } from 'react';
import { showModule } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { useSession } from '../../store/session.ts';
import { goToTraced } from '../../time/actions.ts';

const LISTED_FUNCTIONS = 12;

const sumOf = (nodes: readonly ProfileNode[]): number => nodes.reduce((sum, { reductions }) => sum + reductions, 0);
const inDigits = (count: number): string => count.toLocaleString('en');
const asShare = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(1)}%`;

export default function Profile() {
  const [isWholeRun, setWholeRun] = useState(false);
  const [showsNodeProcesses, setShowsNodeProcesses] = useState(false);
  const [profile, setProfile] = useState<Measured | Problem>();
  /** From a root to the function that fills the width. */
  const [path, setPath] = useState<readonly ProfileNode[]>([]);

  const measure = useCallback(async () => {
    setProfile(await session().profile(isWholeRun ? 'wholeRun' : 'lastCommand', showsNodeProcesses));
    setPath([]);
  }, [isWholeRun, showsNodeProcesses]);
  useEffect(() => void measure(), [measure]);

  const measured = profile && 'roots' in profile ? profile : undefined;
  const total = sumOf(measured?.roots ?? []);
  const chosen = path.at(-1);
  return (
    <div className="window tool-window">
      <div className="tool-summary">
        <button type="button" className="button" onClick={measure}>
          <Flame />
          Profile again
        </button>
        <span role="status">
          {measured &&
            `${inDigits(total)} reductions${measured.interval > 1 ? `, sampled every ${inDigits(measured.interval)}` : ''}`}
        </span>
        <label className="tool-switch">
          <input type="checkbox" checked={isWholeRun} onChange={() => setWholeRun(!isWholeRun)} />
          Earlier commands too
        </label>
        <label className="tool-switch">
          <input
            type="checkbox"
            checked={showsNodeProcesses}
            onChange={() => setShowsNodeProcesses(!showsNodeProcesses)}
          />
          The node's own processes
        </label>
      </div>
      {profile && 'title' in profile && (
        <p className="field-problem" role="alert">
          {profile.title}. {profile.detail}
        </p>
      )}
      {measured && total === 0 && (
        <div className="placeholder">
          <p>
            Run something in the shell, and then profile it. The run is played again for that, so it need not be
            repeated.
          </p>
        </div>
      )}
      {measured && total > 0 && (
        <div className="profile">
          <section className="flames" aria-label="Flame graph">
            {path.length > 0 && (
              <button type="button" className="flame outer" onClick={() => setPath([])}>
                all
              </button>
            )}
            {path.slice(0, -1).map((node, level) => (
              <button
                key={node.event}
                type="button"
                className="flame outer"
                onClick={() => setPath(path.slice(0, level + 1))}
              >
                {node.name}
              </button>
            ))}
            <Flames
              nodes={chosen ? [chosen] : measured.roots}
              width={chosen?.reductions ?? total}
              total={total}
              path={path.slice(0, -1)}
              onChoose={setPath}
            />
          </section>
          <Heaviest nodes={chosen ? [chosen] : measured.roots} total={total} chosen={chosen} />
        </div>
      )}
    </div>
  );
}

interface FlamesProps {
  readonly nodes: readonly ProfileNode[];
  /** The reductions that the whole width stands for. */
  readonly width: number;
  readonly total: number;
  readonly path: readonly ProfileNode[];
  readonly onChoose: (path: readonly ProfileNode[]) => void;
}

function Flames({ nodes, width, total, path, onChoose }: FlamesProps) {
  const modules = useSession((state) => state.modules);
  return (
    <div className="flame-row">
      {nodes.map((node) => (
        <div key={node.event} style={{ width: `${(100 * node.reductions) / width}%` }}>
          <button
            type="button"
            className="flame"
            data-own={modules.some(({ name }) => name === node.module) || undefined}
            title={`${node.name}: ${inDigits(node.reductions)} reductions, ${asShare(node.reductions, total)}`}
            onClick={() => onChoose([...path, node])}
          >
            {node.name}
          </button>
          {node.children.length > 0 && (
            <Flames
              nodes={node.children}
              width={node.reductions}
              total={total}
              path={[...path, node]}
              onChoose={onChoose}
            />
          )}
        </div>
      ))}
    </div>
  );
}

function Heaviest({
  nodes,
  total,
  chosen,
}: {
  nodes: readonly ProfileNode[];
  total: number;
  chosen: ProfileNode | undefined;
}) {
  const own = new Map<string, { node: ProfileNode; reductions: number }>();
  for (const waiting = [...nodes]; waiting.length > 0; ) {
    const node = waiting.pop() as ProfileNode;
    const before = own.get(node.name)?.reductions ?? 0;
    own.set(node.name, { node, reductions: before + node.reductions - sumOf(node.children) });
    waiting.push(...node.children);
  }
  const heaviest = [...own.values()]
    .sort((left, right) => right.reductions - left.reductions)
    .slice(0, LISTED_FUNCTIONS);
  return (
    <aside className="heaviest" aria-label="Heaviest functions">
      {chosen && (
        <p>
          <button type="button" className="link-button" onClick={() => showModule(chosen.module, chosen.line)}>
            Show its source
          </button>
          <button type="button" className="link-button" onClick={() => goToTraced(chosen.event)}>
            Go to when it first ran
          </button>
        </p>
      )}
      <h3>Most reductions of their own</h3>
      {heaviest.map(({ node, reductions }) => (
        <button
          key={node.name}
          type="button"
          className="code"
          style={{ '--share': `${(100 * reductions) / total}%` } as CSSProperties}
          onClick={() => showModule(node.module, node.line)}
        >
          <span className="truncated">{node.name}</span> <span>{asShare(reductions, total)}</span>
        </button>
      ))}
    </aside>
  );
}
