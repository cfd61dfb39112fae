// What sockets and programs share: Node.js streams, told as the events of a port.
import type { Readable, Writable } from 'node:stream';
import type { PortEvent, PosixError } from '@beamscope/vm';

export type Post = (event: PortEvent) => void;

/** How long a node that halts waits for output that nobody reads. */
const LONGEST_FLUSH_MS = 5000;

let unfinishedWrites = 0;

/** Node.js has codes of its own for a stream that is gone, and for an argument that the system would refuse. */
export function posixErrorOf(error: unknown): PosixError {
  const { code = '' } = error as NodeJS.ErrnoException;
  if (/^E[A-Z0-9]+$/.test(code)) return code.toLowerCase() as PosixError;
  return code.startsWith('ERR_STREAM') ? 'epipe' : 'einval';
}

export function postData(post: Post, port: number, stream: Readable): void {
  stream.on('data', (bytes: Buffer) => post({ kind: 'data', port, bytes: new Uint8Array(bytes) }));
}

export function writeAndPost(post: Post, port: number, stream: Writable, bytes: Uint8Array): void {
  unfinishedWrites++;
  stream.write(bytes, (error) => {
    unfinishedWrites--;
    post(error ? { kind: 'failed', port, error: posixErrorOf(error) } : { kind: 'sent', port, size: bytes.length });
  });
}

/** As ERTS does before it exits. */
export async function flushOutput(): Promise<void> {
  const deadline = performance.now() + LONGEST_FLUSH_MS;
  while (unfinishedWrites > 0 && performance.now() < deadline) await new Promise((resolve) => setTimeout(resolve, 1));
}
