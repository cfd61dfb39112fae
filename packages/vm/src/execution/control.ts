import type { Term } from '@beamscope/term';
import type { Callable } from '../code/callable.ts';
import { machine, Reason, type Result, type Unwinding, unwind } from './machine.ts';
import { takeSample } from './sampling.ts';
import { PENDING_CALL } from './stack.ts';

export function savePendingCall(callable: Callable, callArguments: readonly Term[]): void {
  machine.unwound.push(PENDING_CALL, callArguments, callable);
}

/** At the entry of a function, when the reductions or the stack's room have run out. */
export function pauseAtEntry(callable: Callable, callArguments: readonly Term[]): Unwinding {
  // The call pays when it is really made, so that unwinding costs nothing.
  const isSpent = machine.budget++ < 0;
  savePendingCall(callable, callArguments);
  if (isSpent && machine.withheld > 0) return withFlatStack(takeSample);
  return unwind(isSpent ? Reason.Switch : Reason.Flatten);
}

/** Lets a native end in a call, as a BIF of ERTS traps. */
export function trap(callable: Callable, callArguments: readonly Term[]): Unwinding {
  savePendingCall(callable, callArguments);
  return unwind(Reason.Flatten);
}

/** Runs `action` once the caller's frames are all on the flat stack. Its result is the call's. */
export function withFlatStack(action: () => Result): Unwinding {
  machine.whenFlat = action;
  return unwind(Reason.Flatten);
}

/** Ends the time slice. The call returns `value` when the process next runs. */
export function switchOut(value: Term): Unwinding {
  machine.process.pendingValue = value;
  return unwind(Reason.Switch);
}

/** Freezes the node. When it is run again, so is the native, which must not have changed anything. */
export const retryAfterFreeze = (): Unwinding => unwind(Reason.Freeze);
