import {
  type Atom,
  atom,
  binaryOf,
  charlistOf,
  ExternalFun,
  type Fun,
  formatTerm,
  listOf,
  NIL,
  type Term,
  UNDEFINED,
} from '@beamscope/term';
import type { Callable } from '../../code/callable.ts';
import type { Lambda } from '../../code/lambda.ts';
import { applyFunTarget, applyTarget, LARGEST_ARITY, spreadArguments } from '../../execution/calls.ts';
import { trap } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import { UNWINDING, type Unwinding } from '../../execution/machine.ts';
import type { Process } from '../../processes/process.ts';
import { aCount, aFun, anAtom, anyTerm, bif, defineBifs, processBif } from '../define.ts';

export const funBifs = defineBifs('erlang', {
  // Generated code does these in place. They are reached by `spawn` and through funs.
  'apply/2': bif([anyTerm, anyTerm], (fun, list) => trapWithList(applyFunTarget(fun, list), list, fun)),
  'apply/3': bif([anyTerm, anyTerm, anyTerm], (module, name, list) =>
    trapWithList(applyTarget(module, name, list), list),
  ),
  'make_fun/3': bif([anAtom, anAtom, aCount], (module, name, arity) =>
    arity > LARGEST_ARITY ? badarg() : new ExternalFun(module, name, arity),
  ),
  'fun_info/2': processBif([aFun, anAtom], (process, fun, item) => {
    const value = funInfo(process, fun, item);
    return value === undefined ? badarg() : [item, value];
  }),
  'fun_info_mfa/1': bif([aFun], nameOf),
  'fun_to_list/1': bif([aFun], (fun) => charlistOf(formatTerm(fun))),
});

const trapWithList = (target: Callable | undefined, list: Term, fun?: Term): Unwinding =>
  target === undefined ? UNWINDING : trap(target, spreadArguments(list, fun));

function nameOf(fun: Fun): [Atom, Term, number] {
  if (fun instanceof ExternalFun) return [fun.module, fun.name, fun.arity];
  const { module, routine, arity } = fun.definition as Lambda;
  return [module, routine?.version.node.code.holds(routine.version) ? routine.name : NIL, arity];
}

function funInfo(process: Process, fun: Fun, item: Atom): Term | undefined {
  const local = fun instanceof ExternalFun ? undefined : fun;
  const [module, name, arity] = nameOf(fun);
  switch (item.name) {
    case 'type':
      return atom(local === undefined ? 'external' : 'local');
    case 'module':
      return module;
    case 'name':
      return name;
    case 'arity':
      return arity;
    case 'env':
      return listOf(local?.environment ?? []);
    case 'pid':
      return local === undefined ? UNDEFINED : process.node.processes.initPid;
    case 'index':
    case 'new_index':
      return local?.definition.index ?? UNDEFINED;
    case 'uniq':
      return local?.definition.oldUniq ?? UNDEFINED;
    case 'new_uniq':
      return local === undefined ? UNDEFINED : binaryOf(local.definition.uniq);
    case 'refc':
      return local === undefined ? UNDEFINED : 1;
    default:
      return undefined;
  }
}
