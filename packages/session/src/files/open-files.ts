import type { InputFile, OpenedFiles, Outcome, Problem } from '../api.ts';
import { placePending } from '../breakpoints/prepare.ts';
import { nodeNotRunning } from '../problems.ts';
import type { Driver } from '../run/driver.ts';
import { SESSION_FOLDER } from '../run/files.ts';
import { acceptFile, beamIn, isBeam, isLoose, isSource, isUnchanged } from './accept.ts';
import { unpack } from './archive.ts';
import { type Bench, eachInTurn } from './bench.ts';
import { hasFailed } from './compile.ts';
import { type FileSet, recordedSource } from './file-set.ts';
import { followLines } from './follow-lines.ts';
import { FILE_LIMITS } from './paths.ts';
import { inputToOpen, whyNotDebuggable } from './prepare.ts';
import { emptyFile, notCompiled, tooLargeTogether, tooManyFiles } from './problems.ts';
import { inOneProfile, placeFiles, uncompiledSources } from './project.ts';
import { textOfFile } from './text.ts';
import type { Workshop } from './workshop.ts';

export interface Accepted {
  readonly files: readonly InputFile[];
  readonly problems: readonly Problem[];
}

/** Unpacks and checks what the user gave. */
export async function acceptFiles(bench: Omit<Bench, 'run'>, given: readonly InputFile[]): Promise<Accepted> {
  const problems: Problem[] = [];
  const unpacked: InputFile[] = [];
  let size = 0;
  for (const file of given) {
    const isEmpty = file.bytes.length === 0 && isLoose(file) && /\.(?:erl|ex|app)$/i.test(file.name);
    const outcome = isEmpty ? ({ kind: 'refused', problem: emptyFile(file.name) } as const) : unpack(file);
    if (outcome.kind === 'refused') problems.push(outcome.problem);
    const files = outcome.kind === 'done' ? outcome.value : [];
    unpacked.push(...files);
    size = files.reduce((sum, { bytes }) => sum + bytes.length, size);
    if (size > FILE_LIMITS.totalSize) return { files: [], problems: [tooLargeTogether('The project')] };
    if (unpacked.length > FILE_LIMITS.fileCount) return { files: [], problems: [tooManyFiles('The project')] };
  }
  const checked = await checkFiles(bench, inOneProfile(unpacked));
  return { files: checked.files, problems: [...problems, ...checked.problems] };
}

export async function checkFiles(bench: Omit<Bench, 'run'>, files: readonly InputFile[]): Promise<Accepted> {
  // A .beam may be compressed, so the sizes are known only now.
  let size = 0;
  const outcomes = await eachInTurn(bench, 'Checking files', files, (file): Outcome<InputFile> => {
    if (size > FILE_LIMITS.totalSize) return { kind: 'done', value: file };
    const outcome = acceptFile(file);
    size += outcome.kind === 'done' ? outcome.value.bytes.length : 0;
    return outcome;
  });
  if (size > FILE_LIMITS.totalSize) return { files: [], problems: [tooLargeTogether('The project')] };
  return {
    files: outcomes.flatMap((outcome) => (outcome.kind === 'done' ? [outcome.value] : [])),
    problems: outcomes.flatMap((outcome) => (outcome.kind === 'refused' ? [outcome.problem] : [])),
  };
}

/** Opens what it can of files that have been accepted. A source that has no .beam to go with is compiled. */
export async function openFiles(
  accepted: readonly InputFile[],
  driver: Driver,
  workshop: Workshop,
): Promise<OpenedFiles> {
  const { run } = driver;
  const placed = placeFiles(accepted, run.files.set);
  const problems = [...placed.problems];
  const files = placed.files.filter((file) => {
    const open = isBeam(file) ? run.files.module(beamIn(file).name.name) : undefined;
    const isDebugged = open?.debuggee !== undefined && open.whyNotDebugged === undefined;
    const problem = isDebugged ? whyNotDebuggable(beamIn(file), 'The version that was open stays.') : undefined;
    if (problem) problems.push(problem);
    return problem === undefined;
  });
  const set = run.files.set.with(files);
  const sources = [...uncompiledSources(files, set).map(({ name }) => name), ...outdatedSources(files, set)];
  const compilations = await workshop.compile(run, sources, set);
  const failures = compilations.filter(hasFailed);
  const failed = failures.map(
    ({ sources, diagnostics }) =>
      diagnostics.find(({ severity, file }) => severity === 'error' && sources.includes(file))?.file ?? sources[0],
  );
  problems.push(...failures.map(({ diagnostics }, index) => notCompiled(failed[index], diagnostics)));
  // The source of a module that stays as it was must stay too, so the new text becomes a draft.
  const drafts = files.filter(
    ({ name }) =>
      failures.some(({ sources }) => sources.includes(name)) &&
      run.files.set.get(name) &&
      set.modulesBySource().has(name),
  );
  for (const file of drafts) workshop.edit(run, file.name, textOfFile(file));
  const loaded = await load(
    [...files.filter((file) => !drafts.includes(file)), ...compilations.flatMap(({ beams }) => beams)],
    driver,
    workshop,
  );
  return { modules: loaded.modules, failed, problems: [...problems, ...loaded.problems] };
}

/** Sources that come again without their modules, where those were compiled here or cannot be debugged. */
function outdatedSources(files: readonly InputFile[], set: FileSet): string[] {
  const given = new Set(files.map(({ name }) => name));
  const bySource = set.modulesBySource();
  const isOutdated = (module: string): boolean => {
    const file = set.beamOf(module) as InputFile;
    const beam = beamIn(file);
    return (
      !given.has(file.name) &&
      (recordedSource(beam).startsWith(`${SESSION_FOLDER}/`) || whyNotDebuggable(beam) !== undefined)
    );
  };
  return files.filter((file) => isSource(file) && bySource.get(file.name)?.every(isOutdated)).map(({ name }) => name);
}

/** Gives the run its files, and takes each breakpoint along to where its line now is. */
export async function load(
  given: readonly InputFile[],
  driver: Driver,
  workshop: Workshop,
): Promise<{ modules: string[]; problems: Problem[] }> {
  const { run } = driver;
  const before = run.files.set;
  const files = given.filter((file) => isBeam(file) || !isUnchanged(file, before.get(file.name)));
  const input = await inputToOpen(workshop.bench(run), files);
  const refusal = files.length === 0 ? undefined : await driver.give(() => input);
  if (refusal) return { modules: [], problems: [nodeNotRunning] };
  const opened = (input.opening?.modules ?? []).filter(({ isDependency, debuggee }) => !isDependency || debuggee);
  const names = opened.map(({ name }) => name);
  // A source that comes alone is a way to ask for its module.
  const bySource = run.files.set.modulesBySource();
  const shown = names.length > 0 ? names : given.flatMap(({ name }) => bySource.get(name) ?? []);
  const problems = [
    ...(files.length === 0 ? [] : run.files.problems),
    ...opened.flatMap(({ whyNotDebugged }) => whyNotDebugged ?? []),
    ...(await followLines(names, before, driver, workshop.privateNode)),
    ...(await placePending(names, driver, workshop.privateNode)),
  ];
  return { modules: shown, problems };
}
