import { atom, listOf } from '@beamscope/term';
import type { ClusterCommand } from '../link/cluster.ts';
import { NOT_APPLICABLE, type Refusal } from '../run/refusal.ts';
import type { Run } from '../run/run.ts';
import { HOSTNAME } from '../run/sandbox.ts';
import { MOST_NODES } from './cluster.ts';
import type { Member } from './member.ts';
import { hostOf, isLongName } from './names.ts';
import * as problems from './problems.ts';

/** What the first node is called, if it has no name when it gets company. */
const FIRST_NAME = 'main';

export function performOnCluster(run: Run, command: ClusterCommand): Refusal | undefined {
  const { cluster, sandbox } = run;
  if (command.kind === 'addNode') return addNode(run, command.name);
  if (command.kind === 'killNode') {
    const member = cluster.find(command.node);
    return member ? void cluster.kill(member) : NOT_APPLICABLE;
  }
  const [one, other] = command.nodes.map((id) => cluster.find(id));
  const route = other && one?.station.routes.get(other.station);
  if (one === undefined || other === undefined || route === undefined) return NOT_APPLICABLE;
  const isCut = command.kind === 'delay' ? route.isCut : command.kind === 'cut';
  const delay = command.kind === 'delay' ? command.milliseconds : route.delay;
  sandbox.loopback.changeRoute(one.station, other.station, { isCut, delay });
  if (command.kind === 'connect') connect(one, other);
  return undefined;
}

export function connect(one: Member, other: Member): void {
  if (one.node.distribution.isAlive && other.node.distribution.isAlive)
    one.node.spawn(atom('net_kernel'), atom('connect_node'), [one.node.atoms.add(other.node.origin.name)]);
}

/** The names before the `@` that a new node cannot have. */
export function namesInUse({ cluster }: Run): string[] {
  const names = cluster.members.map(({ name, addedAs }) => addedAs ?? name.split('@')[0]);
  return needsName(cluster.first) ? [...names, FIRST_NAME] : names;
}

/** One that was added gets its name as it boots. */
const needsName = ({ node, addedAs }: Member): boolean => !node.distribution.isAlive && addedAs === undefined;

function addNode(run: Run, name: string): Refusal | undefined {
  const { cluster } = run;
  if (cluster.members.length >= MOST_NODES) return { kind: 'refused', problem: problems.tooManyNodes(MOST_NODES) };
  if (namesInUse(run).includes(name)) return { kind: 'refused', problem: problems.nameInUse(name) };
  const { first } = cluster;
  const fullName = `${name}@${first.node.distribution.isAlive ? hostOf(first.name) : HOSTNAME}`;
  if (needsName(first))
    first.node.spawn(atom('net_kernel'), atom('start'), [listOf([atom(FIRST_NAME), atom('shortnames')])]);
  cluster.start({ flags: [isLongName(fullName) ? '-name' : '-sname', fullName], addedAs: name });
  return undefined;
}
