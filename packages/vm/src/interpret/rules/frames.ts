import type { Operand } from '@beamscope/beam';
import { NIL } from '@beamscope/term';
import type { RawTrace } from '../../execution/stacktrace.ts';
import { type Protection, protectedBy, resized, unprotected } from '../../translate/frames.ts';
import { labelNumber, operandList, unsigned } from '../../translate/operands.ts';
import type { Lowering, LoweringRule, LoweringRules } from '../lowering.ts';
import { Op } from '../steps.ts';

const nothing: LoweringRule = () => {};

const setLine: LoweringRule = (code, operands) => {
  code.line = unsigned(operands[0]);
};

const allocate: LoweringRule = (code, operands) => {
  code.frame = resized(code.frame, unsigned(operands[0]));
};

const protect =
  (kind: Protection['kind']): LoweringRule =>
  (code, operands) => {
    code.add(Op.Load, code.register(operands[0]), 0, 0, 0);
    code.frame = protectedBy(code.frame, kind, labelNumber(operands[1]));
  };

function unprotect(code: Lowering): void {
  code.frame = unprotected(code.frame);
}

export const frameLowerings: LoweringRules = {
  label: (code, operands) => code.jump(code.stepAt(unsigned(operands[0]))),
  jump: (code, operands) => code.jump(code.label(operands[0])),
  line: setLine,
  executable_line: setLine,
  debug_line: nothing,
  on_load: nothing,
  nif_start: nothing,
  test_heap: nothing,
  allocate,
  allocate_heap: allocate,
  allocate_zero: allocateCleared,
  allocate_heap_zero: allocateCleared,
  deallocate(code) {
    code.frame = resized(code.frame, 0);
  },
  trim(code, operands) {
    code.frame = resized(code.frame, code.frame.size - unsigned(operands[0]));
  },
  init_yregs(code, operands) {
    for (const target of operandList(operands[0])) code.add(Op.Load, code.register(target), 0, 0, NIL);
  },
  try: protect('try'),
  try_end: unprotect,
  try_case(code) {
    unprotect(code);
    code.always((r) => {
      r[0] = (r[2] as RawTrace).exceptionClass;
      r[1] = (r[2] as RawTrace).reason;
    });
  },
  catch: protect('catch'),
  catch_end: unprotect,
};

function allocateCleared(code: Lowering, operands: readonly Operand[]): void {
  allocate(code, operands);
  for (let slot = 0; slot < code.frame.size; slot++) code.add(Op.Load, code.program.firstY + slot, 0, 0, NIL);
}
