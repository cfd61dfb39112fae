import type { Term } from '@beamscope/term';
import type { Result } from '@beamscope/vm';
import { type Callable, machine, NativeSite, PENDING_CALL, RawTrace, type Resume, Site } from '@beamscope/vm/extension';
import { type DebuggedProcess, debuggedOf } from './debugged-process.ts';

/** How an excursion ended: with a value, an exception, or because it was cancelled. */
export type Ending = { readonly value: Term } | { readonly exception: RawTrace } | 'cancelled';

/** What an excursion is for. It is plain data on the stack, apart from `finish`, which holds no state. */
export interface Errand {
  readonly finish: (debugged: DebuggedProcess, errand: never, ending: Ending) => Result;
}

const CANCELLED = Symbol('cancelled') as unknown as Term;

const comeBack: Resume = (_room, value, stack) => {
  const errand = stack.pop() as Errand;
  const debugged = debuggedOf(machine.process) as DebuggedProcess;
  debugged.willChange();
  debugged.isEvaluating = false;
  const ending: Ending =
    value === CANCELLED ? 'cancelled' : value instanceof RawTrace ? { exception: value } : { value };
  return errand.finish(debugged, errand as never, ending);
};

const EXCURSION = new NativeSite(1, comeBack, new NativeSite(1, comeBack));

/** Makes a process that is at a probe call something on top of its frames, with breakpoints off. */
export function startExcursion(
  debugged: DebuggedProcess,
  level: number,
  errand: Errand,
  callee: Callable,
  callArguments: readonly (Term | undefined)[],
): void {
  const { process } = debugged;
  debugged.beforeCall(false, level);
  debugged.isEvaluating = true;
  process.willChange();
  process.stack.push(errand, EXCURSION, callee, callArguments, PENDING_CALL);
}

/** Drops what the excursion has on the stack, even if it waits for a message. */
export function cancelExcursion({ process }: DebuggedProcess): void {
  process.willChange();
  while (process.stack.length > 0 || process.reloadStack()) {
    const site = process.stack[process.stack.length - 1];
    if (site === EXCURSION || !(site instanceof Site)) break;
    process.stack.length -= site.slotCount + 1;
  }
  process.interrupt(CANCELLED);
}
