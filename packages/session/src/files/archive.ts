// Files that hold other files: .zip archives and escripts.
import { atom, decodeLatin1, decodeUtf8, formatAtom } from '@beamscope/term';
import { strToU8, Unzip, UnzipInflate } from 'fflate';
import type { InputFile, Outcome, Problem } from '../api.ts';
import { baseNameOf, FILE_LIMITS, fileNameOf, inFolder, isPrivate, isWantedFile, safePath } from './paths.ts';
import * as problems from './problems.ts';
import { bytesOfText, textOfFile } from './text.ts';

/** Deflate expands at most about a thousandfold, so this much input cannot overshoot a limit by much. */
const INFLATE_STEP = 8192;
const END_OF_ARCHIVE = 'PK\x05\x06';
/** The record that ends an archive, with its longest comment. */
const LONGEST_ENDING = 22 + 0xffff;
const ESCRIPT_HEADER = /^#!.*\n(?:%(?!%!).*\n)?(?:%%!.*\n)?/;

const startOf = (bytes: Uint8Array, length: number): string => decodeLatin1(bytes.subarray(0, length));
const isZip = (bytes: Uint8Array): boolean => ['PK\x03\x04', END_OF_ARCHIVE].includes(startOf(bytes, 4));

/** What a file holds: itself, unless it is an archive or an escript. */
export function unpack(file: InputFile): Outcome<InputFile[]> {
  const { name, bytes } = file;
  const stem = baseNameOf(name).replace(/\.(?:zip|ez|escript)$/i, '');
  const done = (...files: InputFile[]) => ({ kind: 'done', value: files }) as const;
  if (isPrivate(name)) return done(file);
  if (isZip(bytes) || /\.zip$/i.test(name)) return unzip(name, stem, bytes);
  const header = /\.exs?$/.test(name) ? undefined : ESCRIPT_HEADER.exec(startOf(bytes, 4096))?.[0];
  if (!header?.includes('escript')) return done(file);
  const body = bytes.subarray(header.length);
  if (isZip(body)) return unzip(name, stem, body);
  if (startOf(body, 4) === 'FOR1' || body[0] === 0x1f) return done({ name: `${stem}.beam`, bytes: body });
  return done(sourceOfScript(stem.replace(/\.erl$/, ''), textOfFile(file)));
}

/** The module that `escript` would make of it. Its first line gives way to the attributes that it may leave out. */
function sourceOfScript(module: string, text: string): InputFile {
  const declaration = `-module(${formatAtom(atom(module.slice(0, 255)))}).`;
  const attributes = /^-\s*export\s*\([^()]*\bmain\s*\/\s*1/m.test(text) ? '' : ' -export([main/1]).';
  const hasModule = /^-\s*module\s*\(/m.test(text);
  const source = hasModule
    ? text.replace(/^#!/, '%%').replace(/^-\s*module\s*\([^()]*\)\s*\./m, (found) => found + attributes)
    : text.replace(/^#!/, () => `${declaration}${attributes} %%`);
  return { name: fileNameOf(module, 'erl'), bytes: bytesOfText(source) };
}

/** The sizes that an archive declares may lie, so this counts what comes out. */
function unzip(archive: string, stem: string, bytes: Uint8Array): Outcome<InputFile[]> {
  const entries: { name: string; pieces: Uint8Array[]; size: number }[] = [];
  let problem: Problem | undefined;
  let total = 0;
  const stream = new Unzip((entry) => {
    if (/[/\\]$/.test(entry.name)) return;
    // macOS writes UTF-8 without saying so.
    const given = /[\u0100-\uffff]/.test(entry.name)
      ? entry.name
      : (decodeUtf8(strToU8(entry.name, true)) ?? entry.name);
    const name = safePath(given);
    if (name === undefined) problem ??= problems.leavesArchive(archive, given);
    if (name === undefined || !isWantedFile(`${stem}/${name}`)) return;
    const kept = { name, pieces: [] as Uint8Array[], size: 0 };
    if (entries.push(kept) > FILE_LIMITS.fileCount) problem ??= problems.tooManyFiles(archive);
    entry.ondata = (error, piece) => {
      if (error) throw error;
      kept.pieces.push(piece);
      kept.size += piece.length;
      total += piece.length;
      if (kept.size > FILE_LIMITS.fileSize) problem ??= problems.fileTooLarge(`${name} in ${archive}`);
      if (total > FILE_LIMITS.totalSize) problem ??= problems.tooLargeTogether(archive);
    };
    entry.start();
  });
  stream.register(UnzipInflate);
  try {
    if (!decodeLatin1(bytes.subarray(-LONGEST_ENDING)).includes(END_OF_ARCHIVE)) problem = problems.badArchive(archive);
    for (let at = 0; at < bytes.length && problem === undefined; at += INFLATE_STEP)
      stream.push(bytes.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= bytes.length);
  } catch {
    problem ??= problems.badArchive(archive);
  }
  if (entries.length === 0) problem ??= problems.nothingToOpen(archive);
  if (problem) return { kind: 'refused', problem };
  const tops = new Set(entries.map(({ name }) => (name.includes('/') ? name.split('/')[0] : '')));
  const folder = tops.size === 1 && !tops.has('') ? '' : stem;
  const files = entries.map(({ name, pieces, size }) => ({
    name: inFolder(folder, name),
    bytes: joined(pieces, size),
  }));
  return { kind: 'done', value: files };
}

function joined(pieces: readonly Uint8Array[], size: number): Uint8Array {
  const whole = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
