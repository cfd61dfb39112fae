import { readFileSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { PackCatalogue } from '@beamscope/vm';
import { otpLicenses } from '../licenses/otp.ts';
import { whenStale, writeWhole } from '../support/freshness.ts';
import { filesAt, inProject, namesIn } from '../support/places.ts';
import { cutIntoPacks, OWN_APPLICATION } from './cut.ts';
import type { Platform } from './platforms.ts';
import { APPLICATIONS, ELIXIR_APPLICATIONS } from './releases.ts';

const packsFolder = inProject('public/otp');
const CATALOGUE = 'releases.json';
const LICENSES = 'licenses.txt';

/** Brings public/otp/ up to date. `ownFiles` are the paths of Beamscope's own files, in `ebin` or `priv`. */
export function buildPacks(platforms: readonly Platform[], ownFiles: readonly string[]): void {
  const bootPacks = Object.fromEntries(platforms.map((each) => [each.release.number, packRelease(each, ownFiles)]));
  writeWhole(join(packsFolder, CATALOGUE), JSON.stringify({ bootPacks } satisfies PackCatalogue));
  writeWhole(join(packsFolder, LICENSES), otpLicenses(platforms));
  for (const name of namesIn(packsFolder))
    if (name !== CATALOGUE && name !== LICENSES && !(name in bootPacks))
      rmSync(join(packsFolder, name), { recursive: true });
}

/** Gives the name of its boot pack. */
function packRelease(platform: Platform, ownFiles: readonly string[]): string {
  const { root, release, version, elixir } = platform;
  const folder = join(packsFolder, String(release.number));
  const files = filesToPack(platform, ownFiles);
  const step = {
    name: `packs-${release.number}`,
    inputs: [inProject('scripts/otp'), ...ownFiles],
    // Reading three whole installations would slow every start.
    facts: [...files.values()].filter((file) => !ownFiles.includes(file)).map(sizeAndTimeOf),
    outputs: [folder],
  };
  whenStale(step, () => {
    console.log(`Packing Erlang/OTP ${version} from ${root}${elixir ? `, with Elixir ${elixir.version}` : ''}`);
    const { packs } = cutIntoPacks(
      release,
      version,
      new Map([...files].map(([path, file]) => [path, readFileSync(file)])),
    );
    for (const [name, bytes] of packs)
      if (!holds(join(packsFolder, name), bytes)) writeWhole(join(packsFolder, name), gzipSync(bytes));
    for (const name of namesIn(folder)) if (!packs.has(`${release.number}/${name}`)) rmSync(join(folder, name));
  });
  return `${release.number}/${namesIn(folder).find((name) => name.startsWith('boot-'))}`;
}

function sizeAndTimeOf(file: string): string {
  const { size, mtimeMs } = statSync(file);
  return `${file} ${size} ${mtimeMs}`;
}

function holds(packFile: string, bytes: Uint8Array): boolean {
  try {
    return gunzipSync(readFileSync(packFile)).equals(bytes);
  } catch {
    return false;
  }
}

/** From each path in the packs to the real file. */
function filesToPack({ root, release, elixir }: Platform, ownFiles: readonly string[]): Map<string, string> {
  const ownNames = ownFiles.map((file) => basename(file));
  const applications = APPLICATIONS.flatMap((name) => newestFolderOf(name, join(root, 'lib')) ?? []);
  const files = [
    ...filesAt(join(root, 'bin')).filter((file) => file.endsWith('.boot')),
    ...filesAt(join(root, 'releases', String(release.number))).filter((file) => /(\.boot|OTP_VERSION)$/.test(file)),
    ...applications.flatMap((folder) => [
      // Without OTP's module of the same name, ours is found wherever it is in the code path.
      ...filesAt(join(folder, 'ebin')).filter((file) => !ownNames.includes(basename(file))),
      ...filesAt(join(folder, 'include')),
      ...filesAt(join(folder, 'src')).filter((file) => /\.[eh]rl$/.test(file)),
    ]),
  ];
  return new Map([
    ...files.map((file) => [relative(root, file).replaceAll(sep, '/'), file] as const),
    ...(elixir ? elixirFiles(elixir.root) : []),
    ...ownFiles.map((file) => [`lib/${OWN_APPLICATION}/${basename(dirname(file))}/${basename(file)}`, file] as const),
  ]);
}

/** Elixir's applications go beside OTP's, where the code server finds them without any flag. */
const elixirFiles = (root: string): [path: string, file: string][] =>
  ELIXIR_APPLICATIONS.flatMap((name) =>
    filesAt(join(root, 'lib', name, 'ebin')).map((file): [string, string] => [
      `lib/${name}/ebin/${basename(file)}`,
      file,
    ]),
  );

/** A patched installation keeps the older versions of an application beside the one in use. */
function newestFolderOf(application: string, lib: string): string | undefined {
  const versions = namesIn(lib).filter((name) => name.startsWith(`${application}-`));
  const newest = versions.sort((left, right) => left.localeCompare(right, 'en', { numeric: true })).at(-1);
  return newest && join(lib, newest);
}
