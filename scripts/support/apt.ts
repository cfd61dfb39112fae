import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { run, succeeds } from './commands.ts';
import { findOnPath, namesIn } from './places.ts';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';
const SOURCES = '/etc/apt/sources.list';

/** The first mirror of Debian's main archive in the text of apt's sources, in either of their formats. */
export const mirrorIn = (sources: string): string | undefined =>
  /^[ \t]*(?:deb[ \t]+(?:\[.*\][ \t]+)?|URIs:[ \t]*)(\S+(?:\/debian\/?|\/debian\.list))(?:\s|$)/m.exec(sources)?.[1];

/** The mirror that apt is set up with, if this machine has all that `unpackPackages` needs. */
export function debianMirror(): string | undefined {
  if (!findOnPath('apt-get') || !findOnPath('dpkg-deb') || !existsSync(KEYRING)) return undefined;
  const files = [...namesIn(`${SOURCES}.d`).map((name) => join(`${SOURCES}.d`, name)), SOURCES];
  const inUse = files.filter((file) => /\.(list|sources)$/.test(file) && existsSync(file));
  return mirrorIn(inUse.map((file) => readFileSync(file, 'utf8')).join('\n'));
}

/**
 * Unpacks Debian packages into `target`, which appears only once it is complete. It installs nothing
 * and needs no root: apt runs on a state of its own, and checks the signatures as always. Of
 * `extras` it takes those that the suite has.
 */
export function unpackPackages(
  mirror: string,
  suite: string,
  packages: readonly string[],
  target: string,
  extras: readonly string[] = [],
): void {
  mkdirSync(dirname(target), { recursive: true });
  const work = mkdtempSync(`${target}.part-`);
  try {
    for (const folder of ['none', 'lists/partial', 'archives/partial', 'packages', 'root'])
      mkdirSync(join(work, folder), { recursive: true });
    writeFileSync(join(work, 'status'), '');
    writeFileSync(join(work, 'sources.list'), `deb [signed-by=${KEYRING}] ${mirror} ${suite} main\n`);
    const settings = Object.entries({
      'Dir::Etc::SourceList': join(work, 'sources.list'),
      'Dir::Etc::SourceParts': join(work, 'none'),
      'Dir::State::Lists': join(work, 'lists'),
      'Dir::State::status': join(work, 'status'),
      'Dir::Cache': work,
      'APT::Sandbox::User': userInfo().username,
      'APT::Update::Error-Mode': 'any',
      'Acquire::Languages': 'none',
      'Acquire::Retries': '3',
    }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
    run('apt-get', [...settings, 'update']);
    run('apt-get', [...settings, 'download', ...packages], { cwd: join(work, 'packages') });
    for (const name of extras) succeeds('apt-get', [...settings, 'download', name], { cwd: join(work, 'packages') });
    for (const name of namesIn(join(work, 'packages')))
      run('dpkg-deb', ['-x', join(work, 'packages', name), join(work, 'root')]);
    // Another build may have finished the same download meanwhile.
    if (!existsSync(target)) renameSync(join(work, 'root'), target);
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
