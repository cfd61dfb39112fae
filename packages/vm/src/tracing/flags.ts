import { Atom, atom, elementsOf, isTuple, listOf, type Term } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { Session } from './session.ts';
import { type Tracer, tracerInOption } from './tracer.ts';

/** The bits are those that `process_info(Pid, trace)` shows, and the order is that of `trace_info/2`. */
export const Flag = {
  running_procs: 1 << 21,
  running_ports: 1 << 20,
  ports: 1 << 22,
  scheduler_id: 1 << 23,
  silent: 1 << 17,
  return_to: 1 << 16,
  arity: 1 << 15,
  garbage_collection: 1 << 14,
  exiting: 1 << 24,
  running: 1 << 13,
  set_on_first_link: 1 << 9,
  set_on_link: 1 << 8,
  set_on_first_spawn: 1 << 7,
  procs: 1 << 11,
  call: 1 << 10,
  set_on_spawn: 1 << 6,
  receive: 1 << 5,
  send: 1 << 4,
  monotonic_timestamp: 1 << 2,
  strict_monotonic_timestamp: 1 << 1,
  timestamp: 1 << 0,
} as const;

const BITS: ReadonlyMap<string, number> = new Map(Object.entries(Flag));
const ALL_FLAGS = [...BITS.values()].reduce((all, bit) => all | bit);

const TIMESTAMP_FLAGS = Flag.timestamp | Flag.strict_monotonic_timestamp | Flag.monotonic_timestamp;
export const PROCESS_FLAGS = ALL_FLAGS & ~(Flag.ports | Flag.running_ports);
export const PORT_FLAGS =
  TIMESTAMP_FLAGS | Flag.ports | Flag.running_ports | Flag.scheduler_id | Flag.silent | Flag.send | Flag.receive;

export function flagBit(term: Term): number | undefined {
  if (!(term instanceof Atom)) return undefined;
  return term.name === 'all' ? ALL_FLAGS : BITS.get(term.name);
}

export const flagList = (flags: number): Term =>
  listOf([...BITS].flatMap(([name, bit]) => (flags & bit ? [atom(name)] : [])));

export interface FlagOptions {
  flags: number;
  tracer: Tracer | undefined;
  cpuTimestamp: boolean;
}

/** Reads the list of `erlang:trace/3`. A session with a tracer of its own takes no other. */
export function flagOptionsOf(node: Node, session: Session, list: Term): FlagOptions | undefined {
  const elements = elementsOf(list);
  if (elements === undefined) return undefined;
  const options: FlagOptions = { flags: 0, tracer: undefined, cpuTimestamp: false };
  for (const element of elements) {
    const bit = flagBit(element);
    if (bit !== undefined) options.flags |= bit;
    else if (element === atom('cpu_timestamp')) options.cpuTimestamp = true;
    else if (isTuple(element) && session.tracer === undefined) {
      options.tracer = tracerInOption(node, 'tracer', element);
      if (options.tracer === undefined) return undefined;
    } else return undefined;
  }
  return options;
}
