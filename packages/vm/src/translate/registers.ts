import { NIL } from '@beamscope/term';
import { SCRATCH } from '../generate/builder.ts';
import { each, ignored, nothing, op, register, source, unsigned } from './operands.ts';

const allocate = op([unsigned], (code, size) => code.resizeFrame(size));

export const registerRules = {
  move: op([source, register], (code, from, to) => code.emit`${to} = ${from};`),
  swap: op(
    [register, register],
    (code, left, right) => code.emit`${SCRATCH} = ${left}; ${left} = ${right}; ${right} = ${SCRATCH};`,
  ),
  allocate,
  allocate_heap: allocate,
  deallocate: op([ignored], (code) => code.resizeFrame(0)),
  trim: op([unsigned], (code, count) => code.resizeFrame(code.frame.size - count)),
  init_yregs: op([each(register)], (code, targets) => {
    for (const target of targets) code.emit`${target} = ${NIL};`;
  }),
  test_heap: nothing,
};
