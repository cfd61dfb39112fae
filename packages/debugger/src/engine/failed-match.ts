import { atom, ERROR, isTuple, type Term } from '@beamscope/term';
import type { DebuggedModule } from '../module.ts';
import type { Head } from '../syntax/tree.ts';
import type { Raised } from './debugged-process.ts';
import { argumentsOf, type SavedFrame } from './frames.ts';
import { type Misfit, misfitsAt } from './misfits.ts';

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
export function failedMatchOf(frame: SavedFrame, { exceptionClass, reason }: Raised): FailedMatch | undefined {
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
