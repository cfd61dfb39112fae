import { constructionError, extend, SEGMENT_SIZES, SEGMENT_WRITERS, type SegmentShape } from '../bits/construction.ts';
import { LIMITS } from '../limits.ts';
import { allocateChargedBits } from '../memory/allocation.ts';
import {
  commaSeparated,
  type Failure,
  type FunctionBuilder,
  joined,
  SCRATCH,
  SECOND_SCRATCH,
  THIRD_SCRATCH,
  type Value,
} from './builder.ts';
import type { Code } from './flow.ts';
import { allSmall } from './tests.ts';

export interface Segment extends SegmentShape {
  readonly value: Value;
  /** In units. It means nothing unless the segment is sized. */
  readonly size: Value;
}

const booleanCode = (value: boolean): Code => String(value) as Code;

/** Measures every segment, then allocates once and writes them. */
export function emitConstruction(
  builder: FunctionBuilder,
  segments: readonly Segment[],
  isAppend: boolean,
  target: Code,
  fail: Failure,
): void {
  const [total, result, position] = [SCRATCH, SECOND_SCRATCH, THIRD_SCRATCH];
  const sizes = [builder.code(0), ...segments.map((segment) => measure(builder, segment))];
  const operands = segments.flatMap(({ value, size }) => [value.code, size.code]);
  fail(
    builder.js`(${total} = ${joined(sizes, '+')}) < 0 || !(${total} <= ${LIMITS.bitstringBytes * 8})`,
    builder.js`${constructionError}(${segments}, [${commaSeparated(operands)}])`,
  );
  if (isAppend) {
    const start = segments[0].value.code;
    builder.emit`${result} = ${extend}(${start}, ${total}); ${position} = ${result}.bitOffset + ${start}.bitSize;`;
  } else {
    builder.emit`${result} = ${allocateChargedBits}(${total}); ${position} = ${result}.bitOffset;`;
  }
  let isAligned = !isAppend || segments[0].unit % 8 === 0;
  for (let at = isAppend ? 1 : 0; at < segments.length; ) {
    const word = isAligned ? wordAt(segments, at) : [];
    if (word.length > 0) emitWord(builder, word);
    else emitSegment(builder, segments[at]);
    isAligned &&= word.length > 0 || isWholeBytes(segments[at]);
    at += Math.max(word.length, 1);
  }
  builder.emit`${target} = ${result};`;
}

const fixedBits = ({ isSized, size, unit }: Segment): number | undefined =>
  isSized && typeof size.constant === 'number' && size.constant >= 0 ? size.constant * unit : undefined;

const isWholeBytes = (segment: Segment): boolean =>
  segment.type.startsWith('utf') || (fixedBits(segment) ?? segment.unit) % 8 === 0;

/** The integer segments from this one on that together make 1 to 4 whole bytes, if there are such. */
function wordAt(segments: readonly Segment[], start: number): Segment[] {
  let total = 0;
  for (let at = start; at < segments.length; at++) {
    const bits = segments[at].type === 'integer' ? fixedBits(segments[at]) : undefined;
    if (!bits || total + bits > 32 || (segments[at].little && (total > 0 || bits % 8 !== 0))) break;
    total += bits;
    if (total % 8 === 0) return segments.slice(start, at + 1);
  }
  return [];
}

const lowWord = (value: bigint): number => Number(BigInt.asIntN(32, value));

function emitWord(builder: FunctionBuilder, segments: readonly Segment[]): void {
  const [word, result, position] = [SCRATCH, SECOND_SCRATCH, THIRD_SCRATCH];
  let total = 0;
  for (const segment of segments) {
    const { value } = segment;
    const bits = fixedBits(segment) as number;
    const low = builder.js`(${allSmall(builder, value)} ? ${value.code} : ${lowWord}(${value.code}))`;
    if (total === 0) builder.emit`${word} = ${low} | 0;`;
    else builder.emit`${word} = ${word} << ${bits} | ${low} & ${2 ** bits - 1};`;
    total += bits;
  }
  for (let done = 0; done < total; done += 8) {
    const shift = segments[0].little ? done : total - 8 - done;
    builder.emit`${result}.bytes[(${position} >>> 3) + ${done / 8}] = ${word} >> ${shift};`;
  }
  builder.emit`${position} += ${total};`;
}

function emitSegment(builder: FunctionBuilder, { type, value, size, unit, isSized, little }: Segment): void {
  const bitSize = isSized
    ? [builder.js`${size.code} * ${unit}`]
    : type === 'binary'
      ? [builder.js`${value.code}.bitSize`]
      : [];
  const rest = commaSeparated([value.code, ...bitSize, booleanCode(little)]);
  builder.emit`${THIRD_SCRATCH} = ${SEGMENT_WRITERS[type]}(${SECOND_SCRATCH}.bytes, ${THIRD_SCRATCH}, ${rest});`;
}

function measure(builder: FunctionBuilder, segment: Segment): Code {
  const { type, value, size, unit, isSized } = segment;
  if (!isSized) return builder.js`${SEGMENT_SIZES[type === 'binary' ? 'whole' : type]}(${value.code}, ${unit})`;
  const general = builder.js`${SEGMENT_SIZES[type]}(${value.code}, ${size.code}, ${unit})`;
  const bits = type === 'integer' ? fixedBits(segment) : undefined;
  return bits === undefined ? general : builder.js`(${allSmall(builder, value)} ? ${bits} : ${general})`;
}

export interface MatchedSegment {
  readonly type: SegmentShape['type'];
  /** In units. A binary without one takes the rest; a character never has one. */
  readonly size: Value | undefined;
  readonly unit: number;
  readonly little: boolean;
  readonly signed: boolean;
}

/** The expression that takes an integer whose bits are known to be there. */
export function takeInteger(
  builder: FunctionBuilder,
  context: Code,
  bitSize: Code | number,
  signed: boolean,
  little: boolean,
): Code {
  if (bitSize === 8 && !signed) {
    return builder.js`((${context}.position & 7) === 0 ? ${context}.bytes[((${context}.position += 8) >>> 3) - 1] : ${context}.shortInteger(8))`;
  }
  if (typeof bitSize === 'number' && !signed && bitSize >= 1 && bitSize <= (little ? 8 : 24)) {
    return builder.js`${context}.shortInteger(${bitSize})`;
  }
  return builder.js`${context}.integer(${bitSize}, ${booleanCode(signed)}, ${booleanCode(little)})`;
}

/** Matches one segment. Without a target, the segment is checked and skipped. */
export function emitSegmentMatch(
  builder: FunctionBuilder,
  context: Code,
  segment: MatchedSegment,
  target: Code | undefined,
  fail: Failure,
): void {
  const { type, size, unit, little, signed } = segment;
  const t = SCRATCH;
  if (type === 'utf8' || type === 'utf16' || type === 'utf32') {
    fail(builder.js`(${t} = ${context}.${type as Code}(${booleanCode(little)})) === undefined`);
  } else {
    const bitSize =
      size === undefined
        ? builder.js`${context}.rest(${unit})`
        : builder.js`${context}.available(${size.code}, ${unit})`;
    fail(builder.js`(${t} = ${bitSize}) < 0`);
    if (type === 'float') fail(builder.js`(${t} = ${context}.float(${t}, ${booleanCode(little)})) === undefined`);
    else if (target === undefined) builder.emit`${context}.position += ${t};`;
    else if (type === 'binary') builder.emit`${t} = ${context}.bitstring(${t});`;
    else
      builder.emit`${t} = ${takeInteger(builder, context, typeof size?.constant === 'number' ? size.constant * unit : t, signed, little)};`;
  }
  if (target !== undefined) builder.emit`${target} = ${t};`;
}
