import { entryOf, type Operand } from '@beamscope/beam';
import type { Term } from '@beamscope/term';
import { type Callable, invoke } from '../../code/callable.ts';
import {
  applyFunTarget,
  applyTarget,
  badFunCall,
  badRemoteCall,
  invokeWithList,
  remoteTarget,
} from '../../execution/calls.ts';
import { isApply } from '../../generate/targets.ts';
import { guardBifOf } from '../../translate/calls.ts';
import { resized } from '../../translate/frames.ts';
import { constant, labelNumber, unsigned } from '../../translate/operands.ts';
import { isRegister, type Lowering, type LoweringRule, type LoweringRules } from '../lowering.ts';
import { Op, type Registers } from '../steps.ts';

const importOf = (code: Lowering, operand: Operand) => entryOf(code.module.file.imports, unsigned(operand), 'import');

const localCall =
  (isTailCall: boolean): LoweringRule =>
  (code, operands) => {
    const target = code.module.callableOf(code.module.file.functionAt(labelNumber(operands[1])));
    const arity = code.xCount(target.arity);
    const move = code.lastIf(Op.Move);
    const call = move ? move.become(Op.MoveAndCallLocal, arity, 0, move.a, move.b) : code.add(Op.CallLocal, arity);
    call.operand = target;
    code.finishCall(call, isTailCall);
  };

/** A bad target is the caller's own error, even in a tail call, so it is looked for in a step of its own. */
function findTarget(code: Lowering, find: (r: Term[]) => Callable | undefined): number {
  const spare = code.spare();
  code.act((r) => {
    r[spare] = find(r as Term[]);
    return r[spare] !== undefined;
  }, code.raising());
  return spare;
}

function applyCall(code: Lowering, arity: number, isTailCall: boolean): void {
  const isFunCall = arity === 2;
  const target = findTarget(code, (r) => (isFunCall ? applyFunTarget(r[0], r[1]) : applyTarget(r[0], r[1], r[2])));
  code.callThrough(
    (room, r) =>
      invokeWithList(room, r[target] as Callable, r[arity - 1] as Term, isFunCall ? (r[0] as Term) : undefined),
    isTailCall,
  );
}

// As in ERTS, a BIF is never tail-called, so a stacktrace shows its caller.
const externalCall =
  (isLast: boolean): LoweringRule =>
  (code, operands) => {
    const { node } = code.module;
    const { module, name, arity } = importOf(code, operands[1]);
    if (isLast) code.frame = resized(code.frame, 0);
    if (isApply({ module, name, arity })) return applyCall(code, arity, isLast);
    const isBif = node.natives.bif(module, name, arity) !== undefined;
    const call = code.add(Op.CallExport, code.xCount(arity), isBif ? 1 : 0, 0, node.code.exportOf(module, name, arity));
    code.finishCall(call, isLast && !isBif);
    if (isLast && isBif) code.end(code.add(Op.Return));
  };

const firstOf = (r: Registers, count: number): Term[] => r.slice(0, count) as Term[];

const dynamicCall =
  (isTailCall: boolean): LoweringRule =>
  (code, operands) => {
    const arity = code.xCount(unsigned(operands[0]) + 2) - 2;
    const target = findTarget(code, (r) => {
      const found = remoteTarget(r[arity], r[arity + 1], arity);
      if (found === undefined) badRemoteCall(r[arity], r[arity + 1], firstOf(r, arity));
      return found;
    });
    code.callThrough((room, r) => invoke(r[target] as Callable, room, firstOf(r, arity)), isTailCall);
  };

// The compiler has no instruction for a tail call of a fun: the loader must see the return that follows.
function callFun(code: Lowering, arity: number): void {
  const call = code.add(Op.CallFun, code.xCount(arity + 1));
  call.other = code.raising((r) => {
    badFunCall(r[arity] as Term, firstOf(r, arity));
    return false;
  });
  code.finishCall(call, code.reader.peekName() === 'deallocate' && code.reader.peekName(1) === 'return');
}

/** What `+` or `-` adds, if that is a small constant. */
function incrementOf({ name, arity }: Callable, operand: Operand): number | undefined {
  if (arity !== 2 || operand.kind !== 'constant' || typeof operand.term !== 'number') return undefined;
  if (Math.abs(operand.term) >= 2 ** 24) return undefined;
  return name.name === '+' ? operand.term | 0 : name.name === '-' ? -operand.term | 0 : undefined;
}

/** The arguments follow the import, and the target comes last. */
const guardBif =
  (importAt: number): LoweringRule =>
  (code, operands) => {
    const arity = operands.length - importAt - 2;
    const bif = guardBifOf(code.module, importOf(code, operands[importAt]), arity);
    const increment = incrementOf(bif, operands[importAt + 2]);
    const left = arity > 0 ? code.source(operands[importAt + 1]) : 0;
    const target = code.register(operands.at(-1));
    const shortcut = increment === undefined ? undefined : code.add(Op.Increment, left, increment, target);
    const right = arity > 1 ? code.source(operands[importAt + 2]) : 0;
    const step = code.add(Op.Bif, left, right, target, bif.link());
    step.other = importAt === 0 ? code.raising() : code.failure(operands[0]);
    shortcut?.leadingTo(step.next, shortcut.next);
  };

export const callLowerings: LoweringRules = {
  call: localCall(false),
  call_last: localCall(true),
  call_only: localCall(true),
  call_ext: externalCall(false),
  call_ext_last: externalCall(true),
  call_ext_only: externalCall(true),
  apply: dynamicCall(false),
  apply_last: dynamicCall(true),
  call_fun: (code, operands) => callFun(code, unsigned(operands[0])),
  call_fun2(code, [, count, fun]) {
    const arity = code.xCount(unsigned(count) + 1) - 1;
    if (!isRegister(fun)) code.add(Op.Load, arity, 0, 0, constant(fun));
    else if (code.register(fun) !== arity) code.add(Op.Move, code.register(fun), arity);
    callFun(code, arity);
  },
  return(code) {
    const [move, load] = [code.lastIf(Op.Move), code.lastIf(Op.Load)];
    if (move?.b === 0) code.end(move.become(Op.Return));
    else if (load?.a === 0) code.end(load.become(Op.ReturnOperand));
    else code.end(code.add(Op.Return));
  },
  send: (code) => code.finishCall(code.add(Op.CallExport, 2, 1, 0, code.module.node.code.sendOperator), false),

  bif0: guardBif(0),
  bif1: guardBif(1),
  bif2: guardBif(1),
  gc_bif1: guardBif(2),
  gc_bif2: guardBif(2),
};
