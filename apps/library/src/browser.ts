import { otpFetcher, type Platform } from './platform.ts';
import { start } from './start.ts';
import type { ErlangNode, StartOptions } from './types.ts';

export * from './api.ts';

export async function startNode(options: StartOptions = {}): Promise<ErlangNode> {
  if (options.otpUrl === undefined)
    throw new TypeError("In a page, startNode needs otpUrl: the address of a copy of the package's dist/otp folder");
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  return start(options, { readOtp: otpFetcher(options.otpUrl, base), write: consoleWriter(), pause });
}

/** A console takes whole lines. */
function consoleWriter(): Platform['write'] {
  const unfinished = { stdout: '', stderr: '' };
  return (text, stream) => {
    const lines = (unfinished[stream] + text).split('\n');
    unfinished[stream] = lines.pop() as string;
    if (lines.length > 0) console[stream === 'stdout' ? 'log' : 'error']('%s', lines.join('\n'));
  };
}

/** A timer of 0 takes 4 ms once timers nest, and a message to ourselves takes none. */
const pause = (): Promise<void> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
