import * as v from 'valibot';
import type { ClusterApi } from '../api.ts';
import type { Fetched } from '../bridge/fetches.ts';
import * as bridgeProblems from '../bridge/problems.ts';
import * as problems from '../cluster/problems.ts';
import { delay, LONGEST_DELAY, nodeName } from '../link/cluster.ts';
import { atomName } from '../link/fields.ts';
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

  connectRealNode: (name) =>
    session.command(async (driver) => {
      if (session.isUntrusted) return bridgeProblems.fromLink(name);
      if (!session.host.bridge?.nodes.includes(name)) return bridgeProblems.notOffered(name);
      if (!(await driver.gate.agree())) return undefined;
      driver.bridge.allow(name);
      const refusal = await driver.give(() => ({ command: { kind: 'reach', name } }));
      if (refusal) driver.bridge.disconnect(name);
      return refusal?.kind === 'refused' ? refusal.problem : undefined;
    }),

  disconnectRealNode(name) {
    session.stage.driver?.bridge.disconnect(name);
    session.publisher.publish();
  },

  startRemoteShell: (remote) =>
    session.command(async (driver) => {
      await driver.give(() => ({ command: { kind: 'startShell', remote } }));
      return driver.run.shells.startCount;
    }),

  async fetchModule(name, module) {
    const outcome = await new Promise<Fetched>((resolve) => {
      if (!v.is(atomName, module)) return resolve('No module has such a name');
      void session.command(async (driver) => {
        const refusal = await driver.give(({ fetches }) => {
          fetches.awaitNext(resolve);
          return { command: { kind: 'fetch', name, module } };
        });
        if (refusal) resolve('The node here is not running');
      });
    });
    return typeof outcome === 'string'
      ? { kind: 'refused', problem: bridgeProblems.notFetched(module, name, outcome) }
      : { kind: 'done', value: outcome };
  },

  observeNode(node) {
    session.observer.chosenNode = node;
    session.publisher.publish();
  },
});
