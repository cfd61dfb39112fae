import '../observe/observe.css';
import './cluster.css';
import type { Problem } from '@beamscope/session';
import { Plus } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { session } from '../../session/client.ts';
import { useSession } from '../../store/session.ts';
import { ExampleHint } from '../example-hint.tsx';
import { Refusal } from '../observe/controls.tsx';
import { ClusterMap } from './cluster-map.tsx';
import { Connections } from './connections.tsx';
import { RealNodes } from './real-nodes.tsx';

export default function Cluster() {
  const { nodes, routes, freeName } = useSession((state) => state.cluster);
  const realNodes = useSession((state) => state.realNodes);
  const [name, setName] = useState('');
  const [problem, setProblem] = useState<Problem>();

  async function add(event: FormEvent): Promise<void> {
    event.preventDefault();
    const refusal = await session().addNode(name.trim() || freeName);
    setProblem(refusal);
    if (refusal === undefined) setName('');
  }

  return (
    <div className="window observe">
      <ExampleHint window="cluster" />
      <form className="observe-toolbar" onSubmit={add}>
        <input
          className="input code observe-filter"
          aria-label="Name of the new node"
          aria-invalid={problem !== undefined}
          placeholder={freeName}
          autoComplete="off"
          spellCheck={false}
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
        <button type="submit" className="button">
          <Plus />
          Add Node
        </button>
      </form>
      {problem && <Refusal problem={problem} />}
      <div className="observe-split">
        <ClusterMap nodes={nodes} routes={routes} realNodes={realNodes} />
        <div className="observe-side cluster-side">
          <div className="observe-scroll">
            <RealNodes nodes={realNodes} />
            <Connections nodes={nodes} routes={routes} onRefusal={setProblem} />
          </div>
        </div>
      </div>
    </div>
  );
}
