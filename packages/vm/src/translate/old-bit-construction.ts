// Until OTP 24, code adds up the size of a bitstring, allocates it, and puts each segment in turn.
// Libraries for OTP 25, such as Elixir 1.14, are often compiled that way.
import { damaged, type Instruction, type Operand } from '@beamscope/beam';
import { atom, binaryOf } from '@beamscope/term';
import type { SegmentType } from '../bits/construction.ts';
import { machine } from '../execution/machine.ts';
import { emitConstruction, type Segment } from '../generate/bit-syntax.ts';
import type { Failure, Value } from '../generate/builder.ts';
import type { Code } from '../generate/flow.ts';
import { flags, stringBytes } from './bit-matching.ts';
import { failure, ignored, op, type Rule, register, unsigned, value } from './operands.ts';
import type { Translator } from './translator.ts';

const PUT = 'bs_put_';

/** Only `bs_create_bin` tells which segment failed, so the position is of no use. */
const whole = (type: SegmentType, content: Value, unit: number): Segment => ({
  type,
  position: 0,
  unit,
  little: false,
  isSized: false,
  value: content,
  size: content,
});

function segmentOf(code: Translator, { name, operands }: Instruction): Segment {
  const type = name.slice(PUT.length) as SegmentType | 'string';
  if (type === 'string') {
    const bytes = stringBytes(code, unsigned(operands[1]), unsigned(operands[0]) * 8);
    return whole('binary', code.constant(binaryOf(bytes)), 8);
  }
  const { little } = flags(operands.at(-2), code);
  const content = value(operands.at(-1), code);
  if (type.startsWith('utf')) return { ...whole(type, content, 1), little };
  const size = value(operands[1], code);
  const isSized = type !== 'binary' || size.constant !== atom('all');
  return { ...whole(type, content, unsigned(operands[2])), little, isSized, size };
}

/** Makes one construction of an allocation and the instructions that fill it. */
function construct(code: Translator, fail: Failure, target: Code, start?: Segment): void {
  const segments = start === undefined ? [] : [start];
  const takePut = () => code.takeNext((name) => name.startsWith(PUT));
  for (let put = takePut(); put !== undefined; put = takePut()) segments.push(segmentOf(code, put));
  emitConstruction(code, segments, start !== undefined, target, (condition, raise) =>
    fail(condition, code.js`${raise ?? 0}; ${machine}.errorInfo = undefined`),
  );
}

const allocation = op(
  [failure, ignored, ignored, ignored, ignored, register],
  (code, fail, _size, _words, _live, _flags, target) => construct(code, fail, target),
);

/** The construction measures and checks its segments itself, and nothing else uses these sums. */
const sizing = (code: Translator, operands: readonly Operand[]): void =>
  code.emit`${register(operands.at(-1), code)} = 0;`;

const strayPut: Rule = () => {
  throw damaged('a segment is put where no bitstring is being built');
};

export const oldBitConstructionRules = {
  bs_add: sizing,
  bs_utf8_size: sizing,
  bs_utf16_size: sizing,
  bs_init2: allocation,
  bs_init_bits: allocation,
  bs_append: op(
    [failure, ignored, ignored, ignored, unsigned, value, ignored, register],
    (code, fail, _size, _words, _live, unit, start, _flags, target) =>
      construct(code, fail, target, whole('binary', start, unit)),
  ),
  bs_private_append: op(
    [failure, ignored, unsigned, value, ignored, register],
    (code, fail, _size, unit, start, _flags, target) => construct(code, fail, target, whole('binary', start, unit)),
  ),
  bs_put_integer: strayPut,
  bs_put_binary: strayPut,
  bs_put_float: strayPut,
  bs_put_string: strayPut,
  bs_put_utf8: strayPut,
  bs_put_utf16: strayPut,
  bs_put_utf32: strayPut,
};
