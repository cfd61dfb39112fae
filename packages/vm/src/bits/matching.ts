import {
  Bitstring,
  equalBits,
  Float,
  type Integer,
  isCodePoint,
  readFloat,
  readInteger,
  type Term,
} from '@beamscope/term';

/**
 * A bitstring that is being matched. It lives only in registers. Positions count bits from the start
 * of `bytes`. A method that gives `undefined` or `false` has not matched, and has not moved.
 */
export class MatchContext {
  constructor(
    readonly bytes: Uint8Array,
    public position: number,
    readonly end: number,
  ) {}

  copy(): MatchContext {
    return new MatchContext(this.bytes, this.position, this.end);
  }

  /** The size in bits of a segment of `size` units, or -1 if it is no size or there are too few bits left. */
  available(size: Term, unit: number): number {
    return typeof size === 'number' && size >= 0 && size * unit <= this.end - this.position ? size * unit : -1;
  }

  /** The size of the rest, or -1 if that is no multiple of `unit`. */
  rest(unit: number): number {
    return (this.end - this.position) % unit === 0 ? this.end - this.position : -1;
  }

  /** An unsigned big-endian integer of 1 to 24 bits, which is the common case. */
  shortInteger(bitSize: number): number {
    const { bytes, position } = this;
    const end = position + bitSize;
    this.position = end;
    const first = position >>> 3;
    const more = ((end - 1) >>> 3) - first;
    let value = bytes[first];
    if (more > 0) value = (value << 8) | bytes[first + 1];
    if (more > 1) value = (value << 8) | bytes[first + 2];
    if (more > 2) value = (value << 8) | bytes[first + 3];
    return (value >> (-end & 7)) & ((1 << bitSize) - 1);
  }

  integer(bitSize: number, signed: boolean, little: boolean): Integer {
    const { bytes, position } = this;
    this.position = position + bitSize;
    if (bitSize !== 32 || (position & 7) !== 0) return readInteger(bytes, position, bitSize, signed, little);
    const at = position >>> 3;
    const word = little
      ? bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
      : (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return signed ? word : word >>> 0;
  }

  float(bitSize: number, little: boolean): Float | undefined {
    if (bitSize === 0) return new Float(0);
    if (bitSize !== 16 && bitSize !== 32 && bitSize !== 64) return undefined;
    const value = readFloat(this.bytes, this.position, bitSize, little);
    if (!Number.isFinite(value)) return undefined;
    this.position += bitSize;
    return new Float(value);
  }

  bitstring(bitSize: number): Bitstring {
    this.position += bitSize;
    return new Bitstring(this.bytes, this.position - bitSize, bitSize);
  }

  tail(): Bitstring {
    return new Bitstring(this.bytes, this.position, this.end - this.position);
  }

  skipEqual(expected: Uint8Array, bitSize: number): boolean {
    if (bitSize > this.end - this.position || !equalBits(this.bytes, this.position, expected, 0, bitSize)) return false;
    this.position += bitSize;
    return true;
  }

  utf8(): number | undefined {
    const start = this.position;
    if (this.end - start < 8) return undefined;
    const first = this.shortInteger(8);
    if (first < 0x80) return first;
    const following = first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : 1;
    if (first < 0xc2 || first > 0xf4 || this.end - this.position < following * 8) return this.backTo(start);
    let codePoint = first & (0x3f >> following);
    for (let count = 0; count < following; count++) {
      const byte = this.shortInteger(8);
      if ((byte & 0xc0) !== 0x80) return this.backTo(start);
      codePoint = (codePoint << 6) | (byte & 0x3f);
    }
    const isOverlong = codePoint < (following === 3 ? 0x10000 : following === 2 ? 0x800 : 0x80);
    return isOverlong || !isCodePoint(codePoint) ? this.backTo(start) : codePoint;
  }

  utf16(little: boolean): number | undefined {
    const start = this.position;
    if (this.end - start < 16) return undefined;
    const first = this.integer(16, false, little) as number;
    if (first < 0xd800 || first > 0xdfff) return first;
    if (first > 0xdbff || this.end - this.position < 16) return this.backTo(start);
    const second = this.integer(16, false, little) as number;
    if (second < 0xdc00 || second > 0xdfff) return this.backTo(start);
    return 0x10000 + ((first & 0x3ff) << 10) + (second & 0x3ff);
  }

  utf32(little: boolean): number | undefined {
    const start = this.position;
    if (this.end - start < 32) return undefined;
    const codePoint = this.integer(32, false, little);
    return isCodePoint(codePoint) ? codePoint : this.backTo(start);
  }

  private backTo(position: number): undefined {
    this.position = position;
  }
}

export function startMatch(subject: Term | MatchContext): MatchContext | undefined {
  if (subject instanceof MatchContext) return subject;
  if (!(subject instanceof Bitstring)) return undefined;
  return new MatchContext(subject.bytes, subject.bitOffset, subject.bitOffset + subject.bitSize);
}
