import type { ClusterView, Problem, RouteView } from '@beamscope/session';
import { useState } from 'react';
import { shortName } from '../../actions/cluster.ts';
import { session } from '../../session/client.ts';

const STATUSES: Record<RouteView['status'], string> = {
  connected: 'connected',
  unconnected: 'not connected',
  cut: 'cut',
};

interface Props extends Pick<ClusterView, 'nodes' | 'routes'> {
  readonly onRefusal: (problem: Problem | undefined) => void;
}

export function Connections({ nodes, routes, onRefusal }: Props) {
  const nameOf = (node: number) => shortName(nodes.find(({ id }) => id === node)?.name ?? '');
  return (
    <section aria-label="Connections">
      <h3>Connections</h3>
      {routes.length === 0 && (
        <p className="empty">
          Add a node, or start one with <code>{'peer:start(#{name => other})'}</code>. It gets a shell, your modules and
          your breakpoints.
        </p>
      )}
      <ul>
        {routes.map((route) => {
          const title = route.nodes.map(nameOf).join(' and ');
          const isConnected = route.status === 'connected';
          return (
            <li key={route.nodes.join()} aria-label={title} data-status={route.status}>
              <span className="cluster-pair" title={title}>
                <span className="code truncated">{route.nodes.map(nameOf).join(' – ')}</span>{' '}
                <small>{STATUSES[route.status]}</small>
              </span>
              <Delay key={route.delay} route={route} onRefusal={onRefusal} />
              <button
                type="button"
                className="button"
                onClick={() => (isConnected ? session().cutNodes(route.nodes) : session().connectNodes(route.nodes))}
              >
                {isConnected ? 'Cut' : 'Connect'}
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}

function Delay({ route, onRefusal }: { route: RouteView } & Pick<Props, 'onRefusal'>) {
  const [text, setText] = useState(String(route.delay));
  const apply = async () => {
    if (Number(text) !== route.delay) onRefusal(await session().delayNodes(route.nodes, Number(text)));
  };
  return (
    <label className="cluster-delay" title="How long everything takes to get from one to the other">
      Delay
      <input
        className="input code"
        inputMode="numeric"
        value={text}
        onChange={({ target }) => setText(target.value)}
        onKeyDown={({ key }) => key === 'Enter' && apply()}
        onBlur={apply}
      />
      ms
    </label>
  );
}
