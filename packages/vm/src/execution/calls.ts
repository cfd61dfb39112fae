import { Atom, atom, ExternalFun, elementsOf, isFun, LocalFun, lengthOf, listOf, type Term } from '@beamscope/term';
import { type Callable, invoke } from '../code/callable.ts';
import type { Lambda } from '../code/lambda.ts';
import { badarg, raiseError } from './errors.ts';
import { machine, type Result, type Unwinding } from './machine.ts';
import { blame } from './stacktrace.ts';

export const LARGEST_ARITY = 255;

/** What a helper between caller and callee takes of the JavaScript stack, in words. */
const HELPER_WEIGHT = 40;

/** What a call of `fun` with that many arguments runs, if it can be made. */
export function funTarget(fun: Term, arity: number): Callable | undefined {
  if (fun instanceof LocalFun) return fun.definition.arity === arity ? (fun.definition as Lambda) : undefined;
  if (fun instanceof ExternalFun && fun.arity === arity)
    return machine.process.node.code.exportOf(fun.module, fun.name, arity);
  return undefined;
}

export function badFunCall(fun: Term, callArguments: readonly Term[]): Unwinding {
  return raiseError(isFun(fun) ? [atom('badarity'), [fun, listOf(callArguments)]] : [atom('badfun'), fun]);
}

/** What a call of `Module:Name` runs, if both are atoms. */
export function remoteTarget(module: Term, name: Term, arity: number): Callable | undefined {
  if (!(module instanceof Atom && name instanceof Atom) || arity < 0) return undefined;
  return machine.process.node.code.exportOf(module, name, arity);
}

export const badRemoteCall = (module: Term, name: Term, callArguments: readonly Term[]): Unwinding =>
  badApply([module, name, listOf(callArguments)]);

function badApply(applyArguments: readonly Term[]): Unwinding {
  const marker = badarg();
  blame(atom('erlang'), atom('apply'), applyArguments, atom('erl_erts_errors'));
  return marker;
}

/** The target of `apply/2`. Where there is none, the exception has been noted. */
export function applyFunTarget(fun: Term, list: Term): Callable | undefined {
  const target = funTarget(fun, lengthOf(list));
  if (target !== undefined) return target;
  const callArguments = elementsOf(list);
  if (callArguments === undefined) badApply([fun, list]);
  else badFunCall(fun, callArguments);
  return undefined;
}

/** The target of `apply/3`. Where there is none, the exception has been noted. */
export function applyTarget(module: Term, name: Term, list: Term): Callable | undefined {
  const target = remoteTarget(module, name, lengthOf(list));
  if (target === undefined) badApply([module, name, list]);
  return target;
}

/** The JavaScript arguments of a call whose Erlang arguments are a proper list. */
export function spreadArguments(list: Term, fun?: Term): Term[] {
  const callArguments = elementsOf(list) as Term[];
  if (fun !== undefined) callArguments.push(fun);
  return callArguments;
}

export const invokeWithList = (room: number, target: Callable, list: Term, fun?: Term): Result =>
  invoke(target, room - HELPER_WEIGHT - target.arity, spreadArguments(list, fun));
