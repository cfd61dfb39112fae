// Makes the inputs of the commands that open files and debug modules.
import { type BeamFile, BeamFileError } from '@beamscope/beam';
import {
  attributeName,
  checkDebugInfo,
  ELIXIR_BACKEND,
  listIn,
  MalformedForm,
  Program,
  tagOf,
  tupleIn,
} from '@beamscope/debugger';
import { atom, isTuple, type Tuple } from '@beamscope/term';
import type { InputFile, Language, Outcome, Problem } from '../api.ts';
import { elixirProgram } from '../elixir/program.ts';
import { type OpenedModule, pathOnDisk } from '../run/files.ts';
import type { Input } from '../run/run.ts';
import { beamIn, isBeam } from './accept.ts';
import { type Bench, eachInTurn } from './bench.ts';
import { findBeam, hasElixir, locateSource, whyAlwaysCompiled } from './code-path.ts';
import type { FileSet } from './file-set.ts';
import { fileNameOf } from './paths.ts';
import { notDebugged, notInCodePath, notPrintable } from './problems.ts';
import { readConfiguration } from './sys-config.ts';
import { textOfFile } from './text.ts';

/**
 * How many bytes of debug information are read at once when files are opened. Of the Erlang modules beyond it the
 * shell does not know the records, and the Elixir modules beyond it are debugged when they are first asked for.
 */
const READ_AT_ONCE = { erlang: 2 * 2 ** 20, elixir: 2 ** 20 };

const STILL_RUNS = 'The module runs, and you can step through its instructions.';

export const languageOf = (beam: BeamFile): Language =>
  beam.exports.some(({ name, arity }) => name === atom('__info__') && arity === 1) ? 'elixir' : 'erlang';

/** Known without reading all of the debug information. */
export function whyNotDebuggable(beam: BeamFile, effect = STILL_RUNS): Problem | undefined {
  const refusal = checkDebugInfo(beam.chunks);
  const isElixir = refusal?.kind === 'otherBackend' && refusal.backend === ELIXIR_BACKEND;
  return refusal && !isElixir ? notDebugged(beam.name.name, refusal, effect) : undefined;
}

export async function programOf(
  bench: Bench,
  beam: BeamFile,
  source: InputFile | undefined,
): Promise<Program | Problem> {
  const program = Program.of(beam);
  if (program instanceof Program) return program;
  return whyNotDebuggable(beam) ?? elixirProgram(bench, beam, source && textOfFile(source));
}

/** Takes files that `acceptFile` gave. */
export async function inputToOpen(bench: Bench, files: readonly InputFile[]): Promise<Input> {
  const { run } = bench;
  const set = run.files.set.with(files);
  const room = { ...READ_AT_ONCE };
  const modules = await eachInTurn(bench, 'Reading modules', files.filter(isBeam), (file) =>
    prepareModule(bench, set, file, room),
  );
  const isElixir = ({ beam }: OpenedModule) => languageOf(beam) === 'elixir';
  const startsElixir = modules.some(isElixir) && !run.files.modules().some(isElixir) && hasElixir(run);
  return {
    command: { kind: 'open', file: run.files.versions().length, count: files.length },
    opening: { files, modules, startsElixir, configuration: await readConfiguration(bench, files, set) },
  };
}

async function prepareModule(
  bench: Bench,
  set: FileSet,
  file: InputFile,
  room: Record<Language, number>,
): Promise<OpenedModule> {
  const beam = beamIn(file);
  const { name } = beam.name;
  const source = set.sourceOf(beam);
  const isDependency = set.isDependency(file.name);
  const compiled = {
    name,
    path: file.name,
    beam,
    isDependency,
    source,
    debuggee: undefined,
    whyNotDebugged: undefined,
    records: [],
  };
  const isDebuggedNow = bench.run.engine.module(beam.name) !== undefined;
  if (!isDebuggedNow && !(bench.run.files.choiceFor(name) ?? !isDependency)) return compiled;

  const language = languageOf(beam);
  const isRead = room[language] > 0;
  room[language] -= beam.chunks.get('Dbgi')?.length ?? 0;
  if (language === 'elixir' && !isRead && !isDebuggedNow)
    return { ...compiled, whyNotDebugged: whyNotDebuggable(beam) };
  const program = await programOf(bench, beam, source);
  if (!(program instanceof Program)) {
    const wasStepped = bench.run.engine.module(beam.name)?.program.listing !== undefined;
    const stepped = wasStepped ? instructionsOf(beam) : undefined;
    const debuggee = stepped instanceof Program ? { program: stepped, sourcePath: undefined } : undefined;
    return { ...compiled, debuggee, whyNotDebugged: program };
  }
  // With few files there is time to find all faults now, and not at the first call.
  const refusal = isRead && room[language] > READ_AT_ONCE[language] / 2 ? program.refusal : undefined;
  if (refusal) return { ...compiled, whyNotDebugged: notDebugged(name, refusal, STILL_RUNS) };
  const sourcePath = pathOnDisk(source?.name ?? fileNameOf(name, 'erl'));
  return { ...compiled, debuggee: { program, sourcePath }, records: isRead ? recordsOf(program) : [] };
}

function recordsOf(program: Program): Tuple[] {
  try {
    const forms = program.language === 'erlang' ? listIn(program.forms()).map(tupleIn) : [];
    return forms.filter((form) => attributeName(form) === 'record' && isTuple(form[3]) && tagOf(form[3]) !== undefined);
  } catch (error) {
    if (error instanceof MalformedForm) return [];
    throw error;
  }
}

const listed = new WeakMap<BeamFile, Program>();

export function instructionsOf(beam: BeamFile): Program | Problem {
  try {
    if (!listed.has(beam)) listed.set(beam, Program.byInstruction(beam));
    return listed.get(beam) as Program;
  } catch (error) {
    if (error instanceof BeamFileError) return notPrintable(beam.name.name, error.message);
    throw error;
  }
}

/** For any module in the code path. One whose source cannot be stepped is debugged by instruction. */
export async function inputToDebug(bench: Bench, module: string): Promise<Outcome<Input>> {
  const { run } = bench;
  const refused = (problem: Problem) => ({ kind: 'refused', problem }) as const;
  const always = whyAlwaysCompiled(run, module);
  const beam = always ? undefined : await findBeam(bench, module);
  if (beam === undefined) return refused(always ?? notInCodePath(module));
  const found = await programOf(bench, beam, run.files.set.sourceOf(beam));
  const program = found instanceof Program && found.refusal === undefined ? found : instructionsOf(beam);
  if (!(program instanceof Program)) return refused(program);
  const debuggee = { program, sourcePath: locateSource(run, beam) };
  return { kind: 'done', value: { command: { kind: 'debug', module }, debuggee } };
}
