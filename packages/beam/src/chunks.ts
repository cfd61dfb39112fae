import { Gunzip, Unzlib, unzlibSync } from 'fflate';
import { BeamFileError, damaged } from './error.ts';

/** No compressed part of a file may grow past this. */
const LARGEST_INFLATED_SIZE = 256 * 2 ** 20;
const INFLATE_STEP = 16 * 1024;
const HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = 8;

export type Chunks = Map<string, Uint8Array>;

const nameAt = (bytes: Uint8Array, at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));
const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const padded = (size: number): number => Math.ceil(size / 4) * 4;

/** The chunks of a .beam file, plain or gzipped, in the file's order. */
export function readChunks(file: Uint8Array): Chunks {
  const bytes = file[0] === 0x1f && file[1] === 0x8b ? inflate(file, 'gzip') : file;
  if (bytes.length === 0) throw new BeamFileError('truncated', 'it is empty');
  if (!'FOR1'.startsWith(nameAt(bytes, 0)) || !'BEAM'.startsWith(nameAt(bytes, 8))) {
    throw new BeamFileError('foreign', 'it does not begin as a .beam file does');
  }
  if (bytes.length < HEADER_SIZE) throw new BeamFileError('truncated', 'it ends inside its header');
  const view = viewOf(bytes);
  const end = view.getUint32(4) + CHUNK_HEADER_SIZE;
  if (end > bytes.length) throw new BeamFileError('truncated', `it has ${bytes.length} of its ${end} bytes`);

  const chunks: Chunks = new Map();
  for (let at = HEADER_SIZE; at < end; ) {
    const start = at + CHUNK_HEADER_SIZE;
    if (start > end || start + view.getUint32(at + 4) > end) throw damaged('a chunk runs past the end of the file');
    const size = view.getUint32(at + 4);
    chunks.set(nameAt(bytes, at), bytes.subarray(start, start + size));
    at = start + padded(size);
  }
  return chunks;
}

export function writeChunks(chunks: ReadonlyMap<string, Uint8Array>): Uint8Array {
  let size = HEADER_SIZE;
  for (const chunk of chunks.values()) size += CHUNK_HEADER_SIZE + padded(chunk.length);
  const bytes = new Uint8Array(size);
  const view = viewOf(bytes);
  const putName = (name: string, at: number): void =>
    bytes.set(
      Array.from(name, (letter) => letter.charCodeAt(0)),
      at,
    );
  putName('FOR1', 0);
  view.setUint32(4, size - CHUNK_HEADER_SIZE);
  putName('BEAM', 8);
  let at = HEADER_SIZE;
  for (const [name, chunk] of chunks) {
    putName(name, at);
    view.setUint32(at + 4, chunk.length);
    bytes.set(chunk, at + CHUNK_HEADER_SIZE);
    at += CHUNK_HEADER_SIZE + padded(chunk.length);
  }
  return bytes;
}

const corrupt = (): BeamFileError => damaged('its compressed data is cut short or corrupt');
const tooLarge = (): BeamFileError => damaged(`it expands to over ${LARGEST_INFLATED_SIZE / 2 ** 20} MB`);

/** Much quicker than `inflate` on small data, which has said how large it is. Whatever lies beyond that is dropped. */
export function inflateTo(size: number, compressed: Uint8Array): Uint8Array {
  // Dropping takes time too, so only data that cannot expand far is taken in one go.
  if (compressed.length > INFLATE_STEP) return inflate(compressed, 'zlib');
  if (size > LARGEST_INFLATED_SIZE) throw tooLarge();
  try {
    return unzlibSync(compressed, { out: new Uint8Array(size) });
  } catch {
    throw corrupt();
  }
}

/** Goes in steps, so that data that expands without end is refused before it fills the memory. */
export function inflate(compressed: Uint8Array, format: 'gzip' | 'zlib'): Uint8Array {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new (format === 'gzip' ? Gunzip : Unzlib)((piece) => {
    pieces.push(piece);
    size += piece.length;
  });
  try {
    for (let at = 0; at < compressed.length && size <= LARGEST_INFLATED_SIZE; at += INFLATE_STEP) {
      stream.push(compressed.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= compressed.length);
    }
  } catch {
    throw corrupt();
  }
  if (size > LARGEST_INFLATED_SIZE) throw tooLarge();
  if (pieces.length === 1) return pieces[0];
  const bytes = new Uint8Array(size);
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}
