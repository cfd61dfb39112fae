import {
  type Atom,
  atom,
  Bitstring,
  booleanAtom,
  bytesOf,
  Cons,
  copyBytes,
  ERROR,
  INCOMPLETE_UTF8,
  isBinary,
  isCodePoint,
  isInteger,
  listOf,
  MAX_BIT_SIZE,
  NIL,
  readUtf8,
  type Term,
  utf8SizeOf,
  writeUtf8,
} from '@beamscope/term';
import { trap } from '../../execution/control.ts';
import { badarg, systemLimit } from '../../execution/errors.ts';
import { chargeReductions, type Result } from '../../execution/machine.ts';
import { mostCells } from '../../memory/allocation.ts';
import type { Process } from '../../processes/process.ts';
import { anyTerm, defineBifs, processBif } from '../define.ts';
import { isUtf8, LATIN1 } from './atoms.ts';
import { byteSizeOf, sliceBytes } from './binaries.ts';

const INCOMPLETE = atom('incomplete');

/** Where a conversion stopped short, and what it left. */
type Fault = readonly [kind: Atom, rest: Term];

/** The integers and bytes in a possibly deep list of integers and binaries, and -1 for any other term. */
function countCharacterData(data: Term): number {
  const tails: Term[] = [];
  let count = 0;
  for (let rest: Term | undefined = data; rest !== undefined; ) {
    if (rest instanceof Cons) {
      if (isInteger(rest.head)) count++;
      else tails.push(rest.tail);
      rest = isInteger(rest.head) ? rest.tail : rest.head;
      continue;
    }
    if (isBinary(rest)) count += byteSizeOf(rest);
    else if (rest !== NIL) return -1;
    rest = tails.pop();
  }
  return count;
}

/** A Latin-1 byte may become two. */
const MAX_INPUT_COUNT = MAX_BIT_SIZE / 16;

/** Typed arrays are slow to allocate, so every conversion starts in this one. */
const firstBuffer = new Uint8Array(16384);

/** Gathers character data as UTF-8. */
class Converter {
  bytes = firstBuffer;
  size = 0;
  /** How many of the last bytes begin a character that a later binary must complete. */
  private unfinished = 0;
  /** What follows in each of the lists around the present place. */
  private readonly tails: Term[] = [];

  constructor(private readonly isLatin1: boolean) {}

  convert(data: Term): Fault | undefined {
    for (let rest: Term | undefined = data; rest !== undefined; ) {
      if (!(rest instanceof Cons)) {
        const fault = rest instanceof Bitstring ? this.addBinary(rest) : undefined;
        if (fault !== undefined) return fault;
        rest = this.tails.pop();
      } else if (isInteger(rest.head)) {
        const code = rest.head;
        if (this.unfinished > 0 || !isCodePoint(code) || (this.isLatin1 && code > 255)) return this.errorAt(rest);
        this.reserve(4);
        this.size = writeUtf8(this.bytes, this.size, code);
        rest = rest.tail;
      } else {
        this.tails.push(rest.tail);
        rest = rest.head;
      }
    }
    if (this.unfinished === 0) return undefined;
    const canBeFinished = readUtf8(this.bytes, this.size - this.unfinished, this.size) === INCOMPLETE_UTF8;
    return [canBeFinished ? INCOMPLETE : ERROR, this.takeUnfinished()];
  }

  private reserve(count: number): void {
    if (this.size + count <= this.bytes.length) return;
    const grown = new Uint8Array(Math.max(this.bytes.length * 2, this.size + count));
    grown.set(this.bytes);
    this.bytes = grown;
  }

  private addBinary(binary: Bitstring): Fault | undefined {
    const bytes = bytesOf(binary);
    if (this.isLatin1) {
      this.reserve(2 * bytes.length);
      for (const byte of bytes) this.size = writeUtf8(this.bytes, this.size, byte);
      return undefined;
    }
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.size);
    const start = this.size;
    const end = start + bytes.length;
    const validEnd = endOfValidUtf8(this.bytes, start - this.unfinished, end);
    // ERTS judges a character that spans binaries only once it has all the bytes.
    const isShort = validEnd < start && end - validEnd < Math.clz32(~(this.bytes[validEnd] << 24));
    if (validEnd === end || isShort || readUtf8(this.bytes, validEnd, end) === INCOMPLETE_UTF8) {
      this.size = end;
      this.unfinished = end - validEnd;
      return undefined;
    }
    if (validEnd < start) return this.errorAt(binary);
    this.size = validEnd;
    this.unfinished = 0;
    return this.errorAt(sliceBytes(binary, validEnd - start, bytes.length));
  }

  private takeUnfinished(): Bitstring {
    this.size -= this.unfinished;
    return copyBytes(this.bytes, this.size, this.size + this.unfinished);
  }

  /** The rest keeps the nesting of the data. */
  private errorAt(place: Term): Fault {
    const rest = this.tails.reduceRight<Term>((inner, tail) => new Cons(inner, tail), place);
    return [ERROR, this.unfinished > 0 ? listOf([this.takeUnfinished(), rest]) : rest];
  }
}

export function endOfValidUtf8(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end) {
    const code = bytes[at] < 0x80 ? 0 : readUtf8(bytes, at, end);
    if (code < 0) break;
    at += utf8SizeOf(code);
  }
  return at;
}

/** The code points of valid UTF-8. */
function listOfUtf8(bytes: Uint8Array, start: number, end: number): Term {
  let list: Term = NIL;
  for (let at = end - 1; at >= start; at--) {
    if ((bytes[at] & 0xc0) !== 0x80) list = new Cons(readUtf8(bytes, at, end), list);
  }
  return list;
}

const isAscii = (binary: Bitstring): boolean => bytesOf(binary).every((byte) => byte < 0x80);

function convert(process: Process, data: Term, encoding: Term, toBinary: boolean): Result {
  if (encoding !== LATIN1 && !isUtf8(encoding)) {
    const inErlang = atom(toBinary ? 'characters_to_binary_int' : 'characters_to_list_int');
    return trap(process.node.code.exportOf(atom('unicode'), inErlang, 2), [data, encoding]);
  }
  if (toBinary && isBinary(data)) {
    const size = byteSizeOf(data);
    if (encoding === LATIN1 ? isAscii(data) : endOfValidUtf8(bytesOf(data), 0, size) === size) return data;
  }
  const count = countCharacterData(data);
  if (count < 0) return badarg();
  if (count > (toBinary ? MAX_INPUT_COUNT : Math.min(MAX_INPUT_COUNT, mostCells()))) return systemLimit();
  const converter = new Converter(encoding === LATIN1);
  const fault = converter.convert(data);
  chargeReductions(converter.size / 40);
  const converted = (toBinary ? copyBytes : listOfUtf8)(converter.bytes, 0, converter.size);
  return fault === undefined ? converted : [fault[0], converted, fault[1]];
}

export const unicodeBifs = defineBifs('unicode', {
  'characters_to_binary/2': processBif([anyTerm, anyTerm], (process, data, encoding) =>
    convert(process, data, encoding, true),
  ),
  'characters_to_list/2': processBif([anyTerm, anyTerm], (process, data, encoding) =>
    convert(process, data, encoding, false),
  ),
  'bin_is_7bit/1': processBif([anyTerm], ({ node }, term) =>
    booleanAtom(isBinary(term) && (node.release.recognizesAscii ? isAscii(term) : term.bitSize === 0)),
  ),
});
