import { type Atom, atom, decodeUtf8, fitsAtom } from '@beamscope/term';
import { inflateTo } from './chunks.ts';
import { damaged, entryOf } from './error.ts';
import { ChunkReader, Tag } from './reader.ts';

export interface Import {
  readonly module: Atom;
  readonly name: Atom;
  readonly arity: number;
}

export interface Export {
  readonly name: Atom;
  readonly arity: number;
  readonly label: number;
}

/** Its arity counts the free variables. */
export interface LambdaEntry extends Export {
  readonly index: number;
  readonly freeCount: number;
  readonly oldUniq: number;
}

export interface Location {
  readonly file: string;
  readonly line: number;
}

function textOf(bytes: Uint8Array, what: string): string {
  const text = decodeUtf8(bytes);
  if (text === undefined) throw damaged(`${what} is not UTF-8`);
  return text;
}

export function readAtoms(chunk: Uint8Array): Atom[] {
  const reader = new ChunkReader('AtU8', chunk);
  // From OTP 28, a negative count means that the lengths are compact values.
  const count = reader.int32();
  return reader.repeat(Math.abs(count), () => {
    const name = textOf(reader.take(count < 0 ? reader.index() : reader.byte()), 'an atom');
    if (!fitsAtom(name)) throw damaged('an atom is too long');
    return atom(name);
  });
}

/** Reads the rows of a table whose atoms count from 1. */
function readRows<Row>(
  name: string,
  chunk: Uint8Array | undefined,
  atoms: readonly Atom[],
  row: (nextAtom: () => Atom, reader: ChunkReader) => Row,
): Row[] {
  if (chunk === undefined) return [];
  const reader = new ChunkReader(name, chunk);
  const nextAtom = (): Atom => entryOf(atoms, reader.uint32() - 1, 'atom');
  return reader.repeat(reader.uint32(), () => row(nextAtom, reader));
}

export const readImports = (chunk: Uint8Array, atoms: readonly Atom[]): Import[] =>
  readRows('ImpT', chunk, atoms, (nextAtom, reader) => ({
    module: nextAtom(),
    name: nextAtom(),
    arity: checkedArity(reader.uint32()),
  }));

export const readExports = (chunk: Uint8Array, atoms: readonly Atom[]): Export[] =>
  readRows('ExpT', chunk, atoms, (nextAtom, reader) => ({
    name: nextAtom(),
    arity: checkedArity(reader.uint32()),
    label: reader.uint32(),
  }));

export const readLambdas = (chunk: Uint8Array | undefined, atoms: readonly Atom[]): LambdaEntry[] =>
  readRows('FunT', chunk, atoms, (nextAtom, reader) => ({
    name: nextAtom(),
    arity: checkedArity(reader.uint32()),
    label: reader.uint32(),
    index: reader.uint32(),
    freeCount: checkedArity(reader.uint32()),
    oldUniq: reader.uint32(),
  }));

export function checkedArity(arity: number): number {
  if (arity > 255) throw damaged(`a function has ${arity} arguments`);
  return arity;
}

/** Each literal in the external format. */
export function readLiterals(chunk: Uint8Array | undefined): Uint8Array[] {
  if (chunk === undefined) return [];
  // From OTP 28, a size of 0 means that the table is not compressed.
  const size = new ChunkReader('LitT', chunk).uint32();
  const reader = new ChunkReader('LitT', size > 0 ? inflateTo(size, chunk.subarray(4)) : chunk.subarray(4));
  return reader.repeat(reader.uint32(), () => reader.take(reader.uint32()));
}

/** The locations that `line` instructions count from 1. */
export function readLocations(chunk: Uint8Array | undefined, module: Atom): Location[] {
  if (chunk === undefined) return [];
  const reader = new ChunkReader('Line', chunk);
  // ERTS ignores a table of a version that it does not know.
  if (reader.uint32() !== 0) return [];
  reader.take(8);
  const lineCount = reader.uint32();
  const fileCount = reader.uint32();
  let fileIndex = 0;
  const items = reader.repeat(lineCount, () => {
    while (reader.peekTag() === Tag.Atom) fileIndex = reader.index();
    return [fileIndex, reader.index()];
  });
  // Code that was compiled from forms may have an empty name.
  const ownFile = `${module.name}.erl`;
  const files = [
    ownFile,
    ...reader.repeat(fileCount, () => textOf(reader.take(reader.uint16()), 'a file name') || ownFile),
  ];
  return items.map(([file, line]) => ({ file: entryOf(files, file, 'file'), line }));
}
