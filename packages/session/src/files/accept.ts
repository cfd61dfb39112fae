import { BeamFile, BeamFileError, type Chunks, inflate, readBeamFile, readChunks, writeChunks } from '@beamscope/beam';
import {
  areSameBytes,
  COMPRESSED_HEADER_SIZE,
  decodeLatin1,
  EXTERNAL_VERSION,
  isCompressedTerm,
} from '@beamscope/term';
import type { InputFile, Outcome, Problem } from '../api.ts';
import { FILE_LIMITS, fileNameOf, folderOf, inFolder, isPrivate, isTextName, safePath } from './paths.ts';
import * as problems from './problems.ts';
import { mixedLinesIn, normalizeText, textOfFile } from './text.ts';

/** What a browser, the Finder or Explorer adds to the name of a second copy. */
const COPY_MARK = /(?<=.)(?: ?\(\d+\)| copy(?: \d+)?| - Copy){1,3}(?=\.\w+$)/;
const DECLARED_APPLICATION = /^[ \t]*\{\s*application\s*,\s*'?([a-z]\w{0,254})'?\s*,/m;

export const isBeam = ({ name }: InputFile): boolean => name.endsWith('.beam') && !isPrivate(name);
export const isSource = ({ name }: { name: string }): boolean => /\.(?:erl|ex)$/.test(name) && !isPrivate(name);
/** Opened by itself, and not as part of a folder. */
export const isLoose = ({ name }: InputFile): boolean => !name.includes('/');

const beams = new WeakMap<Uint8Array, BeamFile>();

/** Reads each file once. Throws a `BeamFileError`, but not for a file that `acceptFile` gave. */
export function beamIn({ bytes }: InputFile): BeamFile {
  const beam = beams.get(bytes) ?? readBeamFile(bytes);
  beams.set(bytes, beam);
  return beam;
}

/**
 * Checks a file from the user or a link, and gives it as the session keeps it. A module's files are
 * named after the module, whatever a browser's download or a backup called them.
 */
export function acceptFile({ name: path, bytes }: InputFile): Outcome<InputFile> {
  const refused = (problem: Problem) => ({ kind: 'refused', problem }) as const;
  const name = safePath(path)?.replace(/\.(?:beam|erl|hrl|exs?|app|app\.src|config)$/i, (extension) =>
    extension.toLowerCase(),
  );
  if (name === undefined) return refused(problems.badPath(path));
  if (bytes.length > FILE_LIMITS.fileSize) return refused(problems.fileTooLarge(name));
  if (isPrivate(name)) return { kind: 'done', value: { name, bytes } };
  if (name.endsWith('.beam') || decodeLatin1(bytes.subarray(0, 4)) === 'FOR1') return acceptBeam({ name, bytes });
  if (!isTextName(name)) return refused(problems.unknownKindOfFile(name));
  const text = normalizeText(bytes);
  if (text === undefined) return refused(problems.notText(name));
  const mixture = mixedLinesIn(bytes);
  if (mixture) return refused(problems.mixedEncodings(name, mixture));
  if (text.length > FILE_LIMITS.fileSize) return refused(problems.fileTooLarge(name));
  const file = { name, bytes: text };
  return { kind: 'done', value: isLoose(file) ? { ...file, name: intendedName(file) } : file };
}

function intendedName(file: InputFile): string {
  const module = file.name.endsWith('.erl') ? declaredModule(textOfFile(file)) : undefined;
  if (module !== undefined) return fileNameOf(module, 'erl').normalize('NFC');
  const application = /\.app(?:\.src)?$/.test(file.name) ? DECLARED_APPLICATION.exec(textOfFile(file))?.[1] : undefined;
  if (application !== undefined) return `${application}.app${file.name.endsWith('.src') ? '.src' : ''}`;
  return file.name.replace(COPY_MARK, '').replace(/^sys\.config$/i, 'sys.config');
}

function declaredModule(source: string): string | undefined {
  const declared = /^[ \t]*-\s*module\s*\(\s*(?:([\w@ß-ÿ]{1,255})|'([^'\\]{1,255})')\s*\)/m.exec(source);
  return declared?.[1] ?? declared?.[2];
}

function acceptBeam(given: InputFile): Outcome<InputFile> {
  try {
    const chunks = readChunks(given.bytes);
    // A project has too much debug information to keep it inflated.
    const bytes = writeChunks(isLoose(given) ? inflateDebugInfo(chunks) : chunks);
    if (bytes.length > FILE_LIMITS.fileSize) return { kind: 'refused', problem: problems.fileTooLarge(given.name) };
    const beam = new BeamFile(readChunks(bytes));
    beam.validate();
    beams.set(bytes, beam);
    const name = inFolder(folderOf(given.name), fileNameOf(beam.name.name, 'beam'));
    if (safePath(name) === undefined) return { kind: 'refused', problem: problems.badPath(name) };
    return { kind: 'done', value: { name, bytes } };
  } catch (error) {
    if (error instanceof BeamFileError) return { kind: 'refused', problem: problems.unreadableBeam(given.name, error) };
    throw error;
  }
}

/** A link is smaller when all of it is compressed together. The module's MD5 does not cover this chunk. */
function inflateDebugInfo(chunks: Chunks): Chunks {
  const chunk = chunks.get('Dbgi');
  if (chunk === undefined || !isCompressedTerm(chunk)) return chunks;
  const term = inflate(chunk.subarray(COMPRESSED_HEADER_SIZE), 'zlib');
  if (term.length > FILE_LIMITS.fileSize / 2) return chunks;
  const plain = new Uint8Array(1 + term.length);
  plain[0] = EXTERNAL_VERSION;
  plain.set(term, 1);
  return new Map(chunks).set('Dbgi', plain);
}

export const isUnchanged = (file: InputFile, before: InputFile | undefined): boolean =>
  before !== undefined && areSameBytes(file.bytes, before.bytes);
