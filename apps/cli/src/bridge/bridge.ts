import { randomBytes, timingSafeEqual } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, Server } from 'node:http';
import { homedir, hostname } from 'node:os';
import { join } from 'node:path';
import { WebSocketServer } from 'ws';
import { ServeError } from '../serve/options.ts';
import { isForLoopback } from '../serve/server.ts';
import { LARGEST_FRAME, runTunnel } from './tunnel.ts';

const PROTOCOL = 'beamscope';
const MOST_TUNNELS = 32;

/**
 * Lets the page reach these nodes, by a WebSocket to `/bridge/NODE`. Gives the fragment of the page's
 * address, which holds the token.
 */
export function startBridge(server: Server, names: readonly string[], givenCookie: string | undefined): string {
  const nodes = [...new Set(names.map(fullNameOf))];
  const cookie = givenCookie ?? usualCookie();
  const token = randomBytes(24).toString('hex');
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_FRAME, handleProtocols: () => PROTOCOL });

  server.on('upgrade', (request, socket, head) => {
    const refuse = (status: string) =>
      void socket.on('error', () => {}).end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`);
    if (!isFromOurPage(request) || !hasToken(request, token)) return refuse('403 Forbidden');
    const node = nodes.find((each) => request.url === `/bridge/${encodeURIComponent(each)}`);
    if (node === undefined) return refuse('404 Not Found');
    if (sockets.clients.size >= MOST_TUNNELS) return refuse('503 Service Unavailable');
    sockets.handleUpgrade(request, socket, head, (page) => void runTunnel(page, node, cookie));
  });
  return `#bridge=${token}${nodes.map((node) => `&node=${node}`).join('')}`;
}

/** A browser lets any site open a WebSocket to any address, but says truly which site it is. */
const isFromOurPage = (request: IncomingMessage): boolean =>
  isForLoopback(request) && request.headers.origin === `http://${request.headers.host}`;

/** A page can set no other header of a WebSocket, and an address would show in its errors. */
function hasToken({ headers }: IncomingMessage, token: string): boolean {
  const [given, wanted] = [headers['sec-websocket-protocol']?.replaceAll(' ', '') ?? '', `${PROTOCOL},${token}`].map(
    (text) => Buffer.from(text),
  );
  return given.length === wanted.length && timingSafeEqual(given, wanted);
}

/** As `erl -remsh` does, it takes a name without a host for a short one on this machine. */
function fullNameOf(name: string): string {
  if (!/^[\w-]{1,100}(@[\w.-]{1,150})?$/.test(name))
    throw new ServeError(`--connect takes the name of a node, such as app@127.0.0.1, not "${name}".`);
  return name.includes('@') ? name : `${name}@${hostname().split('.')[0]}`;
}

function usualCookie(): string {
  const folders = [homedir(), join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'erlang')];
  for (const folder of folders) {
    const path = join(folder, '.erlang.cookie');
    try {
      return readFileSync(path, 'latin1').trim();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT') throw new ServeError(`${path} cannot be read (${code}). Give the cookie with --cookie.`);
    }
  }
  throw new ServeError('There is no ~/.erlang.cookie. Give the cookie of the node with --cookie.');
}
