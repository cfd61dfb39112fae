import '@xyflow/react/dist/base.css';
import './supervision.css';
import type { ChildExit, SupervisedView } from '@beamscope/session';
import { Controls, Handle, type NodeProps, Position, ReactFlow } from '@xyflow/react';
import { History, RotateCw } from 'lucide-react';
import { useMemo, useState } from 'react';
import { session } from '../../session/client.ts';
import { goToSlice } from '../../time/actions.ts';
import { counted, formatCount, formatDuration } from '../observe/format.ts';
import { NodeChoice, ObserveWindow } from '../observe/observe-window.tsx';
import { observe } from '../observe/store.ts';
import { useObserved } from '../observe/use-observed.ts';
import { type Box, layOut } from './layout.ts';

const ask = () => session().observeSupervision();

const restartsIn = ({ restartCount, children }: SupervisedView): number =>
  children.reduce((sum, child) => sum + restartsIn(child), restartCount);

export default function Supervision() {
  return <ObserveWindow only="node">{() => <Contents />}</ObserveWindow>;
}

function Contents() {
  const view = useObserved(ask);
  const [title, setTitle] = useState<string>();
  const tree = view?.trees.find((each) => each.title === title) ?? view?.trees.at(-1);
  const graph = useMemo(() => tree && layOut(tree.root), [tree]);
  if (view === undefined) return <div className="placeholder delayed">Looking…</div>;
  return (
    <div className="observe-split">
      <nav className="supervision-trees" aria-label="Trees">
        <NodeChoice />
        {[true, false].map((isApplication) => {
          const trees = view.trees.filter((each) => each.isApplication === isApplication);
          return (
            trees.length > 0 && (
              <div key={String(isApplication)}>
                <h3>{isApplication ? 'Applications' : 'Other supervisors'}</h3>
                {trees.map((each) => (
                  <button
                    key={each.title}
                    type="button"
                    title={each.title}
                    aria-current={each === tree}
                    onClick={() => setTitle(each.title)}
                  >
                    <span className="truncated">{each.title}</span>
                    <Restarts count={restartsIn(each.root)} />
                  </button>
                ))}
              </div>
            )
          );
        })}
      </nav>
      <div className="supervision-canvas">
        {graph && (
          <ReactFlow
            key={tree?.title}
            {...graph}
            nodeTypes={BOXES}
            defaultViewport={{ x: 16, y: 14, zoom: 1 }}
            minZoom={0.15}
            maxZoom={1.5}
            attributionPosition="bottom-left"
            panOnScroll
            nodesDraggable={false}
            nodesConnectable={false}
            nodesFocusable={false}
            edgesFocusable={false}
            elementsSelectable={false}
          >
            <Controls showInteractive={false} position="bottom-left" />
          </ReactFlow>
        )}
      </div>
      {view.exits.length > 0 && <Exits exits={view.exits} />}
    </div>
  );
}

const Restarts = ({ count }: { count: number }) =>
  count > 0 && (
    // A new count is a new element, which flashes.
    <span
      key={count}
      className="restarts"
      role="img"
      title={counted(count, 'restart')}
      aria-label={counted(count, 'restart')}
    >
      <RotateCw />
      {formatCount(count)}
    </span>
  );

const HANDLES = (
  <>
    <Handle type="target" position={Position.Left} />
    <Handle type="source" position={Position.Right} />
  </>
);

const BOXES = {
  process: ({ data: { view } }: NodeProps<Box & { type: 'process' }>) => (
    <>
      {HANDLES}
      <button
        type="button"
        className="supervised"
        title={view.label}
        data-supervisor={view.strategy !== undefined}
        disabled={view.pid === undefined}
        onClick={() => observe('node', 'processes', { pid: view.pid })}
      >
        <span className="truncated">{view.label}</span> <Restarts count={view.restartCount} />{' '}
        <small className="truncated">
          {view.pid ?? 'not running'} {view.strategy}
        </small>
      </button>
    </>
  ),
  more: ({ data: { count } }: NodeProps<Box & { type: 'more' }>) => (
    <>
      {HANDLES}
      <p className="supervised-more">and {formatCount(count)} more</p>
    </>
  ),
};

const Exits = ({ exits }: { exits: readonly ChildExit[] }) => (
  <aside className="supervision-exits" aria-label="Children that ended">
    <h3>Children that ended</h3>
    <ol>
      {exits.map(({ id, supervisor, label, pid, reason, time, slices }) => (
        <li key={id}>
          <span className="code truncated" title={`${pid}, a child of ${supervisor.name}`}>
            {label}
          </span>
          <span className="observe-faint">{formatDuration(time)}</span>
          <button
            type="button"
            className="icon-button"
            title="Go back to just before it ended"
            onClick={() => goToSlice(slices)}
          >
            <History />
          </button>
          <span className="code truncated failure" title={reason}>
            {reason}
          </span>
        </li>
      ))}
    </ol>
  </aside>
);
