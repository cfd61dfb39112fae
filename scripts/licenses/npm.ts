import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ScriptError } from '../support/commands.ts';
import { inProject, namesIn } from '../support/places.ts';
import { formatNotices, licenseTextsIn, type Notice } from './notices.ts';

interface Manifest {
  readonly name: string;
  readonly version?: string;
  readonly license?: string;
  readonly author?: string | { readonly name: string };
  readonly dependencies?: Readonly<Record<string, string>>;
}

const manifestIn = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

/** For all that the apps depend on at run time, whether or not a bundle ends up with any of its code. */
export function npmLicenses(): string {
  const folders = new Set(namesIn(inProject('apps')).map((name) => inProject('apps', name)));
  for (const folder of folders)
    if (existsSync(join(folder, 'package.json')))
      for (const name of Object.keys(manifestIn(folder).dependencies ?? {})) folders.add(folderOf(name, folder));
  const notices = [...folders].filter((folder) => folder.includes('node_modules')).flatMap(noticesOf);
  return formatNotices(
    "Beamscope's page, command and library hold code or fonts from these packages.\nFor Erlang/OTP, Elixir and Zstandard, see otp/licenses.txt.",
    notices.sort((left, right) => (left.of < right.of ? -1 : 1)),
  );
}

function folderOf(name: string, dependent: string): string {
  const candidate = join(dependent, 'node_modules', name);
  if (existsSync(candidate)) return realpathSync(candidate);
  if (dirname(dependent) === dependent) throw new ScriptError(`${name} is not installed. Run pnpm install.`);
  return folderOf(name, dirname(dependent));
}

function noticesOf(folder: string): Notice[] {
  const { name, version, license, author } = manifestIn(folder);
  const texts = licenseTextsIn(folder);
  if (texts.length === 0 && license === undefined)
    throw new ScriptError(`${name} states no licence, so it cannot be bundled.`);
  const by = author === undefined ? '' : `, by ${typeof author === 'string' ? author : author.name}`;
  const stated = `The package has no licence file. It states that it is under ${license}${by}.`;
  return (texts.length > 0 ? texts : [stated]).map((text) => ({ of: `${name} ${version}`, text }));
}
