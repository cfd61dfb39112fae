import type { InstructionName } from '@beamscope/beam';
import type { FunctionBuilder } from '../generate/builder.ts';
import type { Program } from '../interpret/program.ts';
import { bitConstructionRules } from './bit-construction.ts';
import { bitMatchingRules } from './bit-matching.ts';
import { callRules } from './calls.ts';
import { listRules, tupleRules } from './data.ts';
import { exceptionRules } from './exceptions.ts';
import { floatRules } from './floats.ts';
import { jumpRules } from './jumps.ts';
import { mapRules } from './maps.ts';
import { messageRules } from './messages.ts';
import { nativeRecordRules } from './native-records.ts';
import { oldBitConstructionRules } from './old-bit-construction.ts';
import { oldRules } from './old-instructions.ts';
import type { Rule } from './operands.ts';
import { registerRules } from './registers.ts';
import { Translator } from './translator.ts';

/** By its type, a forgotten instruction is a compile error. */
export const RULES: Readonly<Record<InstructionName, Rule>> = {
  ...bitConstructionRules,
  ...bitMatchingRules,
  ...callRules,
  ...exceptionRules,
  ...floatRules,
  ...jumpRules,
  ...listRules,
  ...mapRules,
  ...messageRules,
  ...nativeRecordRules,
  ...oldBitConstructionRules,
  ...oldRules,
  ...registerRules,
  ...tupleRules,
};

export const translate = (program: Program): FunctionBuilder => new Translator(program).translate(RULES);
