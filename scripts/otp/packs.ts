import { readFileSync, rmSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import type { PackCatalogue } from '@beamscope/vm';
import { whenStale, writeWhole } from '../support/freshness.ts';
import { filesAt, inProject, namesIn } from '../support/places.ts';
import { cutIntoPacks, OWN_APPLICATION } from './cut.ts';
import type { Installation } from './find.ts';
import { APPLICATIONS } from './releases.ts';

const packsFolder = inProject('public/otp');
const CATALOGUE = 'releases.json';

/** Brings public/otp/ up to date. `ownModules` are the paths of Beamscope's own .beam files. */
export function buildPacks(installations: readonly Installation[], ownModules: readonly string[]): void {
  const contents = installations.map((installation) => ({
    ...installation,
    files: filesToPack(installation, ownModules),
  }));
  const inputs = [inProject('scripts/otp'), ...contents.flatMap(({ files }) => [...files.values()])];
  whenStale({ name: 'packs', inputs, outputs: [packsFolder] }, () => {
    const bootPacks: Record<string, string> = {};
    const written = new Set([join(packsFolder, CATALOGUE)]);
    for (const { root, release, version, files } of contents) {
      console.log(`Packing Erlang/OTP ${version} from ${root}`);
      const cut = cutIntoPacks(release, version, new Map([...files].map(([path, file]) => [path, readFileSync(file)])));
      bootPacks[release.number] = cut.bootPack;
      for (const [name, bytes] of cut.packs) {
        writeWhole(join(packsFolder, name), bytes);
        written.add(join(packsFolder, name));
      }
    }
    writeWhole(join(packsFolder, CATALOGUE), JSON.stringify({ bootPacks } satisfies PackCatalogue));
    for (const file of filesAt(packsFolder)) if (!written.has(file)) rmSync(file);
  });
}

/** From each path in the packs to the real file. */
function filesToPack({ root, release }: Installation, ownModules: readonly string[]): Map<string, string> {
  const ownNames = ownModules.map((file) => basename(file));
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
    ...ownModules.map((file) => [`lib/${OWN_APPLICATION}/ebin/${basename(file)}`, file] as const),
  ]);
}

/** A patched installation keeps the older versions of an application beside the one in use. */
function newestFolderOf(application: string, lib: string): string | undefined {
  const versions = namesIn(lib).filter((name) => name.startsWith(`${application}-`));
  const newest = versions.sort((left, right) => left.localeCompare(right, 'en', { numeric: true })).at(-1);
  return newest && join(lib, newest);
}
