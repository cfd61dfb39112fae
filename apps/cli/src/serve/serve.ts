import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inInstallation } from '../installation.ts';
import { Listing } from './listing.ts';
import { HELP, parseOptions, ServeError, type ServeOptions } from './options.ts';
import { listen, pageServer } from './server.ts';

/** `beamscope [--port N] [--no-open] [--connect NODE] [PATH...]`. The server goes on after this has returned. */
export async function serve(commandArguments: readonly string[]): Promise<void> {
  try {
    const options = parseOptions(commandArguments);
    if (options.help) console.log(HELP);
    else if (options.version) console.log(JSON.parse(readFileSync(inInstallation('package.json'), 'utf8')).version);
    else await start(options);
  } catch (error) {
    if (!(error instanceof ServeError)) throw error;
    console.error(`beamscope: ${error.message}`);
    process.exitCode = 1;
  }
}

async function start({ paths, port, openBrowser, nodes, cookie }: ServeOptions): Promise<void> {
  const listing = new Listing(paths);
  const pageFolder = inInstallation('dist');
  if (!existsSync(join(pageFolder, 'index.html'))) throw new ServeError('The page has not been built. Run pnpm build.');
  const server = pageServer(pageFolder, listing);
  const fragment = nodes.length > 0 ? (await import('../bridge/bridge.ts')).startBridge(server, nodes, cookie) : '';
  const address = (await listen(server, port)) + (paths.length > 0 ? '?opened' : '') + fragment;
  console.log(`Beamscope is running at ${address}\nPress Ctrl+C to stop.`);
  if (nodes.length > 0)
    console.log('Keep that address to yourself: whoever has it on this machine can run code on the nodes.');
  if (openBrowser) openInBrowser(address);
}

function openInBrowser(address: string): void {
  const openers: Partial<Record<NodeJS.Platform, string[]>> = {
    darwin: ['open'],
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
  };
  const [program, ...leading] = openers[process.platform] ?? ['xdg-open'];
  // The address has been printed, so a machine without a browser loses nothing.
  spawn(program, [...leading, address], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
