import { type BridgeHost, createSession, type SessionHost } from '@beamscope/session';
import { expose } from 'comlink';
import { confineWorker } from './confine.ts';
import { bridgeHost } from './tunnels.ts';

confineWorker();

/** The text of otp/releases.json when this script was built. */
declare const PACK_CATALOGUE: string;

// The build puts this script in assets/, beside otp/.
const otpAddress = new URL(import.meta.env.DEV ? '/otp/' : '../otp/', location.href);

// A timer of 0 takes 4 ms once timers nest, and a message to ourselves takes none.
const turns: (() => void)[] = [];
const { port1, port2 } = new MessageChannel();
port1.onmessage = () => turns.shift()?.();

let bridge: BridgeHost | undefined;
addEventListener('message', ({ data }) => {
  if (data.bridge) bridge = bridgeHost(data.bridge);
});

const host: SessionHost = {
  get bridge() {
    return bridge;
  },
  async fetchOtp(name) {
    if (name === 'releases.json') return new TextEncoder().encode(PACK_CATALOGUE);
    const address = new URL(name, otpAddress);
    const response = await fetch(address).catch(() => {
      throw new Error(`otp/${name} is not kept for use offline, and the server does not answer`);
    });
    if (response.status === 404) throw new Error(`The server has no otp/${name}. If the site has been updated, reload`);
    if (!response.ok) throw new Error(`The server answered ${response.status} for otp/${name}`);
    const bytes = new Uint8Array(await response.arrayBuffer());
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
    // The browser inflates a pack several times as fast as the runtime's library would.
    const inflating = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
    const inflated = new Uint8Array(await new Response(inflating).arrayBuffer());
    postMessage({ usedPack: address.href });
    return inflated;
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
