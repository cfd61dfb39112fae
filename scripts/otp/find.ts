import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { debianMirror, unpackPackages } from '../support/apt.ts';
import { ScriptError } from '../support/commands.ts';
import { findOnPath, namesIn, userCache } from '../support/places.ts';
import { DEBIAN_PACKAGES, RELEASES, type Release } from './releases.ts';

export interface Installation {
  /** The folder that holds `lib/` and `releases/`. */
  readonly root: string;
  readonly release: Release;
  readonly version: string;
}

/** Takes a release from `OTP_ROOT`, else from the `erl` on the PATH, else from Debian's packages. */
export function findOtp(release: Release): Installation {
  const found = fromSetting(release) ?? fromPath(release) ?? fromDebian(release);
  if (found) return found;
  throw new ScriptError(
    `Beamscope is built from Erlang/OTP ${release.number}, and this machine has neither that nor Debian's apt to fetch it with.\n` +
      `Install it with:\n\n  ${installCommand(release)}\n\n` +
      'Then put its erl on the PATH, or set OTP_ROOT to the folder that holds its lib/ and releases/.',
  );
}

function installationAt(root: string, release: Release): Installation | undefined {
  const versionFile = join(root, 'releases', String(release.number), 'OTP_VERSION');
  if (!existsSync(versionFile) || !existsSync(join(root, 'lib'))) return undefined;
  return { root, release, version: readFileSync(versionFile, 'utf8').trim() };
}

function fromSetting(release: Release): Installation | undefined {
  if (!process.env.OTP_ROOT) return undefined;
  const root = resolve(process.env.OTP_ROOT);
  if (RELEASES.some((each) => installationAt(root, each))) return installationAt(root, release);
  const other = namesIn(join(root, 'releases')).find((name) => /^\d+$/.test(name));
  const cause = other ? `which holds OTP ${other}` : 'which has no lib/ and releases/ of Erlang/OTP';
  throw new ScriptError(
    `OTP_ROOT is ${root}, ${cause}. Set it to an installation of OTP ${release.number}, or unset it.`,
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

function fromDebian(release: Release): Installation | undefined {
  const folder = join(userCache(), `otp-${release.number}`);
  if (!existsSync(folder)) {
    const mirror = debianMirror();
    if (mirror === undefined) return undefined;
    console.log(`Fetching Erlang/OTP ${release.number} from Debian into ${folder}`);
    unpackPackages(mirror, release.suite, DEBIAN_PACKAGES, folder);
  }
  const installation = installationAt(join(folder, 'usr/lib/erlang'), release);
  if (installation) return installation;
  throw new ScriptError(`${folder} does not hold OTP ${release.number}. Delete it to fetch it again, or set OTP_ROOT.`);
}

function installCommand({ number }: Release): string {
  if (process.platform === 'darwin') return `brew install erlang@${number}`;
  return `mise use --global erlang@${number}`;
}
