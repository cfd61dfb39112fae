import { type FileSystem, isFailure } from './files/file-system.ts';
import { BOOTABLE_RELEASES, type Release, releaseNumbered } from './releases.ts';

/** The node cannot start. The message says why, in the user's terms. */
export class BootError extends Error {}

/** An OTP on the node's disk. */
export interface Installation {
  readonly root: string;
  readonly release: Release;
  readonly ertsVersion: string;
  /** Where the modules are that ERTS has built in. */
  readonly preloadedFolder: string;
}

export function findInstallation(files: FileSystem, root: string): Installation {
  const namesIn = (folder: string): string[] => {
    const names = files.listDirectory(`${root}/${folder}`);
    if (isFailure(names))
      throw new BootError(`${root} is not an installed OTP: its ${folder} folder cannot be read (${names})`);
    return names.toSorted();
  };
  const number = namesIn('releases').findLast((name) => /^\d+$/.test(name));
  const erts = namesIn('lib').findLast((name) => name.startsWith('erts-'));
  if (number === undefined || erts === undefined)
    throw new BootError(`${root} is not an installed OTP: it lacks releases/N or lib/erts-*`);
  const release = releaseNumbered(Number(number));
  if (release === undefined)
    throw new BootError(`${root} holds OTP ${number}, and Beamscope boots OTP ${BOOTABLE_RELEASES.join(', ')}`);
  return { root, release, ertsVersion: erts.slice('erts-'.length), preloadedFolder: `${root}/lib/${erts}/ebin` };
}
