import { readFile } from 'node:fs/promises';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { SessionHost } from '@beamscope/session';
import { inBuiltOtp } from '../installation.ts';

/** All that a replayed session gets of this machine: the built OTP, and the time for pacing itself. */
export const replayHost: SessionHost = {
  fetchOtp: async (name) => new Uint8Array(await readFile(inBuiltOtp(name))),
  now: () => performance.now(),
  sleep: (milliseconds) => (milliseconds > 0 ? setTimeout(milliseconds) : setImmediate()),
  newWorld: () => ({ seed: 0, startedAt: 0, utcOffset: 0 }),
};
