import { atom, encodeTerm, exactEqual, isTuple, Pid, Port, type Term, TRUE, type Tuple } from '@beamscope/term';
import type { Node } from '../node.ts';
import { monotonicTime, NANOSECONDS, timestampOf, uniqueNow } from '../time.ts';
import { Flag } from './flags.ts';

/** Who gets trace messages. A tracer module is made of NIFs, so ERTS's own `erl_tracer` is the only one here. */
export type Tracer = Pid | Port;

/** Where the events of a process or port go, and in what form. */
export interface Subscription {
  readonly tracer: Tracer;
  readonly flags: number;
}

const TRACE = atom('trace');
const TRACE_TS = atom('trace_ts');
const SCHEDULER_ID = 1;

export const isLocalIdentifier = (node: Node, term: Term): term is Pid | Port =>
  (term instanceof Pid || term instanceof Port) && term.origin === node.origin;

/** A pid, a port, or `{Module, State}`. */
export function tracerOf(node: Node, term: Term): Tracer | undefined {
  const state = isTuple(term) && term.length === 2 && term[0] === atom('erl_tracer') ? term[1] : term;
  return isLocalIdentifier(node, state) ? state : undefined;
}

/** `{Tag, PidOrPort}` or `{Tag, Module, State}`. */
export function tracerInOption(node: Node, tag: string, option: Tuple): Tracer | undefined {
  if (option[0] !== atom(tag) || option.length < 2) return undefined;
  if (option.length > 2) return tracerOf(node, option.slice(1));
  return isLocalIdentifier(node, option[1]) ? option[1] : undefined;
}

export const isAlive = (node: Node, tracer: Tracer): boolean =>
  (tracer instanceof Pid ? node.processes.find(tracer) : node.ports.find(tracer)) !== undefined;

/** No tracer is told about itself. */
export const listensTo = (node: Node, tracer: Tracer, subject: Pid | Port): boolean =>
  isAlive(node, tracer) && !exactEqual(tracer, subject);

export function sendToTracer(node: Node, tracer: Tracer, message: Term): void {
  if (tracer instanceof Pid) node.send(tracer, message);
  else {
    const port = node.ports.find(tracer);
    port?.driver.output(port, encodeTerm(message, node.release.encoding), port.owner);
  }
}

/** The time in the first form that the flags ask for, if they ask for any. */
export function timestampFor(node: Node, flags: number): Term | undefined {
  if (flags & Flag.timestamp)
    return timestampOf(node.tracing.usesCpuTime ? Number(monotonicTime(node, 1e6)) : uniqueNow(node));
  if (flags & Flag.strict_monotonic_timestamp) return [monotonicTime(node, NANOSECONDS), node.uniqueInteger()];
  return flags & Flag.monotonic_timestamp ? monotonicTime(node, NANOSECONDS) : undefined;
}

/** `event` is the tag and what follows it. `note` is what a match specification gave to `message`. */
export function sendEvent(
  node: Node,
  { tracer, flags }: Subscription,
  subject: Pid | Port,
  event: readonly Term[],
  note: Term = TRUE,
): void {
  if (!listensTo(node, tracer, subject)) return;
  const timestamp = timestampFor(node, flags);
  const message = [timestamp === undefined ? TRACE : TRACE_TS, subject, ...event];
  if (note !== TRUE) message.push(note);
  if (flags & Flag.scheduler_id) message.push(SCHEDULER_ID);
  if (timestamp !== undefined) message.push(timestamp);
  sendToTracer(node, tracer, message);
}
