import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { otpFetcher } from './platform.ts';
import { start } from './start.ts';
import type { ErlangNode, StartOptions } from './types.ts';

export * from './api.ts';

/** Boots OTP in this thread. The node keeps Node.js running until it is stopped. */
export async function startNode(options: StartOptions = {}): Promise<ErlangNode> {
  return start(options, {
    readOtp: options.otpUrl === undefined ? readPackedOtp : otpFetcher(options.otpUrl),
    write: (text, stream) => void process[stream].write(text),
    pause: () => setImmediate(),
  });
}

async function readPackedOtp(name: string): Promise<Uint8Array> {
  // The bundle lies in apps/library/dist/. A checkout has its packs in public/, and the package only in the page.
  const places = ['public', 'dist'].map((folder) => new URL(`../../../${folder}/otp/${name}`, import.meta.url));
  const bytes = await readFile(places.find(existsSync) ?? places[1]);
  // Node.js inflates several times as fast as the runtime's library would.
  return new Uint8Array(name.endsWith('.pack') ? await promisify(gunzip)(bytes) : bytes);
}
