import { deflate } from 'pako';
import { Atom, atom } from '../atom.ts';
import { bytesOf, copyBits, copyBytes, MAX_BIT_SIZE } from '../bits.ts';
import { Bitstring, binaryOf } from '../bitstring.ts';
import { formatScientific } from '../format/float.ts';
import { hashTerm } from '../hash.ts';
import { magnitudeBytes } from '../integer.ts';
import { isByte } from '../iodata.ts';
import { TermMap } from '../map.ts';
import { NativeRecord } from '../record.ts';
import {
  Cons,
  ExternalFun,
  Float,
  type Integer,
  isInteger,
  LocalFun,
  NIL,
  type Origin,
  Pid,
  Port,
  Reference,
  type Term,
  type Tuple,
} from '../types.ts';
import { utf8LengthOf, writeText } from '../utf8.ts';
import { COMPRESSED_HEADER_SIZE, EXTERNAL_VERSION, FLOAT_TEXT_SIZE, Tag } from './tags.ts';

export interface EncodingOptions {
  /** 2 unless given. With 1, atoms are in Latin-1 where they can be; with 0, floats are also text. */
  readonly minorVersion?: number;
  /** From 0, which is none, to 9. */
  readonly compression?: number;
  /** Large maps are written in key order. */
  readonly deterministic?: boolean;
  /** The encoding node. A fun names a pid of it as its creator. */
  readonly localOrigin?: Origin;
  /** Identifiers of `localOrigin` are written without it, so only that node can decode them. */
  readonly local?: boolean;
  /** Before OTP 26, a port whose number fits 28 bits has a shorter form. */
  readonly shortPorts?: boolean;
  /** Told of each reference whose resource the bytes cannot hold. */
  readonly noteMagicReference?: (reference: Reference) => void;
}

export const UNNAMED_ORIGIN: Origin = { name: atom('nonode@nohost'), creation: 0 };

/** Thrown by the two functions below. */
export class EncodingTooLarge extends RangeError {}

export const encodeTerm = (term: Term, options: EncodingOptions = {}): Uint8Array =>
  bytesOf(termToBinary(term, options));

export function termToBinary(term: Term, options: EncodingOptions): Bitstring {
  const encoder = new Encoder(options);
  encoder.byte(EXTERNAL_VERSION);
  if (options.local) encoder.localTerm(term);
  else encoder.term(term);
  if (options.compression) encoder.compress(options.compression);
  return copyBytes(encoder.bytes, 0, encoder.size);
}

/** Stands on the stack after a fun's free variables, since the fun begins with its whole size. */
class EndOfFun {
  constructor(readonly sizeAt: number) {}
}

/** Stands on the stack for the elements and the tail that are yet to come. */
class RestOfList {
  constructor(public cell: Cons) {}
}

type Pending = Term | EndOfFun | RestOfList;

const scratch = new DataView(new ArrayBuffer(8));
/** Typed arrays are slow to allocate, so every encoding starts in this one. */
const firstBuffer = new Uint8Array(16384);
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

class Encoder {
  bytes = firstBuffer;
  size = 0;
  private readonly pending: Pending[] = [];
  private readonly minorVersion: number;

  constructor(private readonly options: EncodingOptions) {
    this.minorVersion = options.minorVersion ?? 2;
  }

  /** Claims the next bytes, and gives their position. It may replace `bytes`. */
  private claim(count: number): number {
    const at = this.size;
    this.size = at + count;
    if (this.size > this.bytes.length) this.grow();
    return at;
  }

  private grow(): void {
    if (this.size > MAX_BIT_SIZE / 8) throw new EncodingTooLarge('The encoded term would not fit a binary');
    const grown = new Uint8Array(Math.min(Math.max(this.bytes.length * 2, this.size), MAX_BIT_SIZE / 8));
    grown.set(this.bytes);
    this.bytes = grown;
  }

  byte(value: number): this {
    const at = this.claim(1);
    this.bytes[at] = value;
    return this;
  }

  word(value: number): this {
    this.setWord(this.claim(4), value);
    return this;
  }

  bits({ bytes, bitOffset, bitSize }: Bitstring): this {
    const at = this.claim((bitSize + 7) >>> 3);
    if (bitSize % 8 !== 0) this.bytes[this.size - 1] = 0;
    copyBits(bytes, bitOffset, this.bytes, at * 8, bitSize);
    return this;
  }

  private short(value: number): this {
    return this.byte(value >>> 8).byte(value);
  }

  private setWord(at: number, value: number): void {
    const { bytes } = this;
    bytes[at] = value >>> 24;
    bytes[at + 1] = value >>> 16;
    bytes[at + 2] = value >>> 8;
    bytes[at + 3] = value;
  }

  /** Leaves the bytes as they are if that would save nothing. */
  compress(level: number): void {
    const plainSize = this.size - 1;
    const deflated = deflate(this.bytes.subarray(1, this.size), { level, legacyHash: true });
    if (COMPRESSED_HEADER_SIZE + deflated.length > this.size) return;
    this.size = 1;
    this.byte(Tag.Compressed).word(plainSize).bits(binaryOf(deflated));
  }

  localTerm(term: Term): void {
    const checksumAt = this.byte(Tag.Local).claim(4);
    this.term(term);
    this.setWord(checksumAt, hashTerm(binaryOf(this.bytes.subarray(checksumAt + 4, this.size))));
  }

  term(root: Term): void {
    for (let term: Pending | undefined = root; term !== undefined; term = this.pending.pop()) {
      if (term instanceof RestOfList) term = this.nextInList(term);
      if (Array.isArray(term)) this.tuple(term);
      else if (term instanceof Cons) this.list(term);
      else if (term instanceof EndOfFun) this.setWord(term.sizeAt, this.size - term.sizeAt);
      else if (this.leaf(term)) continue;
      else if (term instanceof TermMap) this.map(term);
      else if (term instanceof Pid) this.pid(term);
      else if (term instanceof Port) this.port(term);
      else if (term instanceof Reference) {
        if (term.resource !== undefined) this.options.noteMagicReference?.(term);
        this.byte(Tag.NewerReference).short(term.words.length).nodeName(term.origin).creation(term.origin);
        for (const word of term.words) this.word(word);
      } else if (term instanceof LocalFun) this.localFun(term);
      else if (term instanceof ExternalFun) this.byte(Tag.Export).atom(term.module).atom(term.name).integer(term.arity);
      else if (term instanceof NativeRecord) this.record(term);
      else this.byte(Tag.Nil);
    }
  }

  /** Writes one of the common terms that have no parts, and tells whether it was one. */
  private leaf(term: Term): boolean {
    if (isInteger(term)) this.integer(term);
    else if (term instanceof Atom) this.atom(term);
    else if (term instanceof Bitstring) this.bitstring(term);
    else if (term instanceof Float) this.float(term.value);
    else return false;
    return true;
  }

  /** Writes the leaves at the front, and leaves the rest pending. */
  private parts(terms: readonly Term[]): void {
    let written = 0;
    while (written < terms.length && this.leaf(terms[written])) written++;
    for (let at = terms.length - 1; at >= written; at--) this.pending.push(terms[at]);
  }

  private tuple(tuple: Tuple): void {
    if (tuple.length < 256) this.byte(Tag.SmallTuple).byte(tuple.length);
    else this.byte(Tag.LargeTuple).word(tuple.length);
    this.parts(tuple);
  }

  private integer(value: Integer): this {
    if (isByte(value)) return this.byte(Tag.SmallInteger).byte(value);
    if (typeof value === 'number' && (value | 0) === value) return this.byte(Tag.Integer).word(value);
    const digits = magnitudeBytes(value);
    if (digits.length < 256) this.byte(Tag.SmallBig).byte(digits.length);
    else this.byte(Tag.LargeBig).word(digits.length);
    return this.byte(value < 0 ? 1 : 0).bits(binaryOf(digits));
  }

  private float(value: number): void {
    if (this.minorVersion === 0) {
      this.byte(Tag.Float).latin1(formatScientific(value, 20).padEnd(FLOAT_TEXT_SIZE, '\0'));
    } else {
      scratch.setFloat64(0, value);
      this.byte(Tag.NewFloat).word(scratch.getUint32(0)).word(scratch.getUint32(4));
    }
  }

  private latin1(text: string): this {
    const start = this.claim(text.length);
    for (let at = 0; at < text.length; at++) this.bytes[start + at] = text.charCodeAt(at);
    return this;
  }

  private atom({ name }: Atom): this {
    if (this.minorVersion < 2 && !BEYOND_LATIN1.test(name)) return this.byte(Tag.Atom).short(name.length).latin1(name);
    const length = utf8LengthOf(name);
    if (length < 256) this.byte(Tag.SmallAtomUtf8).byte(length);
    else this.byte(Tag.AtomUtf8).short(length);
    if (length === name.length) return this.latin1(name);
    const at = this.claim(length);
    writeText(this.bytes, at, name);
    return this;
  }

  private list(list: Cons): void {
    let length = 0;
    let isString = true;
    let rest: Term = list;
    for (; rest instanceof Cons; rest = rest.tail, length++) isString &&= isByte(rest.head);
    if (isString && rest === NIL && length < 65536) {
      this.byte(Tag.String).short(length);
      for (rest = list; rest instanceof Cons; rest = rest.tail) this.byte(rest.head as number);
    } else {
      this.byte(Tag.List).word(length);
      this.pending.push(new RestOfList(list));
    }
  }

  private nextInList(cursor: RestOfList): Term {
    const { head, tail } = cursor.cell;
    if (tail instanceof Cons) cursor.cell = tail;
    this.pending.push(tail instanceof Cons ? cursor : tail);
    return head;
  }

  private bitstring(bits: Bitstring): void {
    const spare = bits.bitSize & 7;
    this.byte(spare === 0 ? Tag.Binary : Tag.BitBinary).word((bits.bitSize + 7) >>> 3);
    if (spare !== 0) this.byte(spare);
    this.bits(bits);
  }

  private map(map: TermMap): void {
    this.byte(Tag.Map).word(map.size);
    const [keys, values] = this.options.deterministic ? map.inKeyOrder() : [map.keys(), map.values()];
    for (let at = map.size - 1; at >= 0; at--) this.pending.push(values[at], keys[at]);
  }

  private record({ shape, values }: NativeRecord): void {
    this.byte(Tag.Record).word(values.length).byte(Number(shape.isExported)).atom(shape.module).atom(shape.name);
    for (const field of shape.fields) this.atom(field);
    this.parts(values);
  }

  private leavesOut(origin: Origin): boolean {
    return this.options.local === true && origin === this.options.localOrigin;
  }

  private nodeName(origin: Origin): this {
    return this.leavesOut(origin) ? this.byte(Tag.Nil) : this.atom(origin.name);
  }

  private creation(origin: Origin): this {
    return this.word(this.leavesOut(origin) ? 0 : origin.creation);
  }

  private pid({ origin, number, serial }: Pid): void {
    this.byte(Tag.NewPid).nodeName(origin).word(number).word(serial).creation(origin);
  }

  private port({ origin, number }: Port): void {
    if (this.options.shortPorts && number < 2 ** 28) this.byte(Tag.NewPort).nodeName(origin);
    else {
      this.byte(Tag.V4Port).nodeName(origin);
      this.word(number / 2 ** 32);
    }
    this.word(number).creation(origin);
  }

  private localFun({ definition, environment }: LocalFun): void {
    this.pending.push(new EndOfFun(this.byte(Tag.NewFun).claim(4)));
    const index = definition.encodedIndex ?? definition.index;
    this.byte(definition.arity).bits(binaryOf(definition.uniq)).word(index).word(environment.length);
    this.atom(definition.module).integer(index).integer(definition.oldUniq);
    this.pid(new Pid(this.options.localOrigin ?? UNNAMED_ORIGIN, 0, 0));
    this.parts(environment);
  }
}
