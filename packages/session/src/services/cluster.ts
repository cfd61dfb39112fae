import * as v from 'valibot';
import type { ClusterApi } from '../api.ts';
import * as problems from '../cluster/problems.ts';
import { delay, LONGEST_DELAY, nodeName } from '../link/cluster.ts';
import type { Session } from '../session.ts';

export const clusterApi = (session: Session): ClusterApi => ({
  addNode: (name) =>
    session.command(async (driver) => {
      if (!v.is(nodeName, name)) return problems.badName(name);
      const refusal = await driver.give(() => ({ command: { kind: 'addNode', name } }));
      return refusal?.kind === 'refused' ? refusal.problem : undefined;
    }),

  killNode: (node) => session.give(() => ({ kind: 'killNode', node })),
  cutNodes: (nodes) => session.give(() => ({ kind: 'cut', nodes: [...nodes] })),
  connectNodes: (nodes) => session.give(() => ({ kind: 'connect', nodes: [...nodes] })),

  async delayNodes(nodes, milliseconds) {
    if (!v.is(delay, milliseconds)) return problems.badDelay(LONGEST_DELAY);
    await session.give(() => ({ kind: 'delay', nodes: [...nodes], milliseconds }));
    return undefined;
  },

  observeNode(node) {
    session.observer.chosenNode = node;
    session.publisher.publish();
  },
});
