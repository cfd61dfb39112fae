import { type Integer, normalizeInteger } from '@beamscope/term';
import { damaged } from './error.ts';

/** The tags of the compact encoding, which operands and line tables use. */
export enum Tag {
  Unsigned,
  Integer,
  Atom,
  X,
  Y,
  Label,
  Character,
  Extended,
}

/** Reads big-endian numbers and compact values from one chunk, and never past its end. */
export class ChunkReader {
  constructor(
    private readonly name: string,
    private readonly bytes: Uint8Array,
    public position = 0,
  ) {}

  peek(): number {
    if (this.position >= this.bytes.length) throw this.tooShort();
    return this.bytes[this.position];
  }

  byte(): number {
    const value = this.peek();
    this.position++;
    return value;
  }

  uint16(): number {
    return (this.byte() << 8) | this.byte();
  }

  int32(): number {
    return (this.uint16() << 16) | this.uint16();
  }

  uint32(): number {
    return this.int32() >>> 0;
  }

  take(count: number): Uint8Array {
    if (count > this.bytes.length - this.position) throw this.tooShort();
    this.position += count;
    return this.bytes.subarray(this.position - count, this.position);
  }

  /** Every entry takes a byte at least, so a count that lies cannot make us allocate much. */
  repeat<Entry>(count: number, read: () => Entry): Entry[] {
    if (count > this.bytes.length - this.position) throw this.tooShort();
    const entries: Entry[] = [];
    for (let at = 0; at < count; at++) entries.push(read());
    return entries;
  }

  peekTag(): Tag {
    return this.peek() & 7;
  }

  /** The value of a compact term, whatever its tag. */
  compact(): Integer {
    const first = this.byte();
    if ((first & 0x08) === 0) return first >> 4;
    if ((first & 0x10) === 0) return ((first & 0xe0) << 3) | this.byte();
    const count = first >> 5 === 7 ? this.longLength() : (first >> 5) + 2;
    return this.integer(count, (first & 7) === Tag.Integer);
  }

  index(): number {
    const value = this.compact();
    if (typeof value === 'bigint' || value < 0) throw damaged(`its ${this.name} chunk has an index out of range`);
    return value;
  }

  private longLength(): number {
    if ((this.peek() & 0x18) === 0x18) throw damaged(`its ${this.name} chunk has an oversized number`);
    return this.index() + 9;
  }

  private integer(count: number, signed: boolean): Integer {
    const digits = this.take(count);
    const negative = signed && digits[0] >= 0x80;
    if (count <= 6) return digits.reduce((value, digit) => value * 256 + digit, negative ? -1 : 0);
    return normalizeInteger(digits.reduce((value, digit) => (value << 8n) + BigInt(digit), negative ? -1n : 0n));
  }

  private tooShort(): Error {
    return damaged(`its ${this.name} chunk ends too early`);
  }
}
