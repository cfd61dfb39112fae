import { BeamFile, BeamFileError, type Chunks, inflate, readChunks, writeChunks } from '@beamscope/beam';
import { decodeLatin1, decodeUtf8, formatTerm } from '@beamscope/term';
import type { InputFile, Outcome } from '../api.ts';
import { notText, unknownKindOfFile, unreadableBeam } from '../problems.ts';

const TEXT_FILE = /\.(?:erl|hrl|app|config)$/;
const EXTERNAL_VERSION = 131;
const COMPRESSED_TAG = 80;
/** The version, the tag, and the size when inflated. */
const COMPRESSED_HEADER_SIZE = 6;

export const isBeam = ({ name }: InputFile): boolean => name.endsWith('.beam');
export const isSource = ({ name }: InputFile): boolean => name.endsWith('.erl');

/** Any atom can name a module, but not a file. */
export const fileNameOf = (module: string, extension: 'beam' | 'erl'): string =>
  `${module.replace(/[/\0]/g, '_')}.${extension}`;

export const textOfFile = ({ bytes }: InputFile): string => decodeUtf8(bytes) ?? decodeLatin1(bytes);

/**
 * Checks a file from the user or a link, and gives it as the session keeps it. A module's files are
 * named after the module, whatever a browser's download or a backup called them.
 */
export function acceptFile({ name: path, bytes }: InputFile): Outcome<InputFile> {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const file = { name, bytes };
  if (isBeam(file) || decodeLatin1(bytes.subarray(0, 4)) === 'FOR1') return acceptBeam(file);
  if (!TEXT_FILE.test(name)) return { kind: 'refused', problem: unknownKindOfFile(name) };
  if (bytes.includes(0)) return { kind: 'refused', problem: notText(name) };
  const declared = isSource(file) ? /^-\s*module\s*\(\s*(?:(\w+)|'([^'\\]+)')\s*\)/m.exec(textOfFile(file)) : null;
  return { kind: 'done', value: declared ? { name: fileNameOf(declared[1] ?? declared[2], 'erl'), bytes } : file };
}

function acceptBeam({ name, bytes }: InputFile): Outcome<InputFile> {
  try {
    const chunks = readChunks(bytes);
    const beam = new BeamFile(chunks);
    beam.validate();
    return {
      kind: 'done',
      value: { name: fileNameOf(beam.name.name, 'beam'), bytes: writeChunks(inflateDebugInfo(chunks)) },
    };
  } catch (error) {
    if (error instanceof BeamFileError) return { kind: 'refused', problem: unreadableBeam(name, error) };
    throw error;
  }
}

/** A link is smaller when all of it is compressed together. The module's MD5 does not cover this chunk. */
function inflateDebugInfo(chunks: Chunks): Chunks {
  const chunk = chunks.get('Dbgi');
  if (chunk?.[0] !== EXTERNAL_VERSION || chunk[1] !== COMPRESSED_TAG) return chunks;
  const term = inflate(chunk.subarray(COMPRESSED_HEADER_SIZE), 'zlib');
  const plain = new Uint8Array(1 + term.length);
  plain[0] = EXTERNAL_VERSION;
  plain.set(term, 1);
  return new Map(chunks).set('Dbgi', plain);
}

/** Whether a .beam file's compile information places its source in this folder. */
export function wasCompiledIn(folder: string, beam: BeamFile): boolean {
  try {
    return formatTerm(beam.termIn('CInf'), { strings: true }).includes(`{source,"${folder}/`);
  } catch {
    return false;
  }
}
