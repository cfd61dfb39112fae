import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { debianMirror, unpackPackages } from '../support/apt.ts';
import { ScriptError } from '../support/commands.ts';
import { writeWhole } from '../support/freshness.ts';
import { userCache } from '../support/places.ts';
import { DEBIAN_PACKAGES, type Release } from './releases.ts';

export interface DownloadOptions {
  /** Leaves alone what could not be fetched the last time, so that a start does not wait for a network that is gone. */
  readonly skipFailed?: boolean;
}

interface Download {
  readonly what: string;
  readonly folder: string;
  readonly suite: string;
  readonly packages: readonly string[];
  readonly extras?: readonly string[];
}

/** Elixir comes along, since most of the wait is for the suite's list of packages. */
export const otpDownload = ({ number, suite }: Release): Download => ({
  what: `Erlang/OTP ${number}`,
  folder: join(userCache(), `otp-${number}`),
  suite,
  packages: DEBIAN_PACKAGES,
  extras: ['elixir'],
});

export const elixirDownload = ({ number, suite, elixir }: Release): Download => ({
  what: `Elixir ${elixir}`,
  folder: join(userCache(), `elixir-otp-${number}`),
  suite,
  packages: ['elixir'],
});

/** The folder with Debian's packages unpacked in it, or `undefined` on a machine that has no way to fetch them. */
export function downloaded(
  { what, folder, suite, packages, extras }: Download,
  { skipFailed }: DownloadOptions,
): string | undefined {
  if (existsSync(folder)) return folder;
  const mirror = debianMirror();
  if (mirror === undefined) return undefined;
  const failureMark = `${folder}.failed`;
  const failure = new ScriptError(`${what} could not be fetched from Debian. "pnpm build" tries again.`);
  if (skipFailed && existsSync(failureMark)) throw failure;
  console.log(`Fetching ${what} from Debian into ${folder}`);
  try {
    unpackPackages(mirror, suite, packages, folder, extras);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    writeWhole(failureMark, '');
    throw failure;
  }
  rmSync(failureMark, { force: true });
  return folder;
}
