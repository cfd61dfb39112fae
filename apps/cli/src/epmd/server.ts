// https://www.erlang.org/doc/apps/erts/erl_dist_protocol.html#epmd-protocol
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';

const DEFAULT_PORT = 4369;
export const REQUEST = { kill: 107, names: 110, register: 120, portPlease: 122 };
const RESPONSE = { registered: 118, port: 119 };
/** In a registration: the port, node type, protocol and two versions, and then the length of the name. */
const NAME_AT = 10;
/** How long a client may take over its request. */
const PATIENCE_MS = 60_000;

export const epmdPortOf = ({ ERL_EPMD_PORT }: NodeJS.ProcessEnv): number => Number(ERL_EPMD_PORT ?? DEFAULT_PORT);

function int32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

const isLocal = ({ remoteAddress = '', localAddress }: Socket): boolean =>
  remoteAddress === localAddress || /^(::ffff:)?127\./.test(remoteAddress);

/** The names of the nodes on this host. A name lasts as long as the connection that registered it. */
class PortMapper {
  /** Each registration as it came, which is also the answer to a question about it. */
  private readonly nodes = new Map<string, Buffer>();

  constructor(private readonly port: number) {}

  serve(socket: Socket): void {
    let input = Buffer.alloc(0);
    const read = (bytes: Buffer): void => {
      input = Buffer.concat([input, bytes]);
      if (input.length < 2 || input.length < 2 + input.readUInt16BE()) return;
      socket.off('data', read);
      this.answer(socket, input[2], input.subarray(3, 2 + input.readUInt16BE()));
    };
    socket.on('data', read).on('error', () => socket.destroy());
    socket.setTimeout(PATIENCE_MS, () => socket.destroy());
  }

  private answer(socket: Socket, request: number, body: Buffer): void {
    if (request === REQUEST.register && isLocal(socket)) this.register(socket, body);
    else if (request === REQUEST.portPlease) {
      const node = this.nodes.get(body.toString());
      socket.end(node ? Buffer.concat([Buffer.of(RESPONSE.port, 0), node]) : Buffer.of(RESPONSE.port, 1));
    } else if (request === REQUEST.names) {
      const lines = [...this.nodes].map(([name, node]) => `name ${name} at port ${node.readUInt16BE()}\n`);
      socket.end(Buffer.concat([int32(this.port), Buffer.from(lines.join(''))]));
    } else if (request === REQUEST.kill && isLocal(socket)) {
      if (this.nodes.size > 0) socket.end('NO');
      else socket.end('OK', () => process.exit(0));
    } else socket.destroy();
  }

  private register(socket: Socket, body: Buffer): void {
    const size = body.length >= NAME_AT ? body.readUInt16BE(NAME_AT - 2) : 0;
    const name = body.toString('utf8', NAME_AT, NAME_AT + size);
    if (size === 0 || body.length < NAME_AT + size + 2 || this.nodes.has(name)) {
      socket.end(Buffer.concat([Buffer.of(RESPONSE.registered, 1), int32(0)]));
      return;
    }
    this.nodes.set(name, body);
    socket.setTimeout(0).on('close', () => this.nodes.delete(name));
    // Creations below 4 mean something else to older nodes.
    socket.write(Buffer.concat([Buffer.of(RESPONSE.registered, 0), int32(randomInt(4, 2 ** 32))]));
  }
}

/** `beamscope epmd`: the port mapper for an OTP that has none. It runs until it gets `epmd -kill`, or a signal. */
export async function runEpmd(environment: NodeJS.ProcessEnv): Promise<void> {
  const port = epmdPortOf(environment);
  const mapper = new PortMapper(port);
  // As with OTP's, the loopback address is always among those given. Without any, it is every address.
  const given = environment.ERL_EPMD_ADDRESS?.split(/[ ,]+/).filter((address) => address !== '') ?? [];
  for (const host of given.length === 0 ? [undefined] : new Set([...given, '127.0.0.1'])) {
    try {
      await once(createServer((socket) => mapper.serve(socket)).listen({ host, port }), 'listening');
    } catch (error) {
      console.error(`beamscope epmd: cannot listen on port ${port} (${(error as NodeJS.ErrnoException).code})`);
      process.exit(1);
    }
  }
}
