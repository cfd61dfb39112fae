import type { BeamFile } from '@beamscope/beam';
import { breakLineOf, DebuggedModule, MalformedForm, Program } from '@beamscope/debugger';
import { atom, type Term } from '@beamscope/term';
import type { ModuleLines, ModuleSource, Outcome, Problem, SourceChoice } from '../api.ts';
import { printElixirModule } from '../elixir/print-module.ts';
import type { Bench } from '../files/bench.ts';
import { findBeam, findSource } from '../files/code-path.ts';
import { instructionsOf, programOf } from '../files/prepare.ts';
import { notDebugged, notInCodePath, notPrintable, replacedWithoutSource } from '../files/problems.ts';
import { textOfFile } from '../files/text.ts';
import type { Run } from '../run/run.ts';
import { firstDifference, firstElixirDifference } from '../source/match-source.ts';
import { formsByFile } from '../source/own-forms.ts';
import { printModule } from '../source/print-module.ts';

/** The code that a call would reach, whether or not it is debugged. A program may have replaced what was opened. */
export async function currentProgram(bench: Bench, name: string): Promise<Program | Problem> {
  const debugged = bench.run.engine.module(atom(name));
  const beam = debugged?.file ?? (await findBeam(bench, name));
  if (beam === undefined) return notInCodePath(name);
  const program =
    (debugged?.program.listing ? undefined : debugged?.program) ??
    (await programOf(bench, beam, bench.run.files.set.sourceOf(beam)));
  return program instanceof Program && program.refusal ? notDebugged(name, program.refusal) : program;
}

export async function sourceOf(
  bench: Bench,
  name: string,
  { includedFile, isOld }: SourceChoice = {},
): Promise<Outcome<ModuleSource>> {
  const { node, files } = bench.run;
  const old = isOld ? node.code.old(atom(name)) : undefined;
  if (old instanceof DebuggedModule && old.program.listing) return disassemblyOf(old.file, replacedWithoutSource(name));
  const program = old instanceof DebuggedModule ? old.program : await currentProgram(bench, name);
  if (!(program instanceof Program)) {
    const beam = await findBeam(bench, name);
    return beam ? disassemblyOf(beam, program) : { kind: 'refused', problem: program };
  }
  const { tree, language } = program;
  const definitions = [...tree.functions.values()];
  const path =
    includedFile && tree.includedFiles.find((file) => file === includedFile || file.endsWith(`/${includedFile}`));
  const found = await findSource(bench, program.file, path);
  const oldSource = old && !path ? files.oldModule(name)?.source : undefined;
  const source = oldSource ? { ...oldSource, isEditable: false } : found;
  const text = source ? textOfFile(source) : '';
  const lines = definitions.filter(({ at }) => at.file === (path ?? tree.file)).flatMap(({ lines }) => [...lines]);
  try {
    const forms = path ? (formsByFile(program.forms()).get(path) as Term) : program.forms();
    // OTP's sources are packed with the code that was built from them.
    const isChecked = source !== undefined && (source.isEditable || oldSource !== undefined);
    const differsAt = isChecked
      ? (language === 'elixir' ? firstElixirDifference : firstDifference)(forms, text)
      : undefined;
    const print = () => (language === 'elixir' ? printElixirModule(program.file, path) : printModule(forms));
    const value = {
      language,
      reconstructed: source === undefined || differsAt !== undefined ? print() : undefined,
      file: source && { name: source.name, text, isEditable: source.isEditable, differsAt },
      executableLines: [...new Set(lines)].sort((left, right) => left - right),
      lineBase: breakLineOf(tree, { file: path || tree.file, line: 0 }),
      neighbours: found && !path && !old ? neighboursOf(bench.run, name, found.name) : [],
      // What `use` brings in is Elixir's own.
      includedFiles: language === 'elixir' ? [] : tree.includedFiles,
    };
    return { kind: 'done', value };
  } catch (error) {
    if (!(error instanceof MalformedForm || error instanceof RangeError || error instanceof TypeError)) throw error;
    return { kind: 'refused', problem: notPrintable(name, error.message) };
  }
}

function disassemblyOf(beam: BeamFile, whyDisassembled: Problem): Outcome<ModuleSource> {
  const program = instructionsOf(beam);
  if (!(program instanceof Program && program.listing)) return { kind: 'refused', problem: whyDisassembled };
  const { listing, tree } = program;
  const value = {
    language: program.language,
    reconstructed: listing.text,
    whyDisassembled,
    file: undefined,
    executableLines: [...tree.functions.values()].flatMap(({ lines }) => [...lines]),
    lineBase: breakLineOf(tree, { file: listing.fileName, line: 0 }),
    neighbours: [],
    includedFiles: [],
  };
  return { kind: 'done', value };
}

function neighboursOf({ files, engine }: Run, module: string, file: string): ModuleLines[] {
  const others = file.endsWith('.ex') ? (files.set.modulesBySource().get(file) ?? []) : [];
  return others.flatMap((other) => {
    const executableLines = other === module ? undefined : engine.module(atom(other))?.executableLines;
    return executableLines ? [{ module: other, executableLines }] : [];
  });
}
