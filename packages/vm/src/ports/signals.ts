import { atom, exactEqual, iodataToBytes, isTuple, Pid, type Term } from '@beamscope/term';
import { NORMAL } from '../processes/process.ts';
import { tracePortCommand, tracePortRequest } from '../tracing/port-events.ts';
import type { OpenPort } from './port.ts';

/** A message to a port is `{Owner, Request}`. Anything else ends the owner with `badsig`. */
export function signalPort(port: OpenPort, message: Term): void {
  const { node, id, owner } = port;
  const request = isTuple(message) && message.length === 2 && exactEqual(message[0], owner) ? message[1] : undefined;
  const [tag, subject] = request !== undefined && isTuple(request) && request.length === 2 ? request : [];
  const bytes = tag === atom('command') ? iodataToBytes(subject) : undefined;
  if (bytes !== undefined) {
    tracePortCommand(port, owner, bytes);
    port.command(bytes, owner);
  } else if (request === atom('close')) {
    tracePortRequest(port, owner, 'close');
    port.close(NORMAL);
    port.tell(owner, atom('closed'));
  } else if (tag === atom('connect') && subject instanceof Pid) {
    tracePortRequest(port, owner, 'connect', subject);
    port.willChange();
    port.owner = subject;
    port.tell(owner, atom('connected'));
  } else {
    node.processes.find(owner)?.receiveExit(id, atom('badsig'), 'link');
  }
}
