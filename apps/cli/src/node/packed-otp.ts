import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import {
  BOOTABLE_RELEASES,
  DEFAULT_RELEASE,
  type FileSystem,
  History,
  PACKED_OTP_ROOT,
  type PackCatalogue,
  Packs,
  UsageError,
  VirtualDisk,
} from '@beamscope/vm';
import { inBuiltOtp, inInstallation } from '../installation.ts';
import { MountedDisk } from './mounted-disk.ts';

/** Beamscope's own Erlang modules, for the code path of a node that boots from an installed OTP. */
export const OWN_MODULES_FOLDER = inInstallation('apps/cli/ebin');

export function openBuiltPacks(release = String(DEFAULT_RELEASE)): Packs {
  if (!BOOTABLE_RELEASES.map(String).includes(release))
    throw new UsageError(`--otp takes one of ${BOOTABLE_RELEASES.join(', ')}, not ${release}`);
  const catalogue = inBuiltOtp('releases.json');
  if (!existsSync(catalogue))
    throw new UsageError('there is no built OTP. Run "pnpm build", or name an installed one with --otp-root.');
  const { bootPacks }: PackCatalogue = JSON.parse(readFileSync(catalogue, 'utf8'));
  if (bootPacks[release] === undefined)
    throw new UsageError(
      `OTP ${release} was not built. Run "pnpm build", which says how to get it, or name an installed one with --otp-root.`,
    );
  return new Packs(readPack(bootPacks[release]), readPack);
}

/** A disk that is `base`, with the packed OTP under `PACKED_OTP_ROOT`. */
export function withPackedOtp(base: FileSystem, packs: Packs): FileSystem {
  // Nothing on it can change, so it needs neither the node's history nor its clock.
  const otp = new VirtualDisk(new History(), { startedAt: 0, now: () => 0 }, '/');
  packs.mountOn(otp);
  return new MountedDisk(base, PACKED_OTP_ROOT, otp);
}

function readPack(name: string): Uint8Array {
  // Node.js inflates several times as fast as the library that the page uses.
  const bytes = gunzipSync(readFileSync(inBuiltOtp(name)));
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
