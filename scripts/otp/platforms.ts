import { ScriptError } from '../support/commands.ts';
import type { DownloadOptions } from './downloads.ts';
import { findOtp, type Installation } from './find.ts';
import { type Elixir, findElixir } from './find-elixir.ts';
import { RELEASES } from './releases.ts';

/** A release of OTP, with its Elixir if that can be had. */
export interface Platform extends Installation {
  readonly elixir: Elixir | undefined;
}

/** All that this machine has or can fetch, with the default release first. It says what it goes without. */
export function findPlatforms(options: DownloadOptions = {}): Platform[] {
  const [required, ...others] = RELEASES;
  const installations = [
    findOtp(required),
    ...others.flatMap((release) => optionally(`OTP ${release.number}`, () => findOtp(release, options)) ?? []),
  ];
  return installations.map((installation) => {
    const { release } = installation;
    const what = `Elixir ${release.elixir} for OTP ${release.number}`;
    return { ...installation, elixir: optionally(what, () => findElixir(release, options)) };
  });
}

function optionally<Found>(what: string, find: () => Found): Found | undefined {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    console.log(`Building without ${what}. ${error.message.replace(/\s*\n\s*/g, '\n  ')}`);
    return undefined;
  }
}
