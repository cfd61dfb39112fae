import { spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { epmdPortOf, REQUEST } from './server.ts';

const LONGEST_START_MS = 20_000;
const POLL_MS = 20;

const isListening = (port: number): Promise<boolean> =>
  new Promise((resolve) => {
    // It asks for the names, since OTP's epmd logs a connection that says nothing.
    const socket = connect(port, '127.0.0.1', () => {
      socket.end(Buffer.of(0, 1, REQUEST.names)).resume();
      resolve(true);
    }).on('error', () => resolve(false));
  });

function epmdOf(otpRoot: string | undefined): string | undefined {
  if (otpRoot === undefined || !existsSync(otpRoot)) return undefined;
  return readdirSync(otpRoot)
    .filter((name) => name.startsWith('erts-'))
    .map((name) => join(otpRoot, name, 'bin', 'epmd'))
    .find((path) => existsSync(path));
}

/** Starts a daemon, and tells whether it came to listen. */
async function launch(program: string, flags: string[], env: NodeJS.ProcessEnv): Promise<boolean> {
  let hasFailed = false;
  const child = spawn(program, flags, { env, stdio: 'ignore', detached: true });
  child.on('error', () => (hasFailed = true)).on('exit', (status) => (hasFailed = status !== 0));
  child.unref();
  const deadline = performance.now() + LONGEST_START_MS;
  while (!(await isListening(epmdPortOf(env)))) {
    if (hasFailed || performance.now() > deadline) return false;
    await sleep(POLL_MS);
  }
  return true;
}

/** As `erl` does for a node with a name. The daemon outlives the node, since others come to rely on it. */
export async function startEpmd(otpRoot: string | undefined, environment: NodeJS.ProcessEnv): Promise<void> {
  if (await isListening(epmdPortOf(environment))) return;
  const installed = epmdOf(otpRoot);
  if (installed !== undefined && (await launch(installed, ['-daemon'], environment))) return;
  // If this fails too, `net_kernel` says so.
  await launch(process.execPath, [process.argv[1], 'epmd'], environment);
}
