// The instructions of OTP 22 and 23 that later compilers dropped. OTP 25 still loads them.
import { LocalFun, NIL } from '@beamscope/term';
import { commaSeparated } from '../generate/builder.ts';
import { nothing, op, register, unsigned } from './operands.ts';

const allocateCleared = op([unsigned], (code, size) => {
  code.resizeFrame(size);
  for (let index = 0; index < size; index++) code.emit`${code.y(index)} = ${NIL};`;
});

export const oldRules = {
  allocate_zero: allocateCleared,
  allocate_heap_zero: allocateCleared,
  init: op([register], (code, target) => code.emit`${target} = ${NIL};`),
  make_fun2: op([unsigned], (code, index) => {
    const lambda = code.module.lambdaAt(index);
    code.emit`${code.x(0)} = new ${LocalFun}(${lambda}, [${commaSeparated(code.xRegisters(lambda.freeCount))}]);`;
  }),
  // Each operation on floats checks its own result.
  fclearerror: nothing,
  fcheckerror: nothing,
  // These only let a receive skip older messages.
  recv_mark: nothing,
  recv_set: nothing,
};
