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
  for (const { type, value, size, unit, isSized, little } of segments.slice(isAppend ? 1 : 0)) {
    const bitSize = isSized
      ? [builder.js`${size.code} * ${unit}`]
      : type === 'binary'
        ? [builder.js`${value.code}.bitSize`]
        : [];
    const rest = commaSeparated([value.code, ...bitSize, booleanCode(little)]);
    builder.emit`${position} = ${SEGMENT_WRITERS[type]}(${result}.bytes, ${position}, ${rest});`;
  }
  builder.emit`${target} = ${result};`;
}

function measure(builder: FunctionBuilder, { type, value, size, unit, isSized }: Segment): Code {
  if (isSized) return builder.js`${SEGMENT_SIZES[type]}(${value.code}, ${size.code}, ${unit})`;
  return builder.js`${SEGMENT_SIZES[type === 'binary' ? 'whole' : type]}(${value.code}, ${unit})`;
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
