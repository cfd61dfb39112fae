// What a module's file holds, and what the compiler made of it on the way.
import { type BeamFile, disassemble, type Location } from '@beamscope/beam';
import { MalformedForm, Program } from '@beamscope/debugger';
import {
  type Atom,
  atom,
  type Bitstring,
  bytesOf,
  elementsOf,
  formatAtom,
  formatTerm,
  listOf,
  type Term,
} from '@beamscope/term';
import { strFromU8 } from 'fflate';
import type { InsideView, Listing, Outcome } from '../api.ts';
import type { Bench } from '../files/bench.ts';
import { findBeam } from '../files/code-path.ts';
import { COMPILER_HELPER } from '../files/compile.ts';
import { compileInfo } from '../files/file-set.ts';
import { baseNameOf } from '../files/paths.ts';
import { notInCodePath, notPrintable, stageFailed } from '../files/problems.ts';
import { formsByFile } from '../source/own-forms.ts';
import { printModule } from '../source/print-module.ts';
import { currentProgram } from './source.ts';

/** Text, and the line of the source that it came from. */
type Line = readonly [text: string, sourceLine?: number];

const LONGEST_TERM = 2000;
/** The options that change what the compiler makes of abstract code. */
const SHAPING_OPTION = /^(?:export_all$|inline$|no_(?!spawn|core_prepare|auto_import)|\{inline)/;

const CHUNKS: Record<string, string> = {
  AtU8: 'atoms',
  Code: 'instructions',
  StrT: 'strings in binaries',
  ImpT: 'imports',
  ExpT: 'exports',
  FunT: 'funs',
  LitT: 'literals',
  LocT: 'local functions',
  Attr: 'attributes',
  CInf: 'how it was compiled',
  Dbgi: 'debug information',
  Abst: 'abstract code, before OTP 20',
  DbgB: 'variables, for the native debugger',
  Docs: 'documentation',
  ExCk: "types, for Elixir's checker",
  Line: 'line numbers',
  Meta: 'enabled features',
  Recs: 'native records',
  Type: 'types of registers',
};

const listingOf = (lines: readonly Line[]): Outcome<Listing> => ({
  kind: 'done',
  value: { text: lines.map(([text]) => text).join('\n'), sourceLines: lines.map(([, line]) => line ?? 0) },
});

const termText = (term: Term): string => formatTerm(term, { strings: true, maxLength: LONGEST_TERM });
const nameOf = ({ name, arity }: { name: Atom; arity: number }): string => `${formatAtom(name)}/${arity}`;
const section = (title: string, lines: readonly Line[]): Line[] =>
  lines.length === 0 ? [] : [[`%% ${title} (${lines.length})`], ...lines, ['']];

export async function insideOf(bench: Bench, module: string, view: InsideView): Promise<Outcome<Listing>> {
  const beam = await findBeam(bench, module);
  if (beam === undefined) return { kind: 'refused', problem: notInCodePath(module) };
  switch (view) {
    case 'chunks':
      return listingOf(chunkLines(beam));
    case 'exports':
      return listingOf(functionLines(beam));
    case 'literals':
      return listingOf(literalLines(beam));
    case 'disassembly':
      return listingOf(disassemble(beam).map(({ text, location }) => [text, ownLine(location)]));
    default:
      return stageOf(bench, module, view);
  }
}

function ownLine(location: Location | undefined): number | undefined {
  return location && !location.file.endsWith('.hrl') ? location.line : undefined;
}

function chunkLines(beam: BeamFile): Line[] {
  const chunks = [...beam.chunks].map(([name, { length }]): Line => {
    const meaning = Object.hasOwn(CHUNKS, name) ? CHUNKS[name] : 'unknown';
    return [`${name.replace(/[^ -~]/g, '?')} ${String(length).padStart(8)} bytes  % ${meaning}`];
  });
  const terms = (chunk: string) => (elementsOf(beam.termIn(chunk)) ?? []).map((term): Line => [termText(term)]);
  const md5 = [...beam.md5].map((byte) => byte.toString(16).padStart(2, '0')).join('');
  return [
    ...section('Chunks', chunks),
    ...section('Attributes', terms('Attr')),
    ...section('Compile information', terms('CInf')),
    [`%% MD5 ${md5}`],
  ];
}

function functionLines(beam: BeamFile): Line[] {
  const sorted = (lines: Line[]) => lines.sort(([left], [right]) => (left < right ? -1 : 1));
  const exported = new Set(beam.exports.map(({ label }) => label));
  const functions = (isExported: boolean) =>
    beam.functions
      .filter(({ entryLabel }) => exported.has(entryLabel) === isExported)
      .map((entry): Line => [nameOf(entry), ownLine(beam.locationOf(entry))]);
  return [
    ...section('Exports', sorted(functions(true))),
    ...section('Local functions', sorted(functions(false))),
    ...section('Imports', sorted(beam.imports.map((each) => [`${formatAtom(each.module)}:${nameOf(each)}`]))),
  ];
}

const literalLines = (beam: BeamFile): Line[] => [
  ...section(
    'Literals',
    Array.from({ length: beam.literalCount }, (_, index) => [termText(beam.literal(index))]),
  ),
  ...section(
    'Atoms',
    beam.atoms.map((each) => [formatAtom(each)]),
  ),
];

/** The stages start from the abstract code, so they need no source, and are those of the code that runs. */
async function stageOf(
  bench: Bench,
  module: string,
  stage: 'preprocessed' | 'expanded' | 'core' | 'assembly',
): Promise<Outcome<Listing>> {
  const program = await currentProgram(bench, module);
  if (!(program instanceof Program)) return { kind: 'refused', problem: program };
  const options = (elementsOf(compileInfo(program.file, 'options') ?? []) ?? []).filter((option) =>
    SHAPING_OPTION.test(formatTerm(option)),
  );
  const answer =
    stage === 'preprocessed'
      ? ({ kind: 'ok', value: program.forms() } as const)
      : await bench.privateNode.ask('stage', [atom(stage), program.forms(), listOf(options)], COMPILER_HELPER);
  if (answer.kind === 'error') return { kind: 'refused', problem: stageFailed(module, answer.message) };
  if (stage === 'core' || stage === 'assembly')
    return listingOf(notedLines(strFromU8(bytesOf(answer.value as Bitstring))));
  try {
    return listingOf(formLines(answer.value));
  } catch (error) {
    if (!(error instanceof MalformedForm)) throw error;
    return { kind: 'refused', problem: notPrintable(module, error.message) };
  }
}

/** The module's own forms, and then those of each file that it includes. */
function formLines(forms: Term): Line[] {
  return [...formsByFile(forms)].flatMap(([file, ofFile], index) => {
    const printed = printModule(ofFile).split('\n');
    const lines = printed
      .map((text, at): Line => [text, index === 0 ? at + 1 : undefined])
      .filter(([text], at) => text !== '' || (at > 0 && printed[at - 1] !== ''));
    return index === 0 || lines.length === 0 ? lines : [[`%% ${baseNameOf(file)}`], ...lines];
  });
}

/** Core Erlang notes a line in a comment, and assembly in an instruction. It holds until the next, or the next function. */
function notedLines(text: string): Line[] {
  const lines = text.trimEnd().split('\n');
  const noteIn = (line: string): number | undefined => {
    const [, inCore, file, inAssembly] = /%% Line (\d+)|\{location,\s*"([^"]*)",\s*(\d+)\}/.exec(line) ?? [];
    return file?.endsWith('.hrl') ? 0 : Number(inCore ?? inAssembly) || undefined;
  };
  let current: number | undefined;
  return lines.map((line, at) => {
    const startsFunction = /^(?:'|\{function,)/.test(line);
    current = startsFunction
      ? lines
          .slice(at, at + 4)
          .map(noteIn)
          .find((note) => note !== undefined)
      : (noteIn(line) ?? current);
    // Core Erlang is indented too far for half a window.
    const spaced = line.replaceAll('\t', '        ').replace(/^ +/, (indent) => indent.slice(indent.length / 2));
    return [spaced, line === '' ? undefined : current];
  });
}
