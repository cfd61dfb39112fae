import { atom, type Term, UNDEFINED } from '@beamscope/term';
import { type FunctionName, nameTuple } from '../code/callable.ts';
import { machine } from '../execution/machine.ts';
import { FrameCursor, NativeSite } from '../execution/stack.ts';
import type { RawTrace } from '../execution/stacktrace.ts';
import type { Process } from '../processes/process.ts';
import type { Returns } from './actions.ts';
import { Flag } from './flags.ts';
import type { Account, Stopwatch } from './meters.ts';
import { placeOf } from './scheduling.ts';
import type { Session } from './session.ts';
import type { Tracee } from './tracee.ts';
import { type Subscription, sendEvent } from './tracer.ts';

interface AwaitedReturn {
  readonly session: Session;
  readonly called: FunctionName;
  readonly returns: Returns;
  readonly meta: Subscription | undefined;
}

/** What is to be done when a traced call returns. */
type TraceFrame =
  | ({ readonly kind: 'return_from' } & AwaitedReturn)
  | { readonly kind: 'return_to'; readonly session: Session }
  | { readonly kind: 'metered'; readonly stopwatch: Stopwatch; readonly outer: Account | undefined };

/** Its one slot is a `TraceFrame`. It has no handler, so that it catches nothing in the eyes of a debugger. */
const TRACE_SITE = new NativeSite(1, (_room, value, stack) => {
  const { process } = machine;
  const frame = stack.pop() as TraceFrame;
  if (frame.kind === 'return_from') reportReturn(process, frame, 'return_from', value);
  else if (frame.kind === 'return_to') reportReturnTo(process, frame.session, placeOf(process));
  else frame.stopwatch.switchTo(frame.outer, [value]);
  return value;
});

function push(process: Process, frame: TraceFrame): void {
  const tracee = process.node.tracing.traceeOf(process);
  tracee.willChange();
  tracee.hasTraceFrames = true;
  process.pushFrames([TRACE_SITE, frame]);
}

/** The frames of the traced calls that have led here by tail calls alone. */
function* framesOnTop(process: Process): Generator<TraceFrame> {
  for (const frames = new FrameCursor(process); frames.next() && frames.owner === undefined; )
    if (frames.site === TRACE_SITE) yield frames.slot(0) as TraceFrame;
}

export function awaitReturn(process: Process, awaited: AwaitedReturn): void {
  push(process, { kind: 'return_from', ...awaited });
}

/** A chain of tail calls returns once, and takes no more stack for being traced. */
export function awaitReturnTo(process: Process, session: Session): void {
  for (const frame of framesOnTop(process)) if (frame.kind === 'return_to' && frame.session === session) return;
  push(process, { kind: 'return_to', session });
}

export function startMetering(process: Process, stopwatch: Stopwatch): void {
  for (const frame of framesOnTop(process)) {
    if (frame.kind === 'metered' && frame.stopwatch === stopwatch) return;
    if (frame.kind === 'return_from') break;
  }
  push(process, { kind: 'metered', stopwatch, outer: stopwatch.account });
}

function reportReturn(process: Process, { session, called, meta }: AwaitedReturn, tag: string, outcome: Term): void {
  const subscription = meta ?? process.tracee?.subscriptionIn(session);
  if (subscription !== undefined && subscription.flags & Flag.call && session.isAlive)
    sendEvent(process.node, subscription, process.pid, [atom(tag), nameTuple(called), outcome]);
}

function reportReturnTo(process: Process, session: Session, place: Term = UNDEFINED): void {
  const subscription = process.tracee?.subscriptionIn(session);
  if (subscription !== undefined && subscription.flags & Flag.return_to)
    sendEvent(process.node, subscription, process.pid, [atom('return_to'), place]);
}

/** Ends the traced calls between an exception and its handler. */
export function traceException({ process }: Tracee, { exceptionClass, reason }: RawTrace): void {
  const returning = new Set<Session>();
  for (const frames = new FrameCursor(process); frames.next(); ) {
    const { site, owner } = frames;
    if (site.handler !== undefined) {
      for (const session of returning) reportReturnTo(process, session, owner && nameTuple(owner));
      return;
    }
    if (site !== TRACE_SITE) continue;
    const frame = frames.slot(0) as TraceFrame;
    if (frame.kind === 'return_to') returning.add(frame.session);
    else if (frame.kind === 'metered') frame.stopwatch.switchTo(frame.outer, [reason]);
    else if (frame.returns === 'exception_trace')
      reportReturn(process, frame, 'exception_from', [exceptionClass, reason]);
  }
}
