import {
  allocateBits,
  atom,
  Bitstring,
  copyBits,
  Float,
  type Integer,
  integerToFloat,
  isCodePoint,
  isInteger,
  isNumber,
  mapOf,
  type Term,
  writeFloat,
  writeInteger,
} from '@beamscope/term';
import { badarg, systemLimit } from '../execution/errors.ts';
import { machine, type Unwinding } from '../execution/machine.ts';
import { LIMITS } from '../limits.ts';
import { chargeForBytes } from '../memory/allocation.ts';

export type SegmentType = 'integer' | 'float' | 'binary' | 'utf8' | 'utf16' | 'utf32';

export interface SegmentShape {
  readonly type: SegmentType;
  /** Its place in the source, counting from 1, for error messages. */
  readonly position: number;
  readonly unit: number;
  readonly little: boolean;
  /** Whether it has a size. Otherwise it is a whole bitstring or a character. */
  readonly isSized: boolean;
}

/** The size of a segment that cannot be built. It spoils any sum. */
const INVALID = Number.NEGATIVE_INFINITY;
const SMALLEST_APPEND_BUFFER = 256;

const sizeInBits = (size: Term, unit: number): number =>
  typeof size === 'number' && size >= 0 ? size * unit : INVALID;
const floatOf = (value: Integer | Float): number => (value instanceof Float ? value.value : integerToFloat(value));
const isFloatSize = (bitSize: number): boolean => bitSize === 64 || bitSize === 32 || bitSize === 16;

/** The size in bits of each kind of segment, or a negative one if it cannot be built. */
export const SEGMENT_SIZES = {
  integer: (value: Term, size: Term, unit: number): number => (isInteger(value) ? sizeInBits(size, unit) : INVALID),
  float(value: Term, size: Term, unit: number): number {
    const bitSize = sizeInBits(size, unit);
    return isFloatSize(bitSize) && isNumber(value) && Number.isFinite(floatOf(value)) ? bitSize : INVALID;
  },
  binary(value: Term, size: Term, unit: number): number {
    const bitSize = sizeInBits(size, unit);
    return value instanceof Bitstring && bitSize <= value.bitSize ? bitSize : INVALID;
  },
  whole: (value: Term, unit: number): number =>
    value instanceof Bitstring && value.bitSize % unit === 0 ? value.bitSize : INVALID,
  utf8: (value: Term): number =>
    !isCodePoint(value) ? INVALID : value < 0x80 ? 8 : value < 0x800 ? 16 : value < 0x10000 ? 24 : 32,
  utf16: (value: Term): number => (!isCodePoint(value) ? INVALID : value < 0x10000 ? 16 : 32),
  utf32: (value: Term): number => (isCodePoint(value) ? 32 : INVALID),
};

/** Each writes a segment that has been measured, and gives the position after it. */
export const SEGMENT_WRITERS = {
  integer(bytes: Uint8Array, position: number, value: Integer, bitSize: number, little: boolean): number {
    if (bitSize === 8 && (position & 7) === 0 && typeof value === 'number') bytes[position >>> 3] = value;
    else writeInteger(bytes, position, bitSize, value, little);
    return position + bitSize;
  },
  float(bytes: Uint8Array, position: number, value: Integer | Float, bitSize: number, little: boolean): number {
    writeFloat(bytes, position, bitSize, floatOf(value), little);
    return position + bitSize;
  },
  binary(bytes: Uint8Array, position: number, value: Bitstring, bitSize: number): number {
    copyBits(value.bytes, value.bitOffset, bytes, position, bitSize);
    return position + bitSize;
  },
  utf8(bytes: Uint8Array, position: number, value: number): number {
    const following = SEGMENT_SIZES.utf8(value) / 8 - 1;
    const lead = following === 0 ? value : ((0xff80 >> following) & 0xff) | (value >> (6 * following));
    let at = SEGMENT_WRITERS.integer(bytes, position, lead, 8, false);
    for (let shift = 6 * (following - 1); shift >= 0; shift -= 6)
      at = SEGMENT_WRITERS.integer(bytes, at, 0x80 | ((value >> shift) & 0x3f), 8, false);
    return at;
  },
  utf16(bytes: Uint8Array, position: number, value: number, little: boolean): number {
    if (value < 0x10000) return SEGMENT_WRITERS.integer(bytes, position, value, 16, little);
    const middle = SEGMENT_WRITERS.integer(bytes, position, 0xd800 | ((value - 0x10000) >> 10), 16, little);
    return SEGMENT_WRITERS.integer(bytes, middle, 0xdc00 | (value & 0x3ff), 16, little);
  },
  utf32: (bytes: Uint8Array, position: number, value: number, little: boolean): number =>
    SEGMENT_WRITERS.integer(bytes, position, value, 32, little),
};

const appendBuffers = new WeakSet<Uint8Array>();

/** How long such a buffer is, and who shares it, depends on where checkpoints were restored. */
export const isAppendBuffer = (bytes: Uint8Array): boolean => appendBuffers.has(bytes);

function appendBufferFor(bitSize: number): Uint8Array {
  const size = Math.min(Math.max(Math.ceil(bitSize / 4), SMALLEST_APPEND_BUFFER), LIMITS.bitstringBytes);
  const buffer = new Uint8Array(size);
  appendBuffers.add(buffer);
  return buffer;
}

/** A bitstring of `bitSize` bits that begins with `start`. Repeated appends take amortised linear time. */
export function extend(start: Bitstring, bitSize: number): Bitstring {
  // A restored checkpoint finds the spare room taken, so no reduction may depend on whether there is any.
  chargeForBytes((bitSize - start.bitSize) >>> 2);
  if (start.appendable && start.bitOffset + bitSize <= start.bytes.length * 8) {
    start.appendable = false;
    return new Bitstring(start.bytes, start.bitOffset, bitSize, true);
  }
  // Most short bitstrings are never appended to again, and copying one costs less than a buffer of its own.
  const extended =
    bitSize < SMALLEST_APPEND_BUFFER * 2
      ? allocateBits(bitSize)
      : new Bitstring(appendBufferFor(bitSize), 0, bitSize, true);
  copyBits(start.bytes, start.bitOffset, extended.bytes, extended.bitOffset, start.bitSize);
  return extended;
}

type Fault = readonly [reason: 'badarg' | 'system_limit', problem: string, culprit: Term];

/** Notes why a construction failed. `operands` holds each segment's value and then its size. */
export function constructionError(shapes: readonly SegmentShape[], operands: readonly Term[]): Unwinding {
  // ERTS measures all the segments before it looks at the values of numbers.
  for (const findFault of [sizeFault, valueFault]) {
    for (const [at, shape] of shapes.entries()) {
      const fault = findFault(shape, operands[2 * at], operands[2 * at + 1]);
      if (fault === undefined) continue;
      const [reason, problem, culprit] = fault;
      const marker = reason === 'badarg' ? badarg() : systemLimit();
      machine.errorInfo = mapOf([
        [atom('cause'), [shape.position, atom(shape.type), atom(problem), culprit]],
        [atom('function'), atom('format_bs_fail')],
        [atom('module'), atom('erl_erts_errors')],
      ]);
      return marker;
    }
  }
  return systemLimit();
}

function sizeFault({ type, unit, isSized }: SegmentShape, value: Term, size: Term): Fault | undefined {
  if (isSized) {
    if (!isInteger(size) || size < 0) return ['badarg', 'size', size];
    return Number(size) * unit > LIMITS.bitstringBytes * 8 && type !== 'binary'
      ? ['system_limit', 'size', size]
      : undefined;
  }
  if (type === 'binary') return value instanceof Bitstring ? undefined : ['badarg', 'type', value];
  return undefined;
}

function valueFault({ type, unit, isSized }: SegmentShape, value: Term, size: Term): Fault | undefined {
  switch (type) {
    case 'integer':
      return isInteger(value) ? undefined : ['badarg', 'type', value];
    case 'float':
      if (!isFloatSize(sizeInBits(size, unit))) return ['badarg', 'invalid', sizeInBits(size, unit)];
      if (!isNumber(value)) return ['badarg', 'type', value];
      return Number.isFinite(floatOf(value)) ? undefined : ['badarg', 'no_float', value];
    case 'binary':
      if (!(value instanceof Bitstring)) return ['badarg', 'type', value];
      if (typeof size === 'bigint') return ['system_limit', 'size', size];
      if (isSized) return SEGMENT_SIZES.binary(value, size, unit) < 0 ? ['badarg', 'short', value] : undefined;
      return SEGMENT_SIZES.whole(value, unit) < 0 ? ['badarg', 'unit', value] : undefined;
    default:
      return isCodePoint(value) ? undefined : ['badarg', 'type', value];
  }
}
