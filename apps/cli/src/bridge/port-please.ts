import { connect } from 'node:net';
import { hostOf } from '@beamscope/session';
import { epmdPortOf, REQUEST } from '../epmd/server.ts';

const PATIENCE_MILLISECONDS = 5000;
const LAST_PORT = 65_535;

/** Asks the `epmd` on a node's host. Gives the node's port, or why there is none. */
export async function findPort(node: string): Promise<number | string> {
  const [name, host] = [Buffer.from(node.slice(0, node.indexOf('@'))), hostOf(node)];
  const port = epmdPortOf(process.env);
  if (!Number.isInteger(port) || port < 1 || port > LAST_PORT) return 'ERL_EPMD_PORT is not a port number';
  return new Promise((resolve) => {
    let answer = Buffer.alloc(0);
    const settle = (outcome: number | string) => {
      socket.destroy();
      resolve(outcome);
    };
    const socket = connect({ host, port, family: 4, timeout: PATIENCE_MILLISECONDS })
      .on('data', (bytes) => {
        answer = Buffer.concat([answer, bytes]);
        if (answer.length >= 4 && answer[1] === 0) settle(answer.readUInt16BE(2));
        else if (answer.length >= 4) socket.destroy();
      })
      .on('close', () => settle(`The epmd on ${host} knows no node called ${name}, so it is not running`))
      .on('timeout', () => settle(`The epmd on ${host} does not answer`))
      .on('error', ({ code }: NodeJS.ErrnoException) => settle(`No epmd runs on ${host} (${code}), so no node does`));
    socket.write(Buffer.concat([Buffer.of(0, name.length + 1, REQUEST.portPlease), name]));
  });
}
