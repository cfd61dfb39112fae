import { atom, binaryOf, isTuple, listOf, MAX_ATOM_LENGTH, type Term } from '@beamscope/term';
import type { OpenPort } from '../ports/port.ts';
import type { Process } from '../processes/process.ts';
import { Flag } from './flags.ts';
import { isAlive } from './tracer.ts';

export function tracePortOpening(opener: Process, port: OpenPort): void {
  const { node } = opener;
  for (const session of node.tracing.sessions) {
    const { newPorts } = session;
    if (newPorts !== undefined && isAlive(node, newPorts.tracer))
      node.tracing.traceeOf(port).subscribe(session, newPorts.tracer, newPorts.flags);
  }
  port.tracee?.noteEvent('open', opener.pid, node.atoms.add(atom(port.description.slice(0, MAX_ATOM_LENGTH))));
  port.tracee?.report(Flag.running_ports, 'in', atom('open'));
  port.tracee?.report(Flag.running_ports, 'out', atom('open'));
  port.tracee?.noteEvent('getting_linked', opener.pid);
  opener.tracee?.noteEvent('link', port.id);
}

/** A request shows as the message that would have made it, also where a BIF did. */
export function tracePortRequest({ tracee }: OpenPort, from: Term, operation: string, subject?: Term): void {
  const name = atom(operation);
  tracee?.report(Flag.running_ports, 'in', name);
  tracee?.report(Flag.receive, 'receive', [from, subject === undefined ? name : [name, subject]]);
  tracee?.report(Flag.running_ports, 'out', name);
}

export function tracePortCommand(port: OpenPort, from: Term, bytes: Uint8Array): void {
  if (port.tracee !== undefined)
    tracePortRequest(port, from, 'command', listOf(bytes.length > 0 ? [binaryOf(bytes)] : []));
}

/** ERTS leaves the port out of its `closed` message here. */
export function tracePortSend({ tracee }: OpenPort, to: Term, message: Term): void {
  const isClosed = isTuple(message) && message[1] === atom('closed');
  tracee?.report(Flag.send, 'send', isClosed ? atom('closed') : message, to);
}
