import { damaged, type Operand } from '@beamscope/beam';
import { Atom, atom, elementsOf } from '@beamscope/term';
import { startMatch } from '../bits/matching.ts';
import { emitSegmentMatch, type MatchedSegment, takeInteger } from '../generate/bit-syntax.ts';
import { SCRATCH, SECOND_SCRATCH, type Value } from '../generate/builder.ts';
import type { Block, Code } from '../generate/flow.ts';
import {
  constant,
  failure,
  ignored,
  label,
  type OperandKind,
  op,
  operandList,
  register,
  source,
  unsigned,
  value,
} from './operands.ts';
import type { Translator } from './translator.ts';

export interface Flags {
  readonly little: boolean;
  readonly signed: boolean;
}

/** Older instructions have bits, and newer ones a list of atoms. `native` is little-endian. */
export const flags: OperandKind<Flags> = (operand) => {
  const term = constant(operand);
  if (typeof term === 'number') return { little: (term & (2 | 16)) !== 0, signed: (term & 4) !== 0 };
  const names = elementsOf(term) ?? [];
  return {
    little: names.includes(atom('little')) || names.includes(atom('native')),
    signed: names.includes(atom('signed')),
  };
};

export const atomName: OperandKind<string> = (operand) => {
  const term = constant(operand);
  if (term instanceof Atom) return term.name;
  throw damaged('an instruction lacks an atom among its operands');
};

export function stringBytes(code: Translator, offset: number, bitSize: number): Uint8Array {
  const end = offset + Math.ceil(bitSize / 8);
  if (end > code.module.file.strings.length) throw damaged('a string lies outside the string table');
  return code.module.file.strings.subarray(offset, end);
}

const size: OperandKind<Value | undefined> = (operand, code) => {
  const given = value(operand, code);
  return given.constant === atom('all') ? undefined : given;
};

const getSegment = (type: MatchedSegment['type']) =>
  op(
    [failure, source, ignored, size, unsigned, flags, register],
    (code, fail, context, _live, size, unit, flags, target) =>
      emitSegmentMatch(code, context, { type, size, unit, ...flags }, target, fail),
  );

const getCharacter = (type: MatchedSegment['type']) =>
  op([failure, source, ignored, flags, register], (code, fail, context, _live, flags, target) =>
    emitSegmentMatch(code, context, { type, size: undefined, unit: 1, ...flags }, target, fail),
  );

const skipCharacter = (type: MatchedSegment['type']) =>
  op([failure, source, ignored, flags], (code, fail, context, _live, flags) =>
    emitSegmentMatch(code, context, { type, size: undefined, unit: 1, ...flags }, undefined, fail),
  );

function emitStartMatch(code: Translator, fail: Operand, subject: Code, target: Code): void {
  code.emit`${SCRATCH} = ${startMatch}(${subject});`;
  if (fail.kind === 'label' && fail.index !== 0) code.branch(code.js`${SCRATCH} === undefined`, label(fail, code));
  code.emit`${target} = ${SCRATCH};`;
}

const WIDEST_FIELDS = 24;
const isField = (signed: boolean, little: boolean, bits: number): boolean =>
  !signed && !little && bits >= 1 && bits <= WIDEST_FIELDS;

/** The commands of `bs_match`. The position moves only if they all succeed. */
function emitCommands(code: Translator, fail: () => Block, subject: Code, operands: readonly Operand[]): void {
  const context = SECOND_SCRATCH;
  let at = 0;
  let advance = 0;
  const next = <Form>(kind: OperandKind<Form>): Form => kind(operands[at++], code);
  const remaining = code.js`(${context}.end - ${context}.position)`;
  const failIf = (condition: Code): void =>
    code.branch(
      advance === 0 ? condition : code.js`(${condition}) && (${context}.position -= ${advance}, true)`,
      fail(),
    );
  /** Takes neighbouring small integers in one read, and tells how many bits that was. */
  const emitFields = (firstBits: number): number => {
    const fields = [{ bits: firstBits, target: next(register) }];
    let total = firstBits;
    while (at < operands.length && atomName(operands[at], code) === 'integer') {
      const { signed, little } = flags(operands[at + 2], code);
      const bits = unsigned(operands[at + 3]) * unsigned(operands[at + 4]);
      if (!isField(signed, little, bits) || total + bits > WIDEST_FIELDS) break;
      fields.push({ bits, target: register(operands[at + 5], code) });
      total += bits;
      at += 6;
    }
    code.emit`${SCRATCH} = ${takeInteger(code, context, total, false, false)};`;
    let below = total;
    for (const { bits, target } of fields) {
      below -= bits;
      code.emit`${target} = ${SCRATCH} >> ${below} & ${2 ** bits - 1};`;
    }
    return total;
  };
  // A target may be the register that holds the context.
  code.emit`${context} = ${subject};`;
  while (at < operands.length) {
    const command = next(atomName);
    if (command === 'ensure_at_least') {
      const [bitSize, unit] = [next(unsigned), next(unsigned)];
      const isShort = code.js`${remaining} < ${bitSize}`;
      failIf(unit === 1 ? isShort : code.js`${isShort} || (${remaining} - ${bitSize}) % ${unit} !== 0`);
    } else if (command === 'ensure_exactly') {
      failIf(code.js`${remaining} !== ${next(unsigned)}`);
    } else if (command === 'integer' || command === 'binary') {
      next(ignored);
      const [{ signed, little }, bitSize] = [next(flags), next(unsigned) * next(unsigned)];
      if (command === 'integer' && isField(signed, little, bitSize)) {
        advance += emitFields(bitSize);
        continue;
      }
      const taking =
        command === 'binary'
          ? code.js`${context}.bitstring(${bitSize})`
          : takeInteger(code, context, bitSize, signed, little);
      code.emit`${next(register)} = ${taking};`;
      advance += bitSize;
    } else if (command === '=:=') {
      next(ignored);
      const bitSize = next(unsigned);
      advance += bitSize;
      failIf(code.js`${takeInteger(code, context, bitSize, false, false)} !== ${next(source)}`);
    } else if (command === 'skip') {
      const bitSize = next(unsigned);
      code.emit`${context}.position += ${bitSize};`;
      advance += bitSize;
    } else if (command === 'get_tail') {
      at += 2;
      code.emit`${next(register)} = ${context}.tail();`;
    } else {
      throw damaged('a bs_match instruction has an unknown command');
    }
  }
}

const raw: OperandKind<Operand> = (operand) => operand as Operand;

export const bitMatchingRules = {
  bs_start_match3: op([raw, source, ignored, register], (code, fail, subject, _live, target) =>
    emitStartMatch(code, fail, subject, target),
  ),
  bs_start_match4: op([raw, ignored, source, register], (code, fail, _live, subject, target) =>
    emitStartMatch(code, fail, subject, target),
  ),
  bs_match: op([raw, source, operandList], (code, fail, context, commands) =>
    emitCommands(code, () => label(fail, code), context, commands),
  ),

  bs_get_integer2: getSegment('integer'),
  bs_get_float2: getSegment('float'),
  bs_get_binary2: getSegment('binary'),
  bs_skip_bits2: op([failure, source, size, unsigned, flags], (code, fail, context, size, unit, flags) =>
    emitSegmentMatch(code, context, { type: 'binary', size, unit, ...flags }, undefined, fail),
  ),
  bs_get_utf8: getCharacter('utf8'),
  bs_get_utf16: getCharacter('utf16'),
  bs_get_utf32: getCharacter('utf32'),
  bs_skip_utf8: skipCharacter('utf8'),
  bs_skip_utf16: skipCharacter('utf16'),
  bs_skip_utf32: skipCharacter('utf32'),
  bs_match_string: op([label, source, unsigned, unsigned], (code, fail, context, bitSize, offset) =>
    code.branch(code.js`!${context}.skipEqual(${stringBytes(code, offset, bitSize)}, ${bitSize})`, fail),
  ),

  bs_test_tail2: op([label, source, unsigned], (code, fail, context, bitSize) =>
    code.branch(code.js`${context}.end - ${context}.position !== ${bitSize}`, fail),
  ),
  bs_test_unit: op([label, source, unsigned], (code, fail, context, unit) =>
    code.branch(code.js`${context}.rest(${unit}) < 0`, fail),
  ),
  bs_get_tail: op([source, register], (code, context, target) => code.emit`${target} = ${context}.tail();`),
  bs_get_position: op([source, register], (code, context, target) => code.emit`${target} = ${context}.position;`),
  bs_set_position: op([source, source], (code, context, position) => code.emit`${context}.position = ${position};`),
};
