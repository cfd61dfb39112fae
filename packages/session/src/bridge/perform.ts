import { atom, charlistOf } from '@beamscope/term';
import { isLongName } from '../cluster/names.ts';
import { fromBase64Url } from '../link/base64url.ts';
import type { BridgeCommand } from '../link/cluster.ts';
import { NOT_APPLICABLE, type Refusal } from '../run/refusal.ts';
import type { Run } from '../run/run.ts';
import { HOSTNAME } from '../run/sandbox.ts';
import * as problems from './problems.ts';

export const BRIDGE_MODULE = 'beamscope_bridge';

export function performOnBridge(run: Run, command: BridgeCommand): Refusal | undefined {
  const { gateway, node } = run;
  if (command.kind === 'reach') return reach(run, command.name);
  if (command.kind === 'fetch') {
    const names = [command.name, command.module].map((name) => node.atoms.add(atom(name)));
    return void node.spawn(atom(BRIDGE_MODULE), atom('fetch'), [run.fetches.begin(), ...names]);
  }
  if (!gateway.isOpen(command.tunnel)) return NOT_APPLICABLE;
  if (command.kind === 'tunnelClosed') return void gateway.close(command.tunnel);
  const bytes = fromBase64Url(command.data);
  return bytes ? void gateway.receive(command.tunnel, bytes) : NOT_APPLICABLE;
}

function reach({ gateway, node, cluster, world }: Run, name: string): Refusal | undefined {
  const ours = cluster.first.name;
  if (node.distribution.isAlive && isLongName(ours) !== isLongName(name))
    return { kind: 'refused', problem: problems.otherKindOfName(name, ours) };
  gateway.add(name);
  // The real node may have other tabs as visitors.
  const ownName = `page_${world.seed.toString(36).slice(-5)}@${isLongName(name) ? '127.0.0.1' : HOSTNAME}`;
  const domain = atom(isLongName(name) ? 'longnames' : 'shortnames');
  node.spawn(atom(BRIDGE_MODULE), atom('connect'), [node.atoms.add(atom(name)), charlistOf(ownName), domain]);
  return undefined;
}
