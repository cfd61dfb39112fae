import { spawn } from 'node:child_process';
import { fstatSync } from 'node:fs';
import { availableParallelism } from 'node:os';

const USUAL_HELPER_THREADS = 4;
const ENGINE_FLAGS = [
  // Twice the usual young generation halves the time of work on long lists.
  '--max-semi-space-size=32',
  // The engine's optimiser keeps all its threads busy, so on a small machine they would take the node's own core.
  `--v8-pool-size=${Math.min(Math.max(availableParallelism() - 1, 1), USUAL_HELPER_THREADS)}`,
];
const PASSED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The size in MiB that Node.js was started with, if it was given one. */
export function givenSemiSpace(): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const size = [...flags.matchAll(/max[-_]semi[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return size === undefined ? undefined : Number(size);
}

/**
 * Runs the command again in a Node.js that has the flags, and ends as that ends. They cannot be set later, and no
 * `#!` line passes them everywhere: BusyBox has no `env -S`, and npm's shims on Windows have no shell.
 */
export function relaunch(): void {
  const child = spawn(process.execPath, [...ENGINE_FLAGS, ...process.execArgv, ...process.argv.slice(1)], {
    stdio: [0, 1, 2, ...otherInheritedDescriptors(), 'ipc'],
  });
  for (const signal of PASSED_SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (status, signal) => {
    if (signal === null) process.exit(status);
    process.exitCode = 1;
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

/** Nothing passes SIGKILL on, but the channel to the first process then closes. */
export function endWithLauncher(): void {
  const end = (): void => void process.kill(process.pid, 'SIGTERM');
  if (process.connected === false) end();
  process.on('disconnect', end);
}

/** For `open_port({fd, 3, 4}, ...)`. Only on Linux is Node.js's own first descriptor of a kind that tells it apart. */
function otherInheritedDescriptors(): number[] {
  const descriptors: number[] = [];
  while (process.platform === 'linux' && isStream(3 + descriptors.length)) descriptors.push(3 + descriptors.length);
  return descriptors;
}

function isStream(descriptor: number): boolean {
  try {
    const stats = fstatSync(descriptor);
    return stats.isFIFO() || stats.isSocket() || stats.isCharacterDevice() || stats.isFile();
  } catch {
    return false;
  }
}
