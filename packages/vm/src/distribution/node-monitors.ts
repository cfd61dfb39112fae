// The subscriptions of `net_kernel:monitor_nodes`. Each process keeps its own, by their map of options.
import { type Atom, atom, listOf, mapOf, type Term, TermMap, TRUE } from '@beamscope/term';
import { booleanOf, oneOf } from '../bifs/options.ts';
import type { Node } from '../node.ts';

const NODE_TYPE = atom('node_type');
const NODEDOWN_REASON = atom('nodedown_reason');
const CONNECTION_ID = atom('connection_id');
/** Whether the details come as a list, as opposed to a map. */
const LIST = atom('list');

export const PLAIN_SUBSCRIPTION = mapOf([[LIST, TRUE]]);

export const isSubscription = (options: Term): options is TermMap =>
  options instanceof TermMap &&
  options
    .entries()
    .every(([key, value]) =>
      key === NODE_TYPE
        ? oneOf(value, ['visible', 'hidden', 'all']) !== undefined
        : (key === LIST || key === NODEDOWN_REASON || key === CONNECTION_ID) && booleanOf(value) !== undefined,
    );

export interface NodeChange {
  readonly name: Atom;
  readonly type: 'visible' | 'hidden';
  readonly connectionId: Term;
  /** Present if the node went down. */
  readonly reason?: Term;
}

function messageFor(options: TermMap, { name, type, connectionId, reason }: NodeChange): Term | undefined {
  const wanted = oneOf(options.get(NODE_TYPE), ['visible', 'hidden', 'all']);
  if (wanted !== 'all' && (wanted ?? 'visible') !== type) return undefined;
  const details: [Term, Term][] = [];
  if (options.get(CONNECTION_ID) === TRUE) details.push([CONNECTION_ID, connectionId]);
  if (reason !== undefined && options.get(NODEDOWN_REASON) === TRUE) details.push([NODEDOWN_REASON, reason]);
  if (wanted !== undefined) details.push([NODE_TYPE, atom(type)]);
  const tag = atom(reason === undefined ? 'nodeup' : 'nodedown');
  if (options.get(LIST) !== TRUE) return [tag, name, mapOf(details)];
  return options.size === 1 ? [tag, name] : [tag, name, listOf(details)];
}

/** Nodes come and go seldom, so looking at every process costs less than keeping a list at every exit. */
export function announceNodeChange(node: Node, change: NodeChange): void {
  for (const process of node.processes.all()) {
    if (process.nodeMonitors.size === 0) continue;
    for (const [options, count] of process.nodeMonitors.entries()) {
      const message = messageFor(options as TermMap, change);
      for (let left = count as number; left > 0 && message !== undefined; left--) process.deliver(message);
    }
  }
}
