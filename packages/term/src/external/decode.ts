import { Z_FINISH, Z_STREAM_END, ZStream, zlibInflate, zlibInflateInit } from 'pako';
import { Atom, atom, fitsAtom } from '../atom.ts';
import { copyBytes, sliceBits } from '../bits.ts';
import { type Bitstring, binaryOf } from '../bitstring.ts';
import { hashTerm } from '../hash.ts';
import { integerOfBytes, MAX_INTEGER_BITS } from '../integer.ts';
import { MapBuilder } from '../map.ts';
import { NativeRecord, RecordShape } from '../record.ts';
import { readFloat } from '../segments.ts';
import {
  blankTuple,
  Cons,
  ExternalFun,
  Float,
  type FunDefinition,
  type Integer,
  LocalFun,
  NIL,
  normalizeInteger,
  type Origin,
  Pid,
  Port,
  Reference,
  type Term,
} from '../types.ts';
import { decodeLatin1, decodeUtf8 } from '../utf8.ts';
import { EXTERNAL_VERSION, FLOAT_TEXT_SIZE, Tag } from './tags.ts';

/** Ties decoded terms to a node. */
export interface DecodingContext {
  /** `undefined` refuses the term, as the option `safe` does for a new atom. */
  atom(name: string): Atom | undefined;
  origin(name: Atom, creation: number): Origin;
  funDefinition(described: FunDefinition, freeCount: number): FunDefinition;
  /** `undefined` refuses the term, as `safe` does for a function that no code has named. */
  externalFun?(module: Atom, name: Atom, arity: number): ExternalFun | undefined;
  /** Gives a magic reference its resource back. */
  reference?(origin: Origin, words: readonly number[]): Reference;
  /** The node itself, without which a term encoded with `local` is refused. */
  readonly localOrigin?: Origin;
  /** Before OTP 29, a native record is refused. */
  readonly lacksRecords?: boolean;
  /** A term with more parts than this throws `DecodingTooLarge`. */
  readonly mostParts?: number;
  /** The atoms of a distribution header. A term that follows one has no version byte. */
  readonly headerAtoms?: readonly Atom[];
}

const DETACHED: DecodingContext = {
  atom,
  origin: (name, creation) => ({ name, creation }),
  funDefinition: (described) => described,
};

export interface DecodedTerm {
  readonly term: Term;
  /** How many bytes the term took. */
  readonly used: number;
  /** How many it would have taken without compression. */
  readonly inflatedSize: number;
}

const MAX_INFLATED_SIZE = 256 * 1024 * 1024;
/** The best that the deflate format can do. */
const MAX_COMPRESSION_RATIO = 1032;

/** Decodes the term at the start of the bytes, and gives `undefined` if there is none. */
export function decodeTerm(bytes: Uint8Array, context: DecodingContext = DETACHED): DecodedTerm | undefined {
  try {
    const decoder = new Decoder(bytes, context);
    check(context.headerAtoms !== undefined || decoder.byte() === EXTERNAL_VERSION);
    const term = decoder.outermostTerm();
    return { term, used: decoder.position, inflatedSize: decoder.inflatedSize ?? decoder.position };
  } catch (error) {
    if (error === MALFORMED) return undefined;
    throw error;
  }
}

export class DecodingTooLarge extends Error {}

/** An open container takes as much memory as this many parts. */
const PARTS_PER_LEVEL = 4;

const MALFORMED = new Error('Malformed external term');

function check(condition: boolean): asserts condition {
  if (!condition) throw MALFORMED;
}

/** A term whose parts are still being read. */
interface Container {
  /** Gives the whole term after its last part. */
  add(part: Term): Term | undefined;
}

type Assembler = (parts: Term[]) => Term;

class OpenParts implements Container {
  constructor(
    private readonly parts: Term[],
    private filled: number,
    private readonly partCount: number,
    private readonly assemble: Assembler,
  ) {}

  add(part: Term): Term | undefined {
    this.parts[this.filled++] = part;
    return this.filled < this.partCount ? undefined : this.assemble(this.parts);
  }
}

/** Its last part is the tail. */
class OpenList implements Container {
  private readonly beforeFirst = new Cons(NIL, NIL);
  private last = this.beforeFirst;

  constructor(private elementsLeft: number) {}

  add(part: Term): Term | undefined {
    if (this.elementsLeft-- === 0) {
      this.last.tail = part;
      return this.beforeFirst.tail;
    }
    const cell = new Cons(part, NIL);
    this.last.tail = cell;
    this.last = cell;
    return undefined;
  }
}

/** Room for this many parts is made at once. More must prove to be there. */
const TRUSTED_PART_COUNT = 16;
const ATOM_CACHE_SIZE = 64;

// An array that has grown has room to spare.
const assembleTuple = (parts: Term[]): Term => (parts.length > TRUSTED_PART_COUNT ? parts.slice() : parts);

function assembleMap(parts: Term[]): Term {
  const builder = new MapBuilder();
  for (let at = 0; at < parts.length; at += 2) builder.put(parts[at], parts[at + 1]);
  const map = builder.finish();
  check(map.size * 2 === parts.length);
  return map;
}

const FLOAT_TEXT = /^[+-]?\d+[.,]\d+(e[+-]?\d+)?(?=\0)/i;
const MAX_REFERENCE_WORDS = 5;

class Decoder {
  position = 0;
  inflatedSize: number | undefined = undefined;
  private isLocal = false;
  private partCount = 0;
  private readonly open: Container[] = [];
  /** A large term repeats a few atoms, and finding one by its name is slow. */
  private readonly recentAtoms = new Array<Atom | undefined>(ATOM_CACHE_SIZE);

  constructor(
    private readonly bytes: Uint8Array,
    private readonly context: DecodingContext,
  ) {}

  /** Passes over bytes, and gives their position. */
  private take(count: number): number {
    this.position += count;
    check(this.position <= this.bytes.length);
    return this.position - count;
  }

  byte(): number {
    return this.bytes[this.take(1)];
  }

  private short(): number {
    return (this.byte() << 8) | this.byte();
  }

  private word(): number {
    return this.signedWord() >>> 0;
  }

  private signedWord(): number {
    const { bytes } = this;
    const at = this.take(4);
    return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  }

  outermostTerm(): Term {
    const tag = this.bytes[this.position];
    if (tag !== Tag.Compressed && tag !== Tag.Local) return this.term();
    this.take(1);
    return tag === Tag.Compressed ? this.compressedTerm() : this.localTerm();
  }

  private compressedTerm(): Term {
    const size = this.word();
    check(size <= MAX_INFLATED_SIZE && size <= this.bytes.length * MAX_COMPRESSION_RATIO);
    const stream = new ZStream();
    zlibInflateInit(stream);
    stream.input = this.bytes;
    stream.next_in = this.position;
    stream.avail_in = this.bytes.length - this.position;
    stream.output = new Uint8Array(size);
    stream.avail_out = size;
    check(zlibInflate(stream, Z_FINISH) === Z_STREAM_END && stream.avail_out === 0);
    check(stream.output[0] !== Tag.Compressed);
    this.position = stream.next_in;
    this.inflatedSize = size;
    return new Decoder(stream.output, this.context).outermostTerm();
  }

  private localTerm(): Term {
    const checksum = this.word();
    const start = this.position;
    this.isLocal = true;
    const term = this.term();
    check(checksum === hashTerm(binaryOf(this.bytes.subarray(start, this.position))));
    return term;
  }

  private term(): Term {
    const { open } = this;
    for (;;) {
      let term = this.next();
      while (term !== undefined) {
        if (open.length === 0) return term;
        term = open[open.length - 1].add(term);
        if (term !== undefined) open.pop();
      }
    }
  }

  /** A term whose parts are all leaves is read at once, and never becomes an open container. */
  private begin(partCount: number, assemble: Assembler): Term | undefined {
    this.expectParts(partCount);
    const parts = blankTuple(Math.min(partCount, TRUSTED_PART_COUNT));
    for (let filled = 0; filled < partCount; filled++) {
      const part = this.leaf();
      if (part === undefined) {
        this.open.push(new OpenParts(parts, filled, partCount, assemble));
        return undefined;
      }
      parts[filled] = part;
    }
    return assemble(parts);
  }

  private beginList(length: number): undefined {
    this.expectParts(length + 1);
    this.open.push(new OpenList(length));
  }

  private expectParts(count: number): void {
    check(count <= this.bytes.length - this.position);
    this.countParts(count);
  }

  private countParts(count: number): void {
    this.partCount += count;
    if (this.partCount + PARTS_PER_LEVEL * this.open.length > (this.context.mostParts ?? Number.POSITIVE_INFINITY))
      throw new DecodingTooLarge();
  }

  /** Reads one of the commonest terms that have no parts, or else nothing. */
  private leaf(): Term | undefined {
    const tag = this.byte();
    switch (tag) {
      case Tag.SmallInteger:
        return this.byte();
      case Tag.Integer:
        return this.signedWord();
      case Tag.SmallAtomUtf8:
        return this.atom(tag);
      case Tag.Nil:
        return NIL;
      case Tag.Binary:
        return copyBytes(this.bytes, this.take(this.word()), this.position);
      default:
        this.position--;
        return undefined;
    }
  }

  /** Reads one tag. Gives `undefined` if that opens a container. */
  private next(): Term | undefined {
    const leaf = this.leaf();
    if (leaf !== undefined) return leaf;
    const tag = this.byte();
    switch (tag) {
      case Tag.SmallBig:
        return this.bignum(this.byte());
      case Tag.LargeBig:
        return this.bignum(this.word());
      case Tag.NewFloat:
        return finiteFloat(readFloat(this.bytes, this.take(8) * 8, 64, false));
      case Tag.Float: {
        const text = FLOAT_TEXT.exec(decodeLatin1(this.bytes, this.take(FLOAT_TEXT_SIZE), this.position));
        return finiteFloat(Number(text?.[0].replace(',', '.')));
      }
      case Tag.SmallTuple:
        return this.begin(this.byte(), assembleTuple);
      case Tag.LargeTuple:
        return this.begin(this.word(), assembleTuple);
      case Tag.String:
        return this.string(this.short());
      case Tag.List:
        return this.beginList(this.word());
      case Tag.Map:
        return this.begin(this.word() * 2, assembleMap);
      case Tag.Record:
        return this.record();
      case Tag.BitBinary:
        return this.bitstring();
      case Tag.Pid:
      case Tag.NewPid:
        return this.pid(tag);
      case Tag.Port:
      case Tag.NewPort:
      case Tag.V4Port:
        return this.port(tag);
      case Tag.Reference:
      case Tag.NewReference:
      case Tag.NewerReference:
        return this.reference(tag);
      case Tag.Export:
        return this.externalFun();
      case Tag.NewFun:
        return this.localFun();
      default:
        return this.atom(tag);
    }
  }

  private atom(tag = this.byte()): Atom {
    const isLatin1 = tag === Tag.Atom || tag === Tag.SmallAtom;
    if (!isLatin1 && tag !== Tag.AtomUtf8 && tag !== Tag.SmallAtomUtf8) return this.headerAtom(tag);
    const start = this.take(tag === Tag.Atom || tag === Tag.AtomUtf8 ? this.short() : this.byte());
    const size = this.position - start;
    const slot = size === 0 ? 0 : (size + 7 * this.bytes[start] + 13 * this.bytes[this.position - 1]) % ATOM_CACHE_SIZE;
    const recent = this.recentAtoms[slot];
    if (recent !== undefined && spells(recent.name, this.bytes, start, size)) return recent;
    const name = (isLatin1 ? decodeLatin1 : decodeUtf8)(this.bytes, start, this.position);
    check(name !== undefined && fitsAtom(name));
    const found = this.context.atom(name);
    check(found instanceof Atom);
    this.recentAtoms[slot] = found;
    return found;
  }

  private headerAtom(tag: Tag): Atom {
    const found = tag === Tag.AtomCacheReference ? this.context.headerAtoms?.[this.byte()] : undefined;
    check(found !== undefined);
    return found;
  }

  private bignum(size: number): Integer {
    const isNegative = this.byte() !== 0;
    check(size * 8 <= MAX_INTEGER_BITS);
    const magnitude = integerOfBytes(this.bytes.subarray(this.take(size), this.position));
    return normalizeInteger(isNegative ? -magnitude : magnitude);
  }

  private smallInteger(): number {
    const tag = this.bytes[this.position];
    check(tag === Tag.SmallInteger || tag === Tag.Integer || tag === Tag.SmallBig || tag === Tag.LargeBig);
    const value = this.next();
    check(typeof value === 'number');
    return value;
  }

  private string(length: number): Term {
    const start = this.take(length);
    this.countParts(length);
    let list: Term = NIL;
    for (let at = this.position - 1; at >= start; at--) list = new Cons(this.bytes[at], list);
    return list;
  }

  private bitstring(): Bitstring {
    const size = this.word();
    const lastBits = this.byte();
    check(size > 0 && lastBits >= 1 && lastBits <= 8);
    const whole = copyBytes(this.bytes, this.take(size), this.position);
    return sliceBits(whole, 0, (size - 1) * 8 + lastBits);
  }

  /** `undefined` stands for the local node. */
  private nodeName(): Atom | undefined {
    const tag = this.byte();
    return this.isLocal && tag === Tag.Nil ? undefined : this.atom(tag);
  }

  private origin(name: Atom | undefined, hasLongCreation: boolean): Origin {
    const creation = hasLongCreation ? this.word() : this.byte();
    check(hasLongCreation || creation < 4);
    const origin = name === undefined ? this.context.localOrigin : this.context.origin(name, creation);
    check(origin !== undefined);
    return origin;
  }

  private pid(tag: Tag): Pid {
    const name = this.nodeName();
    const number = this.word();
    const serial = this.word();
    return new Pid(this.origin(name, tag === Tag.NewPid), number, serial);
  }

  private port(tag: Tag): Port {
    const name = this.nodeName();
    const number = (tag === Tag.V4Port ? this.word() * 2 ** 32 : 0) + this.word();
    check(Number.isSafeInteger(number));
    return new Port(this.origin(name, tag !== Tag.Port), number);
  }

  private reference(tag: Tag): Reference {
    const count = tag === Tag.Reference ? 1 : this.short();
    check(count > 0 && count <= MAX_REFERENCE_WORDS);
    const name = this.nodeName();
    const words = tag === Tag.Reference ? [this.word()] : [];
    const origin = this.origin(name, tag === Tag.NewerReference);
    while (words.length < count) words.push(this.word());
    check(tag === Tag.NewerReference || words[0] < 2 ** 18);
    return this.context.reference?.(origin, words) ?? new Reference(origin, words);
  }

  private record(): Term | undefined {
    const count = this.word();
    const flags = this.byte();
    check(flags <= 1 && !this.context.lacksRecords);
    const module = this.atom();
    const name = this.atom();
    const fields: Atom[] = [];
    while (fields.length < count) fields.push(this.atom());
    const shape = new RecordShape(module, name, flags === 1, fields);
    check(shape.hasDistinctFields);
    return this.begin(count, (values) => new NativeRecord(shape, values));
  }

  private externalFun(): ExternalFun {
    const module = this.atom();
    const name = this.atom();
    const arity = this.smallInteger();
    check(arity >= 0 && arity <= 255);
    const { context } = this;
    const fun = context.externalFun ? context.externalFun(module, name, arity) : new ExternalFun(module, name, arity);
    check(fun !== undefined);
    return fun;
  }

  private localFun(): Term | undefined {
    this.word(); // The size, which ERTS does not check either.
    const arity = this.byte();
    const uniq = new Uint8Array(this.bytes.subarray(this.take(16), this.position));
    const index = this.word();
    const freeCount = this.word();
    check(freeCount <= 255);
    const module = this.atom();
    this.smallInteger(); // The index again.
    const oldUniq = this.smallInteger();
    const creatorTag = this.byte();
    check(creatorTag === Tag.Pid || creatorTag === Tag.NewPid);
    this.pid(creatorTag);
    const definition = this.context.funDefinition({ module, arity, index, oldUniq, uniq }, freeCount);
    return this.begin(freeCount, (environment) => new LocalFun(definition, environment));
  }
}

/** Whether the bytes are this name, and all ASCII. */
function spells(name: string, bytes: Uint8Array, start: number, size: number): boolean {
  if (name.length !== size) return false;
  for (let at = 0; at < size; at++)
    if (bytes[start + at] !== name.charCodeAt(at) || bytes[start + at] > 0x7f) return false;
  return true;
}

function finiteFloat(value: number): Float {
  check(Number.isFinite(value));
  return new Float(value);
}
