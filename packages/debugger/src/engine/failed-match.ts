import { Atom, atom, Cons, ERROR, elementsOf, isTuple, type Term } from '@beamscope/term';
import type { RawTrace } from '@beamscope/vm/extension';
import type { DebuggedModule } from '../module.ts';
import { keyOf } from '../syntax/lower-calls.ts';
import type { Head } from '../syntax/tree.ts';
import { argumentsOf, type SavedFrame } from './frames.ts';
import { type Misfit, misfitOf, misfitsAt } from './misfits.ts';

/** Why no clause was chosen. A match with `=` has one. */
export interface FailedMatch {
  readonly module: DebuggedModule;
  /** The function, if the clauses are its own. */
  readonly name: string | undefined;
  readonly subjects: readonly Term[];
  /** A clause without a misfit would match now, since the user has changed a variable. */
  readonly clauses: readonly { readonly head: Head; readonly misfit: Misfit | undefined }[];
}

/** Gives nothing unless the frame itself has raised the exception, for want of a clause that fits. */
export function failedMatchOf(frame: SavedFrame, { exceptionClass, reason }: RawTrace): FailedMatch | undefined {
  const { choice, layout } = frame.site;
  if (choice === undefined || exceptionClass !== ERROR) return undefined;
  const isOfFunction = reason === atom('function_clause');
  const subjects = isOfFunction ? argumentsOf(frame) : isTuple(reason) ? reason.slice(1) : [];
  if (choice.heads.some(({ patterns }) => patterns.length !== subjects.length)) return undefined;
  const misfits = misfitsAt(frame, subjects);
  return {
    module: layout.module,
    name: isOfFunction ? layout.name.name : undefined,
    subjects,
    clauses: choice.heads.map((head, index) => ({ head, misfit: misfits[index] })),
  };
}

export interface FailedCall {
  readonly module: Atom;
  readonly name: Atom;
  readonly callArguments: readonly Term[];
}

/** The call that an exception blames, as that of a BIF or of a function without a clause for it. */
export function failedCallOf(exception: RawTrace): FailedCall | undefined {
  const trace = exception.stacktrace();
  const [module, name, given] = trace instanceof Cons && isTuple(trace.head) ? trace.head : [];
  const callArguments = given === undefined ? undefined : elementsOf(given);
  return module instanceof Atom && name instanceof Atom && callArguments ? { module, name, callArguments } : undefined;
}

/** For a function that ran compiled. Its clauses need no frame, since they see only their arguments. */
export function failedMatchOfCall(
  module: DebuggedModule,
  { name, callArguments }: FailedCall,
): FailedMatch | undefined {
  const heads = module.tree.functions.get(keyOf(name, callArguments.length))?.clauses;
  const clauses = heads?.map((head) => ({ head, misfit: misfitOf(module, head, callArguments, new Map()) }));
  // If one fits, the exception came from further in, or was raised by hand.
  return clauses?.every(({ misfit }) => misfit)
    ? { module, name: name.name, subjects: callArguments, clauses }
    : undefined;
}
