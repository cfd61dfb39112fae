import { createSession, type SessionHost } from '@beamscope/session';
import { expose } from 'comlink';
import { confineWorker } from './confine.ts';

confineWorker();

// The build puts this script in assets/, beside otp/.
const otpAddress = new URL(import.meta.env.DEV ? '/otp/' : '../otp/', location.href);

// A timer of 0 takes 4 ms once timers nest, and a message to ourselves takes none.
const turns: (() => void)[] = [];
const { port1, port2 } = new MessageChannel();
port1.onmessage = () => turns.shift()?.();

const host: SessionHost = {
  async fetchOtp(name) {
    // The catalogue alone keeps its name from build to build.
    const cache = name.endsWith('.json') ? 'no-cache' : 'default';
    const response = await fetch(new URL(name, otpAddress), { cache });
    if (!response.ok) throw new Error(`The server answered ${response.status} for otp/${name}`);
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
    // The browser inflates a pack several times as fast as the runtime's library would.
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
    return new Uint8Array(await new Response(inflated).arrayBuffer());
  },
  now: () => performance.now(),
  sleep: (milliseconds) =>
    new Promise((resolve) => {
      if (milliseconds > 0) return void setTimeout(resolve, milliseconds);
      turns.push(resolve);
      port2.postMessage(undefined);
    }),
  newWorld: () => ({
    seed: crypto.getRandomValues(new Uint32Array(1))[0],
    startedAt: Date.now(),
    utcOffset: -60 * new Date().getTimezoneOffset(),
  }),
};

const session = createSession(host);
// Updates share comlink's channel, so the page has them before the answer to the command that caused them.
session.subscribe((update) => postMessage({ update }));
expose(session);
