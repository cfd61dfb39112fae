import { decodeUtf8, encodeUtf8, listOf } from '@beamscope/term';
import { withFlatStack } from '../execution/control.ts';
import { notImplemented } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { FrameCursor } from '../execution/stack.ts';
import type { Process } from '../processes/process.ts';
import type { Driver } from './port.ts';

// A node has no network. These are the two things that `inet` asks of one all the same.

const REPLY_OK = 1;
/** `prim_inet` adds a magic number to each of its requests. */
const REQUEST = { bind: 0x03f1a300 + 6, hostname: 0x03f1a300 + 12 };

/** `inet` learns the host's name by opening a UDP socket and asking it. */
const hostnameDriver: Driver = {
  output: () => {},
  control: ({ node }, operation) =>
    listOf([
      REPLY_OK,
      ...(operation === REQUEST.hostname ? encodeUtf8(node.host.hostname) : operation === REQUEST.bind ? [0, 0] : []),
    ]),
};

export const isSocketDriver = (name: string | undefined): boolean => name?.endsWith('_inet') ?? false;

export const openSocket = (process: Process): Result =>
  withFlatStack(() => {
    for (const frames = new FrameCursor(process); frames.next(); ) {
      const { module, name } = frames.owner ?? {};
      if (module?.name.startsWith('inet') && name?.name.endsWith('hostname'))
        return open(process, 'udp_inet', hostnameDriver);
    }
    return notImplemented('sockets: a node has no network');
  });

const LOOK_UP_NAME = 1;
const IPV4 = 1;
const [FOUND_IPV4, FAILED] = [4, 0];

/** Stands in for the program `inet_gethost`, without which `kernel` halts the node. It knows only the host itself. */
const resolverDriver: Driver = {
  output(port, request) {
    const [operation, family] = request.subarray(4);
    const name = decodeUtf8(request.subarray(6, -1)) ?? '';
    const isKnown =
      operation === LOOK_UP_NAME && family === IPV4 && ['localhost', port.node.host.hostname].includes(name);
    const answer = isKnown
      ? [FOUND_IPV4, 0, 0, 0, 1, 127, 0, 0, 1, 0, 0, 0, 1, ...encodeUtf8(name), 0]
      : [FAILED, ...encodeUtf8('notfound'), 0];
    port.emit(Uint8Array.from([...request.subarray(0, 4), ...answer]));
  },
  control: () => undefined,
};

export const isResolver = (program: string | undefined): boolean => /\binet_gethost\b/.test(program ?? '');

export const openResolver = (process: Process): Result => open(process, 'inet_gethost', resolverDriver);

function open(process: Process, description: string, driver: Driver): Result {
  const port = process.node.ports.open(description, driver, { binary: true, eof: true }, process.pid);
  process.link(port);
  return port.id;
}
