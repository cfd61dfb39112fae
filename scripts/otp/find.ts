import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ScriptError } from '../support/commands.ts';
import { findOnPath, foldersInSetting, namesIn } from '../support/places.ts';
import { type DownloadOptions, downloaded, otpDownload } from './downloads.ts';
import { RELEASES, type Release } from './releases.ts';

export interface Installation {
  /** The folder that holds `lib/` and `releases/`. */
  readonly root: string;
  readonly release: Release;
  readonly version: string;
}

/** Takes a release from `OTP_ROOT`, else from the `erl` on the PATH, else from Debian's packages. */
export function findOtp(release: Release, options: DownloadOptions = {}): Installation {
  const found = fromSetting(release) ?? fromPath(release) ?? fromDebian(release, options);
  if (found) return found;
  throw new ScriptError(
    `This machine has neither Erlang/OTP ${release.number} nor Debian's apt to fetch it with.\n` +
      `Install it with:\n\n  ${installCommand(release)}\n\n` +
      'Then put its erl on the PATH, or add the folder that holds its lib/ and releases/ to OTP_ROOT.',
  );
}

function installationAt(root: string, release: Release): Installation | undefined {
  const versionFile = join(root, 'releases', String(release.number), 'OTP_VERSION');
  if (!existsSync(versionFile) || !existsSync(join(root, 'lib'))) return undefined;
  return { root, release, version: readFileSync(versionFile, 'utf8').trim() };
}

function fromSetting(release: Release): Installation | undefined {
  const roots = foldersInSetting('OTP_ROOT');
  const wrong = roots.find((root) => !RELEASES.some((each) => installationAt(root, each)));
  if (wrong === undefined) return roots.map((root) => installationAt(root, release)).find(Boolean);
  const other = namesIn(join(wrong, 'releases')).find((name) => /^\d+$/.test(name));
  const cause = other ? `which holds OTP ${other}` : 'which has no lib/ and releases/ of Erlang/OTP';
  throw new ScriptError(
    `OTP_ROOT names ${wrong}, ${cause}. Set it to an installation of OTP ${release.number}, or unset it.`,
  );
}

function fromPath(release: Release): Installation | undefined {
  const erl = findOnPath('erl');
  if (erl === undefined) return undefined;
  const printRoot = 'io:setopts([{encoding, unicode}]), io:put_chars(code:root_dir()), halt().';
  const { status, stdout } = spawnSync(erl, ['-boot', 'no_dot_erlang', '-noshell', '-eval', printRoot], {
    encoding: 'utf8',
  });
  return status === 0 ? installationAt(stdout, release) : undefined;
}

function fromDebian(release: Release, options: DownloadOptions): Installation | undefined {
  const folder = downloaded(otpDownload(release), options);
  if (folder === undefined) return undefined;
  const installation = installationAt(join(folder, 'usr/lib/erlang'), release);
  if (installation) return installation;
  throw new ScriptError(`${folder} does not hold OTP ${release.number}. Delete it to fetch it again, or set OTP_ROOT.`);
}

function installCommand({ number }: Release): string {
  if (process.platform === 'darwin') return `brew install erlang@${number}`;
  return `mise use --global erlang@${number}`;
}
