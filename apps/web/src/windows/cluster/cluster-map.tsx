import type { ClusterView, NodeView, RealNodeView } from '@beamscope/session';
import { Power, RotateCw, SquareTerminal } from 'lucide-react';
import { addNode, shortName, showShellOf, startRemoteShell } from '../../actions/cluster.ts';
import { session } from '../../session/client.ts';
import { isLive } from './real-nodes.tsx';

/** More than these get a map that scrolls. */
const NODES_THAT_FIT = 7;

/** Around an ellipse, from the left, as percentages of the map. */
function placeOf(position: number, count: number): { x: number; y: number } {
  const angle = Math.PI * (1 + (2 * position) / count);
  return count === 1 ? { x: 50, y: 50 } : { x: 50 + 50 * Math.cos(angle), y: 50 + 50 * Math.sin(angle) };
}

interface Props extends Pick<ClusterView, 'nodes' | 'routes'> {
  readonly realNodes: readonly RealNodeView[];
}

export function ClusterMap({ nodes, routes, realNodes }: Props) {
  const keys = [...nodes.map(({ id }) => id), ...realNodes.map(({ name }) => name)];
  const places = new Map(keys.map((key, position) => [key, placeOf(position, keys.length)]));
  const size = keys.length > NODES_THAT_FIT ? { minWidth: keys.length * 60, minHeight: keys.length * 36 } : {};
  const styleOf = (key: number | string) => ({ left: `${places.get(key)?.x}%`, top: `${places.get(key)?.y}%` });
  const bridged = realNodes.flatMap(({ name, connectedTo }) =>
    connectedTo.map((id) => ({ nodes: [id, name], status: 'connected', delay: 0 })),
  );
  // Off the middle, where the lines between opposite nodes cross.
  const share = keys.length > 3 ? 0.38 : 0.5;
  return (
    <div className="cluster-canvas">
      <div className="cluster-map" style={size}>
        <svg aria-hidden="true">
          {[...routes, ...bridged].map(({ nodes: pair, status, delay }) => {
            const [from, to] = pair.map((key) => places.get(key) ?? { x: 0, y: 0 });
            return (
              <g key={pair.join()} data-status={status}>
                <line x1={`${from.x}%`} y1={`${from.y}%`} x2={`${to.x}%`} y2={`${to.y}%`} />
                <text x={`${from.x + (to.x - from.x) * share}%`} y={`${from.y + (to.y - from.y) * share}%`}>
                  {status === 'cut' ? 'cut' : delay > 0 && `${delay} ms`}
                </text>
              </g>
            );
          })}
        </svg>
        <ul aria-label="Nodes">
          {nodes.map((node) => (
            <li
              key={node.id}
              className="cluster-node"
              aria-label={node.name}
              data-status={node.status}
              style={styleOf(node.id)}
            >
              <NodeCard node={node} />
            </li>
          ))}
          {realNodes.map((node) => (
            <li
              key={node.name}
              className="cluster-node"
              aria-label={node.name}
              data-status={isLive(node) ? 'real' : 'down'}
              style={styleOf(node.name)}
            >
              <RealNodeCard node={node} />
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}

const RealNodeCard = ({ node }: { node: RealNodeView }) => (
  <>
    <span className="cluster-name" title={node.name}>
      <span className="truncated">{shortName(node.name)}</span>
      <span className="tag">real</span>
    </span>
    <span className="cluster-actions">
      <button
        type="button"
        className="button quiet"
        disabled={!isLive(node)}
        onClick={() => startRemoteShell(node.name)}
      >
        <SquareTerminal />
        Remote shell
      </button>
    </span>
  </>
);

function NodeCard({ node }: { node: NodeView }) {
  const { id, name, status, addedAs, slogan } = node;
  return (
    <>
      <span className="cluster-name" title={name}>
        <span className="status-dot" data-status={status === 'up' ? 'running' : 'exit'} />
        <span className="truncated">{shortName(name)}</span>
      </span>
      <span className="cluster-actions">
        {status === 'up' ? (
          <button type="button" className="button quiet" onClick={() => showShellOf(node)}>
            <SquareTerminal />
            Shell
          </button>
        ) : (
          <span className="observe-faint truncated" title={slogan}>
            {status === 'booting' ? 'Booting…' : (slogan ?? 'Down')}
          </span>
        )}
        {status !== 'down' && (
          <button type="button" className="button quiet" onClick={() => session().killNode(id)}>
            <Power />
            Kill
          </button>
        )}
        {status === 'down' && addedAs !== undefined && (
          <button type="button" className="button quiet" onClick={() => addNode(addedAs)}>
            <RotateCw />
            Start
          </button>
        )}
      </span>
    </>
  );
}
