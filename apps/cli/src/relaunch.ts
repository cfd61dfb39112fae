import { spawn } from 'node:child_process';
import { fstatSync } from 'node:fs';

/** Twice the usual young generation halves the time of work on long lists. */
const ENGINE_FLAG = '--max-semi-space-size=32';
const PASSED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The size in MiB that Node.js was started with, if it was given one. */
export function givenSemiSpace(): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const size = [...flags.matchAll(/max[-_]semi[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  return size === undefined ? undefined : Number(size);
}

/**
 * Runs the command again in a Node.js that has the flag, and ends as that ends. The flag cannot be set later, and no
 * `#!` line passes it everywhere: BusyBox has no `env -S`, and npm's shims on Windows have no shell.
 */
export function relaunch(): void {
  const child = spawn(process.execPath, [...process.execArgv, ENGINE_FLAG, ...process.argv.slice(1)], {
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
