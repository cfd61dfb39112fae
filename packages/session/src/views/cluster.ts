import { atom } from '@beamscope/term';
import type { Node } from '@beamscope/vm';
import type { ClusterView, NodeView, RealNodeView, RouteView } from '../api.ts';
import { MOST_NODES } from '../cluster/cluster.ts';
import type { Member } from '../cluster/member.ts';
import { namesInUse } from '../cluster/perform.ts';
import type { Driver } from '../run/driver.ts';
import type { Run } from '../run/run.ts';

export function clusterView(run: Run): ClusterView {
  const { members, departures } = run.cluster;
  const up = members.filter(({ boot }) => boot === 'done');
  const used = namesInUse(run);
  const offered = Array.from({ length: MOST_NODES + 1 }, (_, at) => `node${at + 2}`);
  return {
    nodes: [...members.map(nodeView), ...departures.map((each) => ({ ...each, status: 'down' }) as const)].sort(
      (left, right) => left.id - right.id,
    ),
    routes: up.flatMap((one, at) => up.slice(at + 1).map((other) => routeView(one, other))),
    freeName: offered.find((name) => !used.includes(name)) ?? '',
  };
}

/** Those that the bridge offers, and those that a replayed run had. */
export const realNodeViews = ({ run, bridge }: Driver, offered: readonly string[]): RealNodeView[] =>
  [...new Set([...offered, ...run.gateway.names])].map((name) => ({
    name,
    connectedTo: run.cluster.members
      .filter(({ node }) => node.distribution.find(atom(name))?.state === 'up')
      .map(({ id }) => id),
    isAllowed: bridge.isAllowed(name),
    problem: bridge.failures.get(name),
  }));

export function hasNoConnection({ cluster }: Run, node: Node): boolean {
  const member = cluster.memberOf(node);
  return member === undefined || member.station.routes.get(cluster.first.station)?.isCut === true;
}

function nodeView({ id, name, addedAs, boot, node }: Member): NodeView {
  const halt = node.halt.value;
  const status = halt ? 'down' : boot === 'done' ? 'up' : 'booting';
  return { id, name: node.distribution.isAlive ? name : (addedAs ?? name), addedAs, status, slogan: halt?.slogan };
}

function routeView(one: Member, other: Member): RouteView {
  const { isCut = false, delay = 0 } = one.station.routes.get(other.station) ?? {};
  const isConnected = one.node.distribution.find(other.node.origin.name)?.state === 'up';
  return { nodes: [one.id, other.id], status: isCut ? 'cut' : isConnected ? 'connected' : 'unconnected', delay };
}
