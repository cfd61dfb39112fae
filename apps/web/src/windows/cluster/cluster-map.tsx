import type { ClusterView, NodeView } from '@beamscope/session';
import { Power, RotateCw, SquareTerminal } from 'lucide-react';
import { addNode, shortName, showShellOf } from '../../actions/cluster.ts';
import { session } from '../../session/client.ts';

/** More than these get a map that scrolls. */
const NODES_THAT_FIT = 6;

/** Around an ellipse, from the left, as percentages of the map. */
function placeOf(position: number, count: number): { x: number; y: number } {
  const angle = Math.PI * (1 + (2 * position) / count);
  return count === 1 ? { x: 50, y: 50 } : { x: 50 + 50 * Math.cos(angle), y: 50 + 50 * Math.sin(angle) };
}

export function ClusterMap({ nodes, routes }: Pick<ClusterView, 'nodes' | 'routes'>) {
  const places = new Map(nodes.map(({ id }, position) => [id, placeOf(position, nodes.length)]));
  const size = nodes.length > NODES_THAT_FIT ? { minWidth: nodes.length * 60, minHeight: nodes.length * 36 } : {};
  return (
    <div className="cluster-canvas">
      <div className="cluster-map" style={size}>
        <svg aria-hidden="true">
          {routes.map(({ nodes: pair, status, delay }) => {
            const [from, to] = pair.map((id) => places.get(id) ?? { x: 0, y: 0 });
            const label = status === 'cut' ? 'cut' : delay > 0 ? `${delay} ms` : undefined;
            // Off the middle, where the lines between opposite nodes cross.
            const share = nodes.length > 3 ? 0.38 : 0.5;
            return (
              <g key={pair.join()} data-status={status}>
                <line x1={`${from.x}%`} y1={`${from.y}%`} x2={`${to.x}%`} y2={`${to.y}%`} />
                <text x={`${from.x + (to.x - from.x) * share}%`} y={`${from.y + (to.y - from.y) * share}%`}>
                  {label}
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
              style={{ left: `${places.get(node.id)?.x}%`, top: `${places.get(node.id)?.y}%` }}
            >
              <NodeCard node={node} />
            </li>
          ))}
        </ul>
      </div>
    </div>
  );
}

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
