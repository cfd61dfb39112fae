// Runs the real compilers on the private node.
import { listIn, nameIn, textIn, tupleIn } from '@beamscope/debugger';
import { atom, type Bitstring, bytesOf, charlistOf, listOf, NIL, type Term } from '@beamscope/term';
import { strFromU8 } from 'fflate';
import type { Diagnostic, InputFile } from '../api.ts';
import { ELIXIR_HELPER } from '../elixir/program.ts';
import { type Answer, APPLICATIONS_FOLDER } from '../private-node.ts';
import { pathOnDisk } from '../run/files.ts';
import { acceptFile, beamIn } from './accept.ts';
import type { Bench } from './bench.ts';
import { hasElixir } from './code-path.ts';
import { applicationFolderOf, compileInfo, type FileSet } from './file-set.ts';
import { baseNameOf, folderOf, inFolder } from './paths.ts';
import { elixirNotBuilt } from './problems.ts';
import { beamPathFor } from './project.ts';

export const COMPILER_HELPER = 'beamscope_compiler';

/** What came of one run of a compiler. Elixir's takes many sources at once. */
export interface Compilation {
  readonly sources: readonly string[];
  /** None if it failed. */
  readonly beams: readonly InputFile[];
  readonly diagnostics: readonly Diagnostic[];
}

export const hasFailed = ({ diagnostics }: Compilation): boolean =>
  diagnostics.some(({ severity }) => severity === 'error');

export interface CompileOptions {
  /** Defines the macro `TEST`, as rebar3 does for EUnit. */
  readonly forTests?: boolean;
  readonly isCancelled: () => boolean;
}

/** `set` has the sources, and all that they may include or call while they are compiled. */
export async function compileSources(
  bench: Bench,
  sources: readonly string[],
  set: FileSet,
  options: CompileOptions,
): Promise<Compilation[]> {
  const erlang = sources.filter((name) => name.endsWith('.erl'));
  const elixir = sources.filter((name) => name.endsWith('.ex'));
  const results = new Map<string, Compilation>();
  let known = set;
  const attempt = async (names: readonly string[], compile: () => Promise<Compilation>): Promise<void> => {
    const task = `Compiling ${names.length === 1 ? baseNameOf(names[0]) : `${names.length} Elixir files`}`;
    bench.onProgress?.({
      task,
      done: results.size,
      total: erlang.length + Math.sign(elixir.length),
      canBeCancelled: true,
    });
    const result = options.isCancelled() ? failure(names, 'it was cancelled') : await compile();
    results.set(names[0], result);
    known = known.with(result.beams);
  };
  for (const name of erlang) await attempt([name], () => compileErlang(bench, name, known, options));
  // A parse transform or a behaviour may have come after a module that uses it.
  for (const name of erlang.length > 1 ? erlang : []) {
    const lacked = results
      .get(name)
      ?.diagnostics.some(({ message }) => /undefined parse transform|^behaviour .* undefined/.test(message));
    if (lacked) await attempt([name], () => compileErlang(bench, name, known, options));
  }
  if (elixir.length > 0) await attempt(elixir, () => compileElixir(bench, elixir, known));
  return [...results.values()];
}

async function compileErlang(
  { privateNode }: Bench,
  source: string,
  set: FileSet,
  { forTests }: CompileOptions,
): Promise<Compilation> {
  const application = applicationFolderOf(source);
  const headers = set.all().filter(({ name }) => name.endsWith('.hrl'));
  const folders = new Set([
    inFolder(application, 'include'),
    inFolder(application, 'src'),
    ...headers.map(({ name }) => folderOf(name)),
  ]);
  const options = [
    ...[...[...folders].map(pathOnDisk), APPLICATIONS_FOLDER].map((folder) => [atom('i'), charlistOf(folder)]),
    ...(forTests ? [[atom('d'), atom('TEST')]] : []),
  ];
  const earlier = set.beamOf(baseNameOf(source).slice(0, -'.erl'.length));
  const earlierOptions = (earlier && compileInfo(beamIn(earlier), 'options')) ?? NIL;
  const answer = await privateNode.askWith(
    set.all(),
    'file',
    [charlistOf(source), listOf(options), earlierOptions],
    COMPILER_HELPER,
  );
  return compilationOf([source], answer, set);
}

async function compileElixir(
  { run, privateNode }: Bench,
  sources: readonly string[],
  set: FileSet,
): Promise<Compilation> {
  if (!hasElixir(run)) return failure(sources, elixirNotBuilt('it', run.world.release).title);
  return compilationOf(
    sources,
    await privateNode.askWith(set.all(), 'files', [listOf(sources.map(charlistOf))], ELIXIR_HELPER),
    set,
  );
}

const failure = (sources: readonly string[], cause: string): Compilation => ({
  sources,
  beams: [],
  diagnostics: [
    { file: sources[0], line: 0, column: 0, severity: 'error', message: `The compiler did not finish: ${cause}` },
  ],
});

function compilationOf(sources: readonly string[], answer: Answer<Term>, set: FileSet): Compilation {
  if (answer.kind === 'error') return failure(sources, answer.message);
  const [modules, found] = tupleIn(answer.value).map((list) => listIn(list).map(tupleIn));
  const text = (binary: Term): string => strFromU8(bytesOf(binary as Bitstring));
  const fileAt = (path: string): string | undefined => set.closest(path, sources[0])?.name;
  const diagnostics = found.map(([severity, path, line, column, message]): Diagnostic => {
    const file = fileAt(text(path));
    const place =
      file === undefined
        ? { file: sources[0], line: 0, column: 0 }
        : { file, line: Number(line), column: Number(column) };
    return { ...place, severity: nameIn(severity) === 'error' ? 'error' : 'warning', message: text(message) };
  });
  const beams: InputFile[] = [];
  for (const [path, bytes] of modules) {
    const beam = acceptFile({ name: 'compiled.beam', bytes: bytesOf(bytes as Bitstring).slice() });
    if (beam.kind === 'refused') return failure(sources, beam.problem.detail);
    beams.push({
      name: beamPathFor(beam.value.name, fileAt(textIn(path)) ?? sources[0], set),
      bytes: beam.value.bytes,
    });
  }
  return { sources, beams, diagnostics: diagnostics.toSorted((left, right) => left.line - right.line) };
}
