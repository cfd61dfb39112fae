import { type BeamFile, BeamFileError } from '@beamscope/beam';
import { tagOf } from '@beamscope/debugger';
import { elementsOf, type Term, type Tuple, textOf } from '@beamscope/term';
import type { InputFile } from '../api.ts';
import { beamIn, isBeam, isSource } from './accept.ts';
import { baseNameOf, fileNameOf, folderOf } from './paths.ts';

/** Where rebar3, Mix and erlang.mk put an application. The first group is the project's root. */
const BUILT_APPLICATION = /^((?:.*?\/)??)(?:_build\/[^/]+\/(?:lib|checkouts)|deps)\/([^/]+)\//;

/** Whether a build tool made or fetched the file, as opposed to the user. */
export const isBuilt = (path: string): boolean => BUILT_APPLICATION.test(path);

/** The folder that holds a source's `src`, `lib` or `test`, or else its own. */
export const applicationFolderOf = (path: string): string =>
  /^(?:(.*)\/)?(?:src|lib|test|include|ebin)\//.exec(path)?.[1] ??
  (/^(?:src|lib|test|include|ebin)\//.test(path) ? '' : folderOf(path));

/** A property of a module's compile information. */
export function compileInfo(beam: BeamFile, key: string): Term | undefined {
  try {
    return (elementsOf(beam.termIn('CInf'))?.find((each) => tagOf(each) === key) as Tuple | undefined)?.[1];
  } catch (error) {
    if (error instanceof BeamFileError) return undefined;
    throw error;
  }
}

/** The path of a module's source on the machine that compiled it. */
export function recordedSource(beam: BeamFile): string {
  const source = compileInfo(beam, 'source');
  return ((source && textOf(source)) || (beam.location(1)?.file ?? '')).replaceAll('\\', '/');
}

/** The files of a session at one time, and how they belong together. It never changes. */
export class FileSet {
  private readonly byBaseName = new Map<string, InputFile[]>();
  private readonly sources = new Map<BeamFile, InputFile | undefined>();
  private owners: Set<string> | undefined;

  constructor(private readonly byName: ReadonlyMap<string, InputFile> = new Map()) {
    for (const file of byName.values()) {
      const base = baseNameOf(file.name);
      if (this.byBaseName.get(base)?.push(file) === undefined) this.byBaseName.set(base, [file]);
    }
  }

  with(files: readonly InputFile[]): FileSet {
    return new FileSet(new Map([...this.byName, ...files.map((file) => [file.name, file] as const)]));
  }

  all(): InputFile[] {
    return [...this.byName.values()];
  }

  get(name: string): InputFile | undefined {
    return this.byName.get(name);
  }

  named(baseName: string): readonly InputFile[] {
    return this.byBaseName.get(baseName) ?? [];
  }

  beamOf(module: string): InputFile | undefined {
    return this.named(fileNameOf(module, 'beam')).find(isBeam);
  }

  /** The file whose path ends most like one from another machine. Of equals, the one nearest to `near`. */
  closest(path: string, near = ''): InputFile | undefined {
    const wanted = path.split(/[/\\]/).reverse();
    const score = ({ name }: InputFile): number =>
      1000 * sharedLength(name.split('/').reverse(), wanted) + sharedLength(name.split('/'), near.split('/'));
    return this.named(wanted[0]).toSorted((left, right) => score(right) - score(left))[0];
  }

  sourceOf(beam: BeamFile): InputFile | undefined {
    if (!this.sources.has(beam)) {
      const recorded = recordedSource(beam);
      const own = fileNameOf(beam.name.name, 'erl');
      // An Erlang source is named after its module here, whatever it was called when it was compiled.
      const path = recorded.endsWith('.ex') ? recorded : `${folderOf(recorded)}/${own}`;
      const found = this.closest(path, this.beamOf(beam.name.name)?.name);
      this.sources.set(beam, found && isSource(found) ? found : undefined);
    }
    return this.sources.get(beam);
  }

  /** The modules that have been compiled from each source. */
  modulesBySource(): Map<string, string[]> {
    const modules = new Map<string, string[]>();
    for (const beam of this.all().filter(isBeam).map(beamIn)) {
      const source = this.sourceOf(beam)?.name;
      if (source !== undefined) modules.set(source, [...(modules.get(source) ?? []), beam.name.name]);
    }
    return modules;
  }

  /**
   * Whether a file belongs to an application that a build tool fetched. The user's own are those with sources
   * outside the tool's folders. Where a project has none, there is no telling, and all of `_build` is the user's.
   */
  isDependency(path: string): boolean {
    const [folder, root, application] = BUILT_APPLICATION.exec(path) ?? [];
    if (folder === undefined) return false;
    this.owners ??= this.findOwners();
    const isFetched = !folder.includes('_build/');
    return !this.owners.has(`${root}:${application}`) && (isFetched || this.owners.has(root));
  }

  /** Each root that has an application of the user's, and `root:application` for each such application. */
  private findOwners(): Set<string> {
    const owners = new Set<string>();
    for (const file of this.all().filter(isBeam)) {
      const [, root, application] = BUILT_APPLICATION.exec(file.name) ?? [];
      const source = root === undefined ? undefined : this.sourceOf(beamIn(file));
      if (source && !isBuilt(source.name)) owners.add(root).add(`${root}:${application}`);
    }
    return owners;
  }
}

export const builtApplicationOf = (path: string): string | undefined => BUILT_APPLICATION.exec(path)?.[2];

function sharedLength(left: readonly string[], right: readonly string[]): number {
  const differing = left.findIndex((name, at) => name !== right[at]);
  return differing < 0 ? left.length : differing;
}
