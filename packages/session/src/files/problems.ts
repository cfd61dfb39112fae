// Why a file cannot be opened, compiled or debugged, in the user's words: the thing, the cause, and what to do.
import type { BeamFileError } from '@beamscope/beam';
import type { Undebuggable } from '@beamscope/debugger';
import type { Diagnostic, Problem } from '../api.ts';
import { sentence } from '../problems.ts';
import { FILE_LIMITS } from './paths.ts';

const megabytes = (size: number): string => `${size / 2 ** 20} MB`;

const RECOMPILE = 'Compile it again with erlc +debug_info, or have it compiled here from its source.';
const OPEN_LESS = 'Open only the applications that you need.';
const LISTED_ERRORS = 5;

export function unreadableBeam(name: string, { problem, message }: BeamFileError): Problem {
  const [title, advice] = {
    foreign: ['is not a BEAM file', 'Open the .beam file that erlc wrote, or the .erl source.'],
    truncated: ['is truncated', 'Copy or compile it again, and open the whole file.'],
    damaged: ['is damaged', 'Copy or compile it again.'],
    tooNew: ['is from a compiler that is too new', 'Compile it with OTP 25 to 29, or open its .erl file alone.'],
    tooOld: ['is from a compiler that is too old', 'Compile it with OTP 25 to 29, or open its .erl file alone.'],
  }[problem];
  return { title: `${name} ${title}`, detail: `${sentence(message)} ${advice}` };
}

export const unknownKindOfFile = (name: string): Problem => ({
  title: `${name} is not a BEAM file or Erlang source`,
  detail: 'Beamscope opens .beam, .erl, .hrl, .ex, .exs, .app and .config files, escripts, folders and .zip archives.',
});

export const notText = (name: string): Problem => ({
  title: `${name} is not source code`,
  detail: 'It holds binary data. Open the source as a plain text file.',
});

export const emptyFile = (name: string): Problem => ({
  title: `${name} is empty`,
  detail: 'Save or copy it again. To write a new one here, use New File.',
});

export const mixedEncodings = (name: string, lines: { utf8: number; other: number }): Problem => ({
  title: `${name} mixes two encodings`,
  detail: `Line ${lines.utf8} is UTF-8, and line ${lines.other} is not. Save all of it as UTF-8.`,
});

export const badPath = (path: string): Problem => ({
  title: `${path.slice(0, 200) || 'A file'} has no usable name`,
  detail: `A name is a path inside the session's folder, of up to ${FILE_LIMITS.pathLength} characters. Rename it.`,
});

export const leavesArchive = (archive: string, path: string): Problem => ({
  title: `${archive} has a path that leaves its folder`,
  detail: `It holds ${path.slice(0, 200)}, so none of it was opened. Make the archive again from inside the project.`,
});

export const badArchive = (archive: string): Problem => ({
  title: `${archive} is not a readable .zip archive`,
  detail: 'It is cut short, damaged, encrypted, or not compressed with Deflate. Unpack it, and open the folder.',
});

export const nothingToOpen = (name: string): Problem => ({
  title: `${name} holds no Erlang or Elixir`,
  detail: "It has no .beam, .erl or .ex files. Open the folder that holds the project's src, lib, ebin or _build.",
});

export const fileTooLarge = (name: string): Problem => ({
  title: `${name} is too large to open`,
  detail: `A file may have up to ${megabytes(FILE_LIMITS.fileSize)}. Open .beam files and their sources.`,
});

export const tooLargeTogether = (what: string): Problem => ({
  title: `${what} is too large to open`,
  detail: `The files may have up to ${megabytes(FILE_LIMITS.totalSize)} together. ${OPEN_LESS}`,
});

export const tooManyFiles = (what: string): Problem => ({
  title: `${what} has too many files`,
  detail: `Up to ${FILE_LIMITS.fileCount} can be opened at once. ${OPEN_LESS}`,
});

export const twoFilesForOneModule = (kept: string, other: string): Problem => ({
  title: kept === other ? `Two different files are both ${kept}` : `${kept} and ${other} are the same module`,
  detail: `They differ, and only the first was opened. To use the other, open it by itself.`,
});

export const badConfiguration = (name: string, cause: string): Problem => ({
  title: `${name} was not applied`,
  detail: `${cause}. Correct it here, or open it again.`,
});

export const severalConfigurations = (one: string, other: string): Problem => ({
  title: `Both ${one} and ${other} could configure the node`,
  detail: 'Neither was applied. Open the one that you want by itself.',
});

/** Elixir gives the cause of a syntax error below a heading. */
const causeIn = (message: string): string => /^ *error: (.*)/m.exec(message)?.[1] ?? message.split('\n')[0];

export function notCompiled(name: string, diagnostics: readonly Diagnostic[]): Problem {
  const errors = diagnostics.filter(({ severity }) => severity === 'error').slice(0, LISTED_ERRORS);
  const lines = errors.map(({ file, line, message }) => `${file}${line > 0 ? `:${line}` : ''}: ${causeIn(message)}`);
  return { title: `${name} does not compile`, detail: `${lines.join('\n')}\nCorrect it here, or open it again.` };
}

export const notWritten = (name: string, error: string): Problem => ({
  title: `${name} could not be put on the node's disk`,
  detail: `The disk answered ${error}. Rename the file, or restart the node.`,
});

export const badNewFile = (name: string): Problem => ({
  title: `${name || 'A file'} cannot be created`,
  detail: 'Give it a name that ends in .erl, .hrl, .ex, .exs, .app or .config, with or without a folder.',
});

export const fileExists = (name: string): Problem => ({
  title: `${name} exists already`,
  detail: 'Choose another name.',
});

export const noSuchFile = (name: string): Problem => ({
  title: `${name} is not among the session's files`,
  detail: 'Open it, or create it.',
});

export function notDebugged(module: string, refusal: Undebuggable, effect = ''): Problem {
  const problem = (cause: string, advice: string) => ({
    title: `${module}.beam ${cause}`,
    detail: `${effect} ${advice}`.trim(),
  });
  switch (refusal.kind) {
    case 'noDebugInfo':
      return problem('has no debug information', RECOMPILE);
    case 'encrypted':
      return problem(
        'has encrypted debug information',
        `It was compiled with encrypt_debug_info or debug_info_key, and only its key opens the Dbgi chunk. ${RECOMPILE}`,
      );
    case 'unreadable':
      return problem('has debug information that cannot be read', `Its Dbgi chunk is damaged. ${RECOMPILE}`);
    case 'unknownVersion':
      return problem(
        'has debug information of an unknown kind',
        `Its Dbgi chunk is a ${refusal.version}, and OTP 25 to 29 write debug_info_v1. ${RECOMPILE}`,
      );
    case 'otherBackend':
      return problem(
        `has debug information for ${refusal.backend}`,
        `Only that module can read its Dbgi chunk. Beamscope debugs code that was compiled from Erlang or Elixir.`,
      );
    case 'unsupported':
      return problem('uses something that the debugger cannot run', sentence(refusal.message));
  }
}

export const replacedWithoutSource = (module: string): Problem => ({
  title: `This is an earlier version of ${module}`,
  detail: 'It was debugged by instruction.',
});

export const elixirNotBuilt = (what: string, release: number): Problem => ({
  title: `${what} is Elixir, which this build lacks for OTP ${release}`,
  detail: "Run pnpm build in Beamscope's folder: it fetches Elixir, or says how to install it.",
});

export const elixirNotRead = (module: string, release: number, message: string): Problem => ({
  title: `The Elixir of OTP ${release} cannot read the debug information of ${module}`,
  detail: `${sentence(message)} The module runs, but you cannot stop in it. Switch to the release whose Elixir compiled it, or open its source to have it compiled here.`,
});

export const partOfTheRuntime = (module: string): Problem => ({
  title: `${module} is part of the runtime`,
  detail: 'It is loaded before the node starts, or serves the debugger itself, so it always runs compiled.',
});

export const notInCodePath = (module: string): Problem => ({
  title: `There is no module ${module}`,
  detail: `It is neither among the session's files nor in OTP. Open ${module}.beam or its source.`,
});

export const notPrintable = (module: string, cause: string): Problem => ({
  title: `The code of ${module} cannot be shown`,
  detail: `Its debug information is not what the compiler writes (${cause}). ${RECOMPILE}`,
});

export const stageFailed = (module: string, cause: string): Problem => ({
  title: `The compiler cannot show this stage of ${module}`,
  detail: `${sentence(cause)} Switch to the release that compiled the module.`,
});
