import type { Problem, RealNodeView } from '@beamscope/session';
import { type FormEvent, useState } from 'react';
import { connectRealNode, fetchModule } from '../../actions/cluster.ts';
import { session } from '../../session/client.ts';
import { Refusal } from '../observe/controls.tsx';

export const isLive = ({ isAllowed, connectedTo }: RealNodeView): boolean => isAllowed && connectedTo.length > 0;

export function RealNodes({ nodes }: { nodes: readonly RealNodeView[] }) {
  if (nodes.length === 0) return null;
  return (
    <>
      <h3>Real nodes</h3>
      {nodes.map((node) => (
        <RealNode key={node.name} node={node} />
      ))}
    </>
  );
}

function RealNode({ node }: { node: RealNodeView }) {
  const { name, connectedTo } = node;
  const [module, setModule] = useState('');
  const [refusal, setRefusal] = useState<Problem>();
  const problem = node.problem ?? refusal;

  async function fetch(event: FormEvent): Promise<void> {
    event.preventDefault();
    setRefusal(await fetchModule(name, module.trim()));
  }

  return (
    <fieldset className="real-node" aria-label={name}>
      <div>
        <span className="truncated">
          <span className="code">{name}</span>{' '}
          <small>{isLive(node) ? 'connected' : connectedTo.length > 0 ? 'recorded' : 'not connected'}</small>
        </span>
        <button
          type="button"
          className="button"
          onClick={() => (isLive(node) ? session().disconnectRealNode(name) : connectRealNode(name))}
        >
          {isLive(node) ? 'Disconnect' : 'Connect'}
        </button>
      </div>
      {isLive(node) && (
        <form onSubmit={fetch}>
          <input
            className="input code"
            aria-label="Module to fetch"
            placeholder="A module to debug here"
            spellCheck={false}
            value={module}
            onChange={({ target }) => setModule(target.value)}
          />
          <button type="submit" className="button" disabled={module.trim() === ''}>
            Fetch
          </button>
        </form>
      )}
      {problem && <Refusal problem={problem} />}
    </fieldset>
  );
}
