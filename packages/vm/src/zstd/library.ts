// The reference library, as `@bokuweb/zstd-wasm` builds it. It is read from the node's disk on first use,
// so it is no part of the first download. No call leaves anything behind in it, so all nodes share it.
import { isFailure, type Pending, type PosixError } from '../files/file-system.ts';
import type { Node } from '../node.ts';

export const ZSTD_FILE = 'zstd.wasm';

/** A failure, in the library's words. */
export class ZstdError extends Error {}

const MESSAGES = new Map([
  [10, 'Unknown frame descriptor'],
  [14, 'Unsupported frame parameter'],
  [16, 'Frame requires too much memory for decoding'],
  [20, 'Data corruption detected'],
  [22, "Restored data doesn't match checksum"],
  [24, "Header of Literals' block doesn't respect format specification"],
  [30, 'Dictionary is corrupted'],
  [32, 'Dictionary mismatch'],
  [64, 'Allocation error : not enough memory'],
  [70, 'Destination buffer is too small'],
  [72, 'Src size is incorrect'],
]);
const OUT_OF_MEMORY = 64;
const PAGE_BYTES = 65_536;

type Exported = (...values: number[]) => number;

// The packages are compiled without the types of any one platform, and all of them have this.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
};

/** The build names its exports by single letters, so the package's version is pinned. */
function instantiate(bytes: Uint8Array) {
  const abort = (): never => {
    throw new Error('The zstd library has aborted');
  };
  const grow = (size: number): number => {
    try {
      memory.grow(Math.ceil(((size >>> 0) - memory.buffer.byteLength) / PAGE_BYTES));
      return 1;
    } catch {
      return 0;
    }
  };
  const imports = { a: { a: abort, b: abort, c: abort, d: abort, e: grow } };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports);
  const memory = exports.f as { readonly buffer: ArrayBuffer; grow(pages: number): void };
  const { g: start, i, j, k, l, n, o, q, s, t } = exports as Record<string, Exported>;
  start();
  return {
    memory,
    compressBound: i,
    compressor: { create: j, free: k, run: l },
    decompressor: { create: n, free: o, run: q },
    allocate: s,
    free: t,
  };
}

let library: ReturnType<typeof instantiate>;

export function loadLibrary({ host, ownFolder }: Node): undefined | Pending | PosixError {
  if (library !== undefined) return undefined;
  const bytes = host.files.readFile(`${ownFolder}/priv/${ZSTD_FILE}`, 'contents');
  if (isFailure(bytes)) return bytes;
  library = instantiate(bytes);
  return undefined;
}

function run(codec: typeof library.compressor, capacity: number, input: Uint8Array, dictionary: Uint8Array, level = 0) {
  const context = codec.create();
  const start = library.allocate(input.length + dictionary.length + capacity + 1);
  try {
    if (start === 0 || context === 0) throw new ZstdError(MESSAGES.get(OUT_OF_MEMORY));
    const dictionaryAt = start + input.length;
    const outputAt = dictionaryAt + dictionary.length;
    new Uint8Array(library.memory.buffer).set(input, start);
    new Uint8Array(library.memory.buffer).set(dictionary, dictionaryAt);
    const size = codec.run(context, outputAt, capacity, start, input.length, dictionaryAt, dictionary.length, level);
    if (size < 0) throw new ZstdError(MESSAGES.get(-size) ?? 'Error (generic)');
    return new Uint8Array(library.memory.buffer).slice(outputAt, outputAt + size);
  } finally {
    library.free(start);
    codec.free(context);
  }
}

/** Gives one frame, which states its content's size and has no checksum. */
export const compress = (input: Uint8Array, dictionary: Uint8Array, level: number): Uint8Array =>
  run(library.compressor, library.compressBound(input.length), input, dictionary, level);

export const decompress = (frame: Uint8Array, dictionary: Uint8Array, capacity: number): Uint8Array =>
  run(library.decompressor, capacity, frame, dictionary);
