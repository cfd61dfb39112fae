import {
  DEFAULT_RELEASE,
  History,
  type Host,
  Node,
  PACKED_OTP_ROOT,
  type PackCatalogue,
  Packs,
  VirtualDisk,
} from '@beamscope/vm';
import { GLUE } from './calls.ts';
import { embed } from './embed.ts';
import type { Platform } from './platform.ts';
import type { ErlangNode, StartOptions } from './types.ts';

const OPTIONS: readonly string[] = ['release', 'otpUrl', 'nifs', 'onOutput'] satisfies (keyof StartOptions)[];
const FLAGS = ['-boot', 'no_dot_erlang', '-noshell', '-noinput', '-s', GLUE, 'booted'];
const HOME = '/home/user';
/** The most that `getRandomValues` fills at once. */
const RANDOM_BYTES_AT_ONCE = 65536;

export async function start(options: StartOptions, platform: Platform): Promise<ErlangNode> {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined) throw new TypeError(`startNode has no option ${unknown}; it has ${OPTIONS.join(', ')}`);
  const packs = await openPacks(options.release ?? DEFAULT_RELEASE, platform);
  const history = new History();
  const host = sandbox(history, packs, options.onOutput ?? platform.write);
  const node = new Node({ host, history, root: PACKED_OTP_ROOT, arguments: FLAGS });
  return embed(node, options.nifs ?? {}, {
    pause: platform.pause,
    async thaw() {
      for (const name of packs.wanted) packs.supply(name, await platform.readOtp(name));
    },
  });
}

async function openPacks(release: number, { readOtp }: Platform): Promise<Packs> {
  const bootPacks = bootPacksIn(await readOtp('releases.json'));
  if (!Object.hasOwn(bootPacks, release))
    throw new RangeError(`There is no OTP ${release} here, only ${Object.keys(bootPacks).join(', ')}`);
  return new Packs(await readOtp(bootPacks[release]));
}

function bootPacksIn(catalogue: Uint8Array): PackCatalogue['bootPacks'] {
  try {
    return { ...JSON.parse(new TextDecoder().decode(catalogue)).bootPacks };
  } catch (cause) {
    throw new Error("releases.json is not Beamscope's. Does otpUrl name a copy of the package's dist/otp?", { cause });
  }
}

/** The real clock and real randomness, with a disk and a network of the node's own. */
function sandbox(history: History, packs: Packs, onOutput: Platform['write']): Host {
  const start = performance.now();
  const clock = {
    startedAt: Date.now(),
    now: () => (performance.now() - start) * 1e6,
    utcOffset: (posixSeconds: number) => -60 * new Date(posixSeconds * 1000).getTimezoneOffset() || 0,
  };
  const files = new VirtualDisk(history, clock, HOME);
  packs.mountOn(files);
  const decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };
  return {
    clock,
    files,
    streams: {
      write(stream, bytes) {
        const text = decoders[stream].decode(bytes, { stream: true });
        // Outside the slice, so that a listener that throws does not take the node with it.
        queueMicrotask(() => onOutput(text, stream));
      },
      startReading() {},
    },
    environment: { HOME, LANG: 'C.UTF-8' },
    hostname: 'localhost',
    osPid: 1,
    randomBytes,
  };
}

function randomBytes(count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  for (let at = 0; at < count; at += RANDOM_BYTES_AT_ONCE)
    crypto.getRandomValues(bytes.subarray(at, at + RANDOM_BYTES_AT_ONCE));
  return bytes;
}
