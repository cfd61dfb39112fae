import type { Command } from '../link/format.ts';
import type { Run } from '../run/run.ts';

/** What the timeline says of a command that has changed the cluster. */
export function describeChange({ cluster }: Run, command: Command): string | undefined {
  const nameOf = (node: number) => [...cluster.members, ...cluster.departures].find(({ id }) => id === node)?.name;
  if (command.kind === 'addNode') return `Added the node ${command.name}`;
  if (command.kind === 'killNode') return `Killed ${nameOf(command.node)}`;
  if (!('nodes' in command)) return undefined;
  const [one, other] = command.nodes.map(nameOf);
  if (command.kind === 'delay') return `Delayed ${one} and ${other} by ${command.milliseconds} ms`;
  return command.kind === 'cut' ? `Cut ${one} off from ${other}` : `Connected ${one} and ${other}`;
}
