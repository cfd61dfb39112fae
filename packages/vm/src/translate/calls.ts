import { damaged, entryOf, type Import, type Operand } from '@beamscope/beam';
import { LocalFun } from '@beamscope/term';
import type { LoadedModule } from '../code/loaded-module.ts';
import type { NativeFunction } from '../code/native-function.ts';
import { machine } from '../execution/machine.ts';
import { commaSeparated, type Failure } from '../generate/builder.ts';
import type { Code } from '../generate/flow.ts';
import { emitGuardBif } from '../generate/guard-bifs.ts';
import { applyCall, funCall, isApply, remoteCall } from '../generate/targets.ts';
import {
  each,
  failure,
  ignored,
  labelNumber,
  type OperandKind,
  op,
  type Rule,
  register,
  source,
  unsigned,
  value,
} from './operands.ts';
import type { Translator } from './translator.ts';

const imported: OperandKind<Import> = (operand, code) => entryOf(code.module.file.imports, unsigned(operand), 'import');

function localCall(code: Translator, label: number): Code {
  const target = code.module.callableOf(code.module.file.functionAt(label));
  return code.call(target, code.xRegisters(target.arity));
}

const localTailCall = op([ignored, labelNumber], (code, _arity, label) => {
  if (label === code.program.beamFunction.entryLabel) code.callItself();
  else code.tailCall(localCall(code, label));
});

const isBif = (code: Translator, { module, name, arity }: Import): boolean =>
  code.module.node.natives.bif(module, name, arity) !== undefined;

/** Checks that an import can be called as an operator or a guard BIF. */
export function guardBifOf({ node }: LoadedModule, { module, name, arity }: Import, given: number): NativeFunction {
  const bif = node.natives.bif(module, name, arity);
  if (bif === undefined || module.name !== 'erlang' || arity !== given)
    throw damaged(`it takes ${name.name}/${arity} for a guard BIF`);
  return bif;
}

function externalCall(code: Translator, target: Import): Code {
  const callArguments = code.xRegisters(target.arity);
  if (isApply(target)) return applyCall(code, callArguments, code.raiseIf);
  if (isBif(code, target)) code.emit`${machine}.budget--;`;
  return code.call(code.module.node.code.exportOf(target.module, target.name, target.arity), callArguments);
}

// As in ERTS, a BIF is never tail-called, so a stacktrace shows its caller.
const externalTailCall = op([ignored, imported], (code, _arity, target) => {
  code.resizeFrame(0);
  if (isBif(code, target) && !isApply(target)) {
    code.callAndContinue(externalCall(code, target));
    code.returnValue();
  } else {
    code.tailCall(externalCall(code, target));
  }
});

function dynamicCall(code: Translator, arity: number): Code {
  const callArguments = code.xRegisters(arity);
  return remoteCall(code, code.x(arity), code.x(arity + 1), callArguments, code.raiseIf);
}

// The compiler has no instruction for a tail call of a fun: the loader must see the return that follows.
function callFun(code: Translator, arity: number, fun: Code): void {
  const call = funCall(code, fun, code.xRegisters(arity), code.raiseIf);
  if (code.isFollowedBy('deallocate', 'return')) code.tailCall(call);
  else code.callAndContinue(call);
}

/** `operands` are the import, the arguments and the target. */
function guardBif(code: Translator, fail: Failure, operands: readonly Operand[]): void {
  emitGuardBif(
    code,
    guardBifOf(code.module, imported(operands[0], code), operands.length - 2),
    operands.slice(1, -1).map((operand) => value(operand, code)),
    register(operands.at(-1), code),
    fail,
  );
}

const failingBif: Rule = (code, [fail, ...operands]) => guardBif(code, failure(fail, code), operands);
const collectingBif: Rule = (code, [fail, _live, ...operands]) => guardBif(code, failure(fail, code), operands);

export const callRules = {
  call: op([ignored, labelNumber], (code, _arity, label) => code.callAndContinue(localCall(code, label))),
  call_last: localTailCall,
  call_only: localTailCall,
  call_ext: op([ignored, imported], (code, _arity, target) => code.callAndContinue(externalCall(code, target))),
  call_ext_last: externalTailCall,
  call_ext_only: externalTailCall,
  apply: op([unsigned], (code, arity) => code.callAndContinue(dynamicCall(code, arity))),
  apply_last: op([unsigned], (code, arity) => code.tailCall(dynamicCall(code, arity))),
  call_fun: op([unsigned], (code, arity) => callFun(code, arity, code.x(arity))),
  call_fun2: op([ignored, unsigned, source], (code, _hint, arity, fun) => callFun(code, arity, fun)),
  return: (code: Translator) => code.returnValue(),
  send(code: Translator) {
    code.emit`${machine}.budget--;`;
    code.callAndContinue(code.call(code.module.node.code.sendOperator, code.xRegisters(2)));
  },

  make_fun3: op([unsigned, register, each(source)], (code, index, target, environment) => {
    const lambda = code.module.lambdaAt(index);
    if (environment.length !== lambda.freeCount) throw damaged('a fun has the wrong number of free variables');
    if (environment.length === 0)
      code.emit`${target} = ${code.program.constantAt(code.position, () => new LocalFun(lambda, []))};`;
    else code.emit`${target} = new ${LocalFun}(${lambda}, [${commaSeparated(environment)}]);`;
  }),

  bif0: (code: Translator, operands: readonly Operand[]) => guardBif(code, code.raiseIf, operands),
  bif1: failingBif,
  bif2: failingBif,
  bif3: failingBif,
  gc_bif1: collectingBif,
  gc_bif2: collectingBif,
  gc_bif3: collectingBif,
};
