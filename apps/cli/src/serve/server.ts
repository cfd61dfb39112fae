import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import sirv from 'sirv';
import type { Listing } from './listing.ts';
import { ServeError } from './options.ts';
import { policyFor } from './policy.ts';

const LOOPBACK = '127.0.0.1';
/** The browser keeps saved work by address, so the port is the same each time if it can be. */
const USUAL_PORT = 4370;
const PORTS_TO_TRY = 20;

/** Serves the built page, and the opened files under `opened/`. */
export function pageServer(pageFolder: string, listing: Listing): Server {
  // `dev` reads the folder afresh for each request, so that a new build shows at once.
  const servePage = sirv(pageFolder, { dev: true, etag: true });

  return createServer((request, response) => {
    response.setHeader('X-Content-Type-Options', 'nosniff');
    response.setHeader('Cross-Origin-Resource-Policy', 'same-origin');
    response.setHeader('Content-Security-Policy', policyFor(request.url ?? ''));
    if (!isForLoopback(request)) return refuse(response, 403, 'Beamscope answers only at localhost and 127.0.0.1.');
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      response.setHeader('Allow', 'GET, HEAD');
      return refuse(response, 405, 'Only GET and HEAD are allowed.');
    }
    const path = request.url?.split('?')[0];
    if (path === '/opened/index.json') return send(response, 200, 'application/json', indexOf(listing));
    const file = listing.files.find(({ url }) => path === `/${url}`);
    if (file === undefined) return servePage(request, response, () => refuse(response, 404, 'Not found.'));
    readFile(file.path).then(
      (bytes) => send(response, 200, 'application/octet-stream', bytes),
      () => refuse(response, 404, `${file.name} can no longer be read.`),
    );
  });
}

function indexOf(listing: Listing): string {
  listing.refresh();
  const files = listing.files.map(({ name, url, revision }) => ({ name, url, revision }));
  return JSON.stringify({ identity: listing.identity, files });
}

/** Any site can point a name of its own at this machine; its requests still carry that name. */
export const isForLoopback = (request: IncomingMessage): boolean =>
  /^(localhost|127\.0\.0\.1)(:\d+)?$/i.test(request.headers.host ?? '');

function send(response: ServerResponse, status: number, type: string, body: string | Uint8Array): void {
  response.writeHead(status, { 'Content-Type': type, 'Cache-Control': 'no-store' }).end(body);
}

const refuse = (response: ServerResponse, status: number, text: string): void =>
  send(response, status, 'text/plain; charset=utf-8', `${text}\n`);

/** Listens on loopback, and gives the page's address. Without a port it takes the usual one, or one soon after. */
export async function listen(server: Server, port: number | undefined): Promise<string> {
  const candidates =
    port === undefined ? [...Array.from({ length: PORTS_TO_TRY }, (_, step) => USUAL_PORT + step), 0] : [port];
  let code: string | undefined;
  for (const candidate of candidates) {
    code = await tryToListen(server, candidate);
    if (code === undefined) return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  }
  const cause = { EADDRINUSE: 'another program is using it', EACCES: 'you are not allowed to' }[String(code)] ?? code;
  throw new ServeError(`Cannot listen on port ${port ?? USUAL_PORT}: ${cause}. Choose another with --port.`);
}

const tryToListen = (server: Server, port: number): Promise<string | undefined> =>
  new Promise((resolve) => {
    const settle = (error?: NodeJS.ErrnoException): void => {
      server.off('error', settle).off('listening', settle);
      resolve(error && (error.code ?? error.message));
    };
    server.once('error', settle).once('listening', settle).listen(port, LOOPBACK);
  });
