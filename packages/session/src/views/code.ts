import type { BeamFile } from '@beamscope/beam';
import { compareAtoms, formatAtom } from '@beamscope/term';
import type { FileView, FunctionName, ModuleGroup, ModuleView } from '../api.ts';
import { otpApplications, whyAlwaysCompiled } from '../files/code-path.ts';
import { builtApplicationOf, type FileSet } from '../files/file-set.ts';
import { baseNameOf, folderOf, isTextName } from '../files/paths.ts';
import { languageOf, whyNotDebuggable } from '../files/prepare.ts';
import { hasTests } from '../files/recompile.ts';
import type { Run } from '../run/run.ts';

/** What a compiler adds to every module. */
const GENERATED = /^(?:module_info|__\w+__|MACRO-.*)$/;

/** They come before the others, the last one first. */
const EVERYDAY_APPLICATIONS = ['elixir', 'kernel', 'stdlib'];

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** A number that differs for each object, so the page can tell when one has been replaced. */
function identityOf(object: object | undefined): number {
  if (object === undefined) return 0;
  if (!identities.has(object)) identities.set(object, ++identityCount);
  return identities.get(object) as number;
}

/** The state is worked out many times a second, and a project has hundreds of modules. */
const madeViews = new WeakMap<BeamFile, { readonly from: readonly unknown[]; readonly view: ModuleView }>();
const madeFileViews = new WeakMap<FileSet, FileView[]>();

export function moduleViews(run: Run): ModuleView[] {
  const own = run.files.modules().filter(({ isDependency }) => !isDependency);
  const beams = [...own.map(({ beam }) => beam), ...run.engine.modules().map(({ file }) => file)];
  const latest = [...new Map(beams.map((beam) => [beam.name, beam])).values()];
  return latest
    .sort((left, right) => compareAtoms(left.name, right.name))
    .map((beam) => {
      const from = [run.files.set, run.engine.module(beam.name)?.program];
      const made = madeViews.get(beam);
      const view = made?.from.every((part, at) => part === from[at]) ? made.view : moduleView(run, beam);
      madeViews.set(beam, { from, view });
      return view;
    });
}

function moduleView(run: Run, beam: BeamFile): ModuleView {
  const { name } = beam.name;
  const opened = run.files.module(name);
  const source = run.files.set.sourceOf(beam);
  const isDebugged = run.engine.module(beam.name) !== undefined;
  // A module with `on_load` is debugged a moment after it is opened.
  const isAboutToBe =
    beam.onLoad !== undefined && opened?.debuggee !== undefined && run.files.choiceFor(name) !== false;
  return {
    name,
    quotedName: formatAtom(beam.name),
    language: languageOf(beam),
    isOwn: opened?.isDependency === false,
    debugged: isDebugged || isAboutToBe,
    whyNotDebuggable: isDebugged && !run.engine.module(beam.name)?.program.listing ? undefined : opened?.whyNotDebugged,
    exports: exportsOf(beam),
    file: source?.name,
    hasTests: hasTests(run, name),
    revision: 2 * (identityOf(beam) * 2 ** 24 + identityOf(source?.bytes)) + Number(isDebugged),
  };
}

const exportsOf = (beam: BeamFile): FunctionName[] =>
  beam.exports
    .filter(({ name }) => !GENERATED.test(name.name))
    .sort((left, right) => compareAtoms(left.name, right.name) || left.arity - right.arity)
    .map(({ name, arity }) => ({ name: formatAtom(name), arity }));

export function fileViews(set: FileSet | undefined, drafts: readonly string[]): FileView[] {
  const saved = set === undefined ? [] : (madeFileViews.get(set) ?? savedFileViews(set));
  const created = drafts.filter((name) => !saved.some((file) => file.name === name));
  return [
    ...saved.map((file) => (drafts.includes(file.name) ? { ...file, edited: true } : file)),
    ...created.map((name) => ({ name, edited: true, hasModules: false, revision: identityOf(set?.get(name)?.bytes) })),
  ];
}

function savedFileViews(set: FileSet): FileView[] {
  const compiled = set.modulesBySource();
  const views = set
    .all()
    .filter(({ name }) => isTextName(name) && !set.isDependency(name))
    .map(({ name, bytes }) => ({ name, edited: false, hasModules: compiled.has(name), revision: identityOf(bytes) }));
  madeFileViews.set(set, views);
  return views;
}

export function catalogueOf(run: Run): ModuleGroup[] {
  const groups = new Map<string, ModuleGroup & { modules: ModuleGroup['modules'][number][] }>();
  for (const { name, path, beam, isDependency, whyNotDebugged } of run.files.modules()) {
    const application = builtApplicationOf(path) ?? baseNameOf(folderOf(path).replace(/(?:^|\/)ebin$/, ''));
    const group = groups.get(application) ?? {
      name: application || 'Opened files',
      kind: isDependency ? 'dependency' : 'own',
      modules: [],
    };
    group.modules.push({ name, whyNotDebuggable: whyNotDebugged ?? whyNotDebuggable(beam) });
    groups.set(application, group);
  }
  const ofOtp = otpApplications(run)
    .filter(({ name, modules }) => name !== 'beamscope' && modules.size > 0)
    .map(({ name: application, modules }): ModuleGroup => {
      const names = [...modules].filter((name) => run.files.module(name) === undefined);

      return {
        name: application,
        kind: 'otp',
        modules: names.map((name) => ({ name, whyNotDebuggable: whyAlwaysCompiled(run, name) })),
      };
    });
  const rank = ({ name }: ModuleGroup) => EVERYDAY_APPLICATIONS.indexOf(name);
  ofOtp.sort((left, right) => rank(right) - rank(left));
  const byName = (left: { name: string }, right: { name: string }) => (left.name < right.name ? -1 : 1);
  const opened = [...groups.values()].map((group) => ({ ...group, modules: group.modules.sort(byName) })).sort(byName);
  return [...opened.filter(({ kind }) => kind === 'own'), ...opened.filter(({ kind }) => kind !== 'own'), ...ofOtp];
}
