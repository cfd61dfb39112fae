import type { Problem } from '../api.ts';

export const notReached = (node: string, why: string): Problem => ({
  title: `No connection to ${node}`,
  detail: `${why}.`,
});

export const notOffered = (node: string): Problem =>
  notReached(node, `The page reaches only the nodes that its server was told of. Run beamscope --connect ${node}`);

export const fromLink = (node: string): Problem =>
  notReached(
    node,
    'This session came from a link or a session file, whose code could then run anything on that node. Choose Module › New Session first',
  );

export const otherKindOfName = (node: string, ours: string): Problem =>
  notReached(
    node,
    `Nodes with long names and nodes with short ones cannot connect, and this one is ${ours}. Choose Module › New Session first`,
  );

export const tooMuchTraffic = (node: string, most: number): Problem =>
  notReached(
    node,
    `Real nodes have sent ${most / 2 ** 20} MB, which is all that one run records. Restart the node to go on`,
  );

export const notFetched = (module: string, node: string, why: string): Problem => ({
  title: `${module} could not be fetched from ${node}`,
  detail: `${why}.`,
});
