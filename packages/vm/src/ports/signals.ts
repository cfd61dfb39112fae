import { atom, exactEqual, iodataToBytes, isTuple, Pid, type Term } from '@beamscope/term';
import { NORMAL } from '../processes/process.ts';
import type { OpenPort } from './port.ts';

/** A message to a port is `{Owner, Request}`. Anything else ends the owner with `badsig`. */
export function signalPort(port: OpenPort, message: Term): void {
  const { node, id, owner } = port;
  const request = isTuple(message) && message.length === 2 && exactEqual(message[0], owner) ? message[1] : undefined;
  const [tag, subject] = request !== undefined && isTuple(request) && request.length === 2 ? request : [];
  const bytes = tag === atom('command') ? iodataToBytes(subject) : undefined;
  if (bytes !== undefined) {
    port.command(bytes);
  } else if (request === atom('close')) {
    node.send(owner, [id, atom('closed')]);
    port.close(NORMAL);
  } else if (tag === atom('connect') && subject instanceof Pid) {
    port.willChange();
    port.owner = subject;
    node.send(owner, [id, atom('connected')]);
  } else {
    node.processes.find(owner)?.receiveExit(id, atom('badsig'), 'link');
  }
}
