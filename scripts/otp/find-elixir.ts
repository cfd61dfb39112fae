import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { ScriptError } from '../support/commands.ts';
import { findOnPath, foldersInSetting } from '../support/places.ts';
import { type DownloadOptions, downloaded, elixirDownload, otpDownload } from './downloads.ts';
import type { Release } from './releases.ts';

const IN_DEBIAN = 'usr/lib/elixir';

export interface Elixir {
  /** The folder that holds `bin/` and `lib/`. */
  readonly root: string;
  readonly version: string;
}

/** Takes a release's Elixir from `ELIXIR_ROOT`, else from the `elixir` on the PATH, else from Debian's packages. */
export function findElixir(release: Release, options: DownloadOptions = {}): Elixir {
  const named = foldersInSetting('ELIXIR_ROOT');
  const wrong = named.find((root) => versionAt(root) === undefined);
  if (wrong !== undefined) throw new ScriptError(`ELIXIR_ROOT names ${wrong}, which has no lib/elixir/ebin.`);
  const command = findOnPath('elixir');
  const onPath = command === undefined ? [] : [join(realpathSync(command), '../..')];
  const roots = [...named, ...onPath, join(otpDownload(release).folder, IN_DEBIAN)];
  const found = roots.map((root) => elixirAt(root, release)).find(Boolean) ?? fromDebian(release, options);
  if (found) return found;
  throw new ScriptError(
    `Install it with "mise install elixir@${release.elixir}", and add the folder that holds its bin/ and lib/ to ELIXIR_ROOT.`,
  );
}

function fromDebian(release: Release, options: DownloadOptions): Elixir | undefined {
  const folder = downloaded(elixirDownload(release), options);
  return folder === undefined ? undefined : elixirAt(join(folder, IN_DEBIAN), release);
}

function elixirAt(root: string, release: Release): Elixir | undefined {
  const version = versionAt(root);
  return version?.startsWith(`${release.elixir}.`) ? { root, version } : undefined;
}

function versionAt(root: string): string | undefined {
  const file = join(root, 'lib/elixir/ebin/elixir.app');
  return existsSync(file) ? /\{vsn,\s*"([^"]+)"/.exec(readFileSync(file, 'utf8'))?.[1] : undefined;
}
