import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

/** As plain as a file server gets: it sends a type and no other header. `read` throws for a file that is not there. */
export async function serveFiles(folderPath, read) {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    try {
      if (!pathname.startsWith(folderPath)) throw new Error('It is outside the folder');
      const name = pathname.slice(folderPath.length) || 'index.html';
      const contents = read(name);
      response.writeHead(200, { 'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream' }).end(contents);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  return {
    address: `http://127.0.0.1:${port}${folderPath}`,
    stop: () => server.close().closeAllConnections(),
    resume: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  };
}
