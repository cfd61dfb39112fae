// Which of a folder's files to open, and where each goes.

import { areSameBytes } from '@beamscope/term';
import type { InputFile, Problem } from '../api.ts';
import { beamIn, isBeam, isLoose, isSource } from './accept.ts';
import { applicationFolderOf, builtApplicationOf, FileSet, isBuilt } from './file-set.ts';
import { baseNameOf, inFolder, isPrivate } from './paths.ts';
import { twoFilesForOneModule } from './problems.ts';

const PROFILE = /^((?:.*?\/)??_build)\/([^/]+)\/[^/]+\/([^/]+)\//;
const PREFERRED_PROFILES = ['default', 'dev', 'test'];
/** Sources that a build does not compile. */
export const NOT_BUILT = /\/(?:tests?|examples?|bench(?:marks?)?|docs?|scripts?|templates)\//;

/** An application is built once for each profile, and the everyday one is the one to take. */
export function inOneProfile(files: readonly InputFile[]): InputFile[] {
  const rank = (profile: string) => PREFERRED_PROFILES.indexOf(profile) + 1 || Number.POSITIVE_INFINITY;
  const chosen = new Map<string, string>();
  for (const { name } of files.filter(({ name }) => /\.beam$/i.test(name))) {
    const [, build, profile, application] = PROFILE.exec(name) ?? [];
    const best = chosen.get(`${build}/${application}`);
    if (best === undefined || rank(profile) < rank(best)) chosen.set(`${build}/${application}`, profile);
  }
  return files.filter(({ name }) => {
    const [, build, profile, application] = PROFILE.exec(name) ?? [];
    return build === undefined || (chosen.get(`${build}/${application}`) ?? profile) === profile;
  });
}

/**
 * Gives accepted files their places among those that are open. A module has one .beam, and a file that
 * is opened by itself is a new version of the one that has its name.
 */
export function placeFiles(files: readonly InputFile[], open: FileSet): { files: InputFile[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const placed = new Map<string, InputFile>();
  for (const file of withoutLinkedCopies(files)) {
    const base = baseNameOf(file.name);
    const key = isBeam(file) ? base : file.name;
    const earlier = placed.get(key);
    const namesakes = open.named(base).filter((other) => isBeam(other) === isBeam(file));
    const replaced = (isBeam(file) || isLoose(file)) && namesakes.length === 1 ? namesakes[0] : undefined;
    if (earlier === undefined) placed.set(key, { name: replaced?.name ?? file.name, bytes: file.bytes });
    else if (!areSameBytes(earlier.bytes, file.bytes)) problems.push(twoFilesForOneModule(earlier.name, file.name));
  }
  const all = [...placed.values()];
  return { files: [...all, ...impliedFiles(new FileSet().with(all))], problems };
}

/** Build tools link an application's `src` and `include` into `_build`, and a browser or an archiver follows links. */
function withoutLinkedCopies(files: readonly InputFile[]): InputFile[] {
  const set = new FileSet().with(files);
  const isOriginal = (copy: InputFile) => (other: InputFile) =>
    !PROFILE.test(other.name) &&
    other.name.endsWith(copy.name.replace(PROFILE, '/')) &&
    areSameBytes(other.bytes, copy.bytes);
  return files.filter(
    (file) =>
      !PROFILE.test(file.name) ||
      isBeam(file) ||
      isPrivate(file.name) ||
      file.name.endsWith('.app') ||
      !set.named(baseNameOf(file.name)).some(isOriginal(file)),
  );
}

/** What a build would have added: an `.app` file for each `.app.src`, and each application's `priv` beside its `ebin`. */
function impliedFiles(set: FileSet): InputFile[] {
  const applications = set
    .all()
    .filter(({ name }) => name.endsWith('.app.src') && set.named(baseNameOf(name).slice(0, -4)).length === 0)
    .map(({ name, bytes }) => {
      const folder = name.includes('/') ? inFolder(applicationFolderOf(name), 'ebin') : '';
      return { name: inFolder(folder, baseNameOf(name).slice(0, -4)), bytes };
    });
  const builtFolders = new Map<string, string>();
  for (const file of set.all().filter((each) => isBeam(each) && PROFILE.test(each.name))) {
    const source = set.sourceOf(beamIn(file));
    if (source) builtFolders.set(applicationFolderOf(source.name), applicationFolderOf(file.name));
  }
  const data = set.all().flatMap(({ name, bytes }) => {
    const [, folder = '', rest] = /^(?:(.*?)\/)?(priv\/.*)$/.exec(name) ?? [];
    const built = rest === undefined ? undefined : builtFolders.get(folder);
    return built === undefined || set.get(inFolder(built, rest)) ? [] : [{ name: inFolder(built, rest), bytes }];
  });
  return [...applications, ...data];
}

/** The sources among `files` that a build would compile, and that have no .beam in `set`. */
export function uncompiledSources(files: readonly InputFile[], set: FileSet): InputFile[] {
  const compiled = set.modulesBySource();
  const built = new Set(
    set
      .all()
      .filter(isBeam)
      .map(({ name }) => builtApplicationOf(name)),
  );
  return files.filter(
    (file) =>
      isSource(file) &&
      !compiled.has(file.name) &&
      !(file.name.endsWith('.erl') && set.beamOf(baseNameOf(file.name).slice(0, -4))) &&
      !NOT_BUILT.test(file.name) &&
      !(isBuilt(file.name) && built.has(builtApplicationOf(file.name))),
  );
}

/** Where the .beam of a module goes that is compiled from this source. */
export function beamPathFor(beamName: string, source: string, set: FileSet): string {
  const folder = applicationFolderOf(source);
  const isLaidOut = /(?:^|\/)(?:src|lib|test)\//.test(source);
  return set.named(beamName).find(isBeam)?.name ?? inFolder(isLaidOut ? inFolder(folder, 'ebin') : folder, beamName);
}
