import type { BeamFunction, InstructionName } from '@beamscope/beam';
import { NativeRecord } from '@beamscope/term';
import type { Callable } from '../code/callable.ts';
import type { LoadedModule } from '../code/loaded-module.ts';
import { notImplemented } from '../execution/errors.ts';
import type { FunctionBuilder } from '../generate/builder.ts';
import { bitConstructionRules } from './bit-construction.ts';
import { bitMatchingRules } from './bit-matching.ts';
import { callRules } from './calls.ts';
import { listRules, tupleRules } from './data.ts';
import { exceptionRules } from './exceptions.ts';
import { floatRules } from './floats.ts';
import { jumpRules } from './jumps.ts';
import { mapRules } from './maps.ts';
import { messageRules } from './messages.ts';
import { label, op, type Rule, source } from './operands.ts';
import { registerRules } from './registers.ts';
import { Translator } from './translator.ts';

const nativeRecords: Rule = (code) => code.raise(code.js`${() => notImplemented('native records')}()`);

/** By its type, a forgotten instruction is a compile error. */
const RULES: Readonly<Record<InstructionName, Rule>> = {
  ...bitConstructionRules,
  ...bitMatchingRules,
  ...callRules,
  ...exceptionRules,
  ...floatRules,
  ...jumpRules,
  ...listRules,
  ...mapRules,
  ...messageRules,
  ...registerRules,
  ...tupleRules,
  is_any_native_record: op([label, source], (code, fail, term) =>
    code.branch(code.js`!(${term} instanceof ${NativeRecord})`, fail),
  ),
  is_native_record: nativeRecords,
  get_record_elements: nativeRecords,
  put_record: nativeRecords,
  is_record_accessible: nativeRecords,
  get_record_field: nativeRecords,
};

export const translate = (owner: Callable, module: LoadedModule, beamFunction: BeamFunction): FunctionBuilder =>
  new Translator(owner, module, beamFunction).translate(RULES);
