import type { Atom, Term } from '@beamscope/term';
import type { FunctionName } from '../code/callable.ts';
import { withFlatStack } from '../execution/control.ts';
import { machine, type Result } from '../execution/machine.ts';
import { FrameCursor, NativeSite } from '../execution/stack.ts';
import type { RawTrace } from '../execution/stacktrace.ts';
import type { Process } from '../processes/process.ts';

export type CallOutcome = { readonly value: Term } | { readonly exceptionClass: Atom; readonly reason: Term };

/** Sees calls as a tracer does, from outside the node: no process can tell, and no checkpoint brings one back. */
export interface CallObserver {
  readonly modules: ReadonlySet<Atom>;
  observes(name: FunctionName): boolean;
  wants(process: Process, name: FunctionName, callArguments: readonly Term[]): boolean;
  /** The stack is flat. What this gives is told how the call ends, and again in each replay. */
  called(process: Process, name: FunctionName, callArguments: readonly Term[], isTailCall: boolean): Awaiter;
}

export type Awaiter = (outcome: CallOutcome) => void;

class ObserverSite extends NativeSite {
  override readonly isObserver = true;
}

const AWAITING = new ObserverSite(1, (_room, value, stack) => {
  (stack.pop() as Awaiter)({ value });
  return value;
});

export function observeCall(
  observer: CallObserver | undefined,
  name: FunctionName,
  callArguments: readonly Term[],
  proceed: () => Result,
): Result {
  const { process } = machine;
  if (!observer?.wants(process, name, callArguments)) return proceed();
  return withFlatStack(() => {
    const top = new FrameCursor(process);
    const awaiter = observer.called(process, name, callArguments, top.next() && top.site === AWAITING);
    process.hasObserverFrames = true;
    process.pushFrames([AWAITING, awaiter]);
    return proceed();
  });
}

/** Ends the observed calls between an exception and its handler. */
export function observeException(process: Process, { exceptionClass, reason }: RawTrace): void {
  if (!process.hasObserverFrames) return;
  for (const frames = new FrameCursor(process); frames.next() && frames.site.handler === undefined; )
    if (frames.site === AWAITING) (frames.slot(0) as Awaiter)({ exceptionClass, reason });
}
