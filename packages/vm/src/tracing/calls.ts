import { atom, FALSE, type LocalFun, listOf, type Term } from '@beamscope/term';
import { type Compiled, type FunctionName, nameTuple } from '../code/callable.ts';
import type { ExportEntry } from '../code/export-entry.ts';
import type { Routine } from '../code/routine.ts';
import { pauseAtEntry, withFlatStack } from '../execution/control.ts';
import { machine, type Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import { runPattern } from './actions.ts';
import type { Breakpoint } from './breakpoints.ts';
import { Flag } from './flags.ts';
import { Stopwatch } from './meters.ts';
import { observeCall } from './observer.ts';
import { awaitReturn, awaitReturnTo, startMetering } from './returns.ts';
import type { Pattern } from './session.ts';
import { isSensitive, type Tracee } from './tracee.ts';
import { listensTo, type Subscription, sendEvent } from './tracer.ts';

const CALL = atom('call');

/** What a wrapper takes of the JavaScript stack, in words, beside the arguments. */
const WRAPPER_WEIGHT = 60;

/** The body makes even its self tail calls through here, and leaves it to us to pause before a call is reported. */
export function tracedRoutine(routine: Routine, breakpoints: readonly Breakpoint[], freeCount: number): Compiled {
  const { arity, tracedAs } = routine;
  const body = routine.generateTraced();
  const given = arity - freeCount;
  return (room, ...received) => {
    const callArguments = received.slice(0, given);
    if (freeCount > 0) callArguments.push(...(received[given] as LocalFun).environment);
    if ((--machine.budget | room) < 0) return pauseAtEntry(routine, callArguments);
    const shown = routine.tracedArguments(callArguments);
    return traceCall(tracedAs, breakpoints, shown, () => body(room - WRAPPER_WEIGHT - arity, ...callArguments));
  };
}

export const tracedCode =
  (name: FunctionName, breakpoints: readonly Breakpoint[], code: Compiled, isNative: boolean): Compiled =>
  (room, ...received) =>
    (isNative ? traceCall : reportCalls)(name, breakpoints, received.slice(0, name.arity), () =>
      code(room - WRAPPER_WEIGHT - name.arity, ...received),
    );

export function savingCalls(entry: ExportEntry, code: Compiled): Compiled {
  const name = nameTuple(entry);
  return (room, ...received) => {
    machine.process.tracee?.savedCalls?.add(name);
    return code(room - WRAPPER_WEIGHT - entry.arity, ...received);
  };
}

const hasCallFlag = ({ tracee }: Process, { session }: Breakpoint): boolean =>
  ((tracee?.subscriptionIn(session)?.flags ?? 0) & Flag.call) !== 0;

/** An observer sees a function's own code, so a remote call comes this way only if it is of a native. */
function traceCall(
  name: FunctionName,
  breakpoints: readonly Breakpoint[],
  callArguments: readonly Term[],
  proceed: () => Result,
): Result {
  const { observer } = machine.process.node.tracing.breakpoints;
  if (observer === undefined) return reportCalls(name, breakpoints, callArguments, proceed);
  return observeCall(observer, name, callArguments, () => reportCalls(name, breakpoints, callArguments, proceed));
}

/** A call that is reported first unwinds to the flat stack, where it can see its callers and wait for its return. */
function reportCalls(
  name: FunctionName,
  breakpoints: readonly Breakpoint[],
  callArguments: readonly Term[],
  proceed: () => Result,
): Result {
  const { process } = machine;
  if (isSensitive(process)) return proceed();
  let isReported = false;
  for (const breakpoint of breakpoints) {
    breakpoint.call_count?.count();
    isReported ||= breakpoint.meta !== undefined || hasCallFlag(process, breakpoint);
  }
  if (!isReported) return proceed();
  return withFlatStack(() => {
    for (const breakpoint of breakpoints) {
      const isCallTraced = hasCallFlag(process, breakpoint);
      const pattern = breakpoint.local ?? breakpoint.global;
      if (isCallTraced && pattern !== undefined) reportCall(process, breakpoint, pattern, name, callArguments);
      reportToMetaTracer(process, breakpoint, name, callArguments);
      if (isCallTraced) meterCall(process, breakpoint, callArguments);
    }
    return proceed();
  });
}

function reportCall(
  process: Process,
  { session, local }: Breakpoint,
  pattern: Pattern,
  called: FunctionName,
  callArguments: readonly Term[],
): void {
  const { node, pid } = process;
  const tracer = process.tracee?.liveSubscriptionIn(session)?.tracer;
  if (tracer === undefined || !listensTo(node, tracer, pid)) return;
  const { note, returns } = runPattern(pattern, process, session, callArguments);
  // The match specification may have changed the flags, but the call goes to the tracer that it had.
  const flags = process.tracee?.subscriptionIn(session)?.flags ?? 0;
  if (flags & Flag.silent) return;
  if (note !== FALSE) {
    const shown = flags & Flag.arity ? called.arity : listOf(callArguments);
    sendEvent(node, { tracer, flags }, pid, [CALL, [called.module, called.name, shown]], note);
    if (local !== undefined && flags & Flag.return_to) awaitReturnTo(process, session);
  }
  if (returns !== undefined) awaitReturn(process, { session, called, returns, meta: undefined });
}

function reportToMetaTracer(
  process: Process,
  { session, meta }: Breakpoint,
  called: FunctionName,
  callArguments: readonly Term[],
): void {
  const { node, pid } = process;
  if (meta === undefined || !listensTo(node, meta.tracer, pid)) return;
  const { note, returns } = runPattern(meta, process, session, callArguments);
  const subscription: Subscription = { tracer: meta.tracer, flags: Flag.call | Flag.timestamp };
  if (note !== FALSE)
    sendEvent(node, subscription, pid, [CALL, [called.module, called.name, listOf(callArguments)]], note);
  if (returns !== undefined) awaitReturn(process, { session, called, returns, meta: subscription });
}

function meterCall(process: Process, breakpoint: Breakpoint, callArguments: readonly Term[]): void {
  const [time, memory] = [breakpoint.call_time, breakpoint.call_memory].map((meter) =>
    meter?.isPaused ? undefined : meter,
  );
  if (time === undefined && memory === undefined) return;
  time?.add(process.pid, 1, 0);
  memory?.add(process.pid, 1, 0);
  const stopwatch = stopwatchOf(process.node.tracing.traceeOf(process), breakpoint);
  startMetering(process, stopwatch);
  stopwatch.switchTo({ time, memory }, callArguments);
}

function stopwatchOf(tracee: Tracee, { session }: Breakpoint): Stopwatch {
  const found = tracee.stopwatches.find((stopwatch) => stopwatch.session === session);
  if (found !== undefined) return found;
  tracee.willChange();
  tracee.stopwatches = [new Stopwatch(session, tracee.process), ...tracee.stopwatches];
  return tracee.stopwatches[0];
}
