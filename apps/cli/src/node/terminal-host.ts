import { randomBytes } from 'node:crypto';
import { writeSync } from 'node:fs';
import { hostname } from 'node:os';
import { isatty } from 'node:tty';
import type { Clock, FileSystem, Host, PortEvent, Screen } from '@beamscope/vm';
import { RealNetwork } from './real-network.ts';
import { RealPrograms } from './real-programs.ts';

function realClock(): Clock {
  const start = performance.now();
  return {
    startedAt: Date.now(),
    now: () => (performance.now() - start) * 1e6,
    utcOffset: (posixSeconds) => -60 * new Date(posixSeconds * 1000).getTimezoneOffset() || 0,
  };
}

function realScreen(): Screen | undefined {
  if (!isatty(0) || !isatty(1)) return undefined;
  return {
    size: () => ({ columns: process.stdout.columns, rows: process.stdout.rows }),
    setRawInput: (isRaw) => void process.stdin.setRawMode(isRaw),
  };
}

/** Writes at once, so that nothing is lost when the node halts. */
function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE') return;
      if (code !== 'EAGAIN') throw error;
      // The pipe is full and does not block, so give its reader a millisecond.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** The real clock, streams, network and environment of this operating system process. */
export function terminalHost(
  files: FileSystem,
  extraEnvironment: Record<string, string>,
  startReading: () => void,
  post: (event: PortEvent) => void,
): Host {
  return {
    clock: realClock(),
    files,
    streams: {
      write: (stream, bytes) => writeAll(stream === 'stdout' ? 1 : 2, bytes),
      startReading,
      screen: realScreen(),
    },
    network: new RealNetwork(post),
    programs: new RealPrograms(post),
    environment: { ...(process.env as Record<string, string>), ...extraEnvironment },
    hostname: hostname(),
    osPid: process.pid,
    randomBytes: (count) => new Uint8Array(randomBytes(count)),
  };
}
