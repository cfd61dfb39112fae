import {
  Atom,
  atom,
  booleanAtom,
  elementsOf,
  FALSE,
  isList,
  isTuple,
  listOf,
  NIL,
  OK,
  Pid,
  type Term,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import { aCount, anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { booleanOf } from '../bifs/options.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { NANOSECONDS_PER_MILLISECOND } from '../time.ts';
import type { Session } from './session.ts';
import type { Tracee } from './tracee.ts';
import { isAlive } from './tracer.ts';

/** In the order in which they are listed. Our ports are never busy and our collections take no time. */
const EVENTS = ['busy_dist_port', 'busy_port', 'large_heap', 'long_schedule', 'long_gc', 'long_message_queue'] as const;
type MonitorEvent = (typeof EVENTS)[number];

export interface MonitorSettings {
  readonly receiver: Pid;
  /** The limit of each event that is on, or `true` where it has none. */
  readonly limits: { readonly [Event in MonitorEvent]?: Term };
}

const SMALLEST_LARGE_HEAP = 16_384;

/** The limit as it is read back, `false` for none, or `undefined` if it is not allowed. */
function limitOf({ release }: Node, event: string, value: Term | undefined): Term | undefined {
  const { monitorsBySession, monitorsQueues } = release.tracing;
  const isSwitch = event === 'busy_port' || event === 'busy_dist_port';
  if (value === undefined) return isSwitch ? TRUE : undefined;
  if (monitorsBySession && (value === FALSE || (isSwitch && booleanOf(value)))) return value;
  if (isSwitch) return undefined;
  if (event !== 'long_message_queue')
    return aCount(value) ? Math.max(value, event === 'large_heap' ? SMALLEST_LARGE_HEAP : 1) : undefined;
  const isRange = isTuple(value) && value.length === 2 && aCount(value[0]) && aCount(value[1]) && value[0] < value[1];
  return monitorsQueues && isRange ? value : undefined;
}

function changedLimits(node: Node, old: MonitorSettings['limits'], list: Term): MonitorSettings['limits'] | undefined {
  const limits = { ...old };
  const options = elementsOf(list);
  for (const option of options ?? []) {
    const [name, value] = isTuple(option) && option.length === 2 ? option : [option];
    const event = EVENTS.find((each) => name instanceof Atom && name.name === each);
    const limit = event && limitOf(node, event, value);
    if (event === undefined || limit === undefined) return undefined;
    limits[event] = limit === FALSE ? undefined : limit;
  }
  return options && limits;
}

export const monitoredEvents = ({ monitor }: Session): Term =>
  listOf(
    EVENTS.flatMap((event): Term[] => {
      const limit = monitor?.limits[event];
      return limit === undefined ? [] : [limit === TRUE ? atom(event) : [atom(event), limit]];
    }),
  );

function settingsOf(node: Node, session: Session): Term {
  const { monitor } = session;
  return monitor !== undefined && isAlive(node, monitor.receiver)
    ? [monitor.receiver, monitoredEvents(session)]
    : UNDEFINED;
}

function store(node: Node, session: Session, monitor: MonitorSettings | undefined, result: Term): Term {
  session.willChange();
  session.monitor = monitor;
  node.tracing.settingsChanged();
  return result;
}

/** The list replaces the old settings, except in a session with a tracer, where it changes them. */
function setMonitor(node: Node, session: Session, receiver: Term, list: Term): Result {
  const { tracer, monitor } = session;
  if (tracer !== undefined) {
    const limits = changedLimits(node, monitor?.limits ?? {}, list);
    if (receiver !== atom('session') || !(tracer instanceof Pid) || limits === undefined) return badarg();
    return store(node, session, { receiver: tracer, limits }, OK);
  }
  if (node.release.tracing.monitorsBySession && !isList(list)) return badarg();
  if (receiver === UNDEFINED || list === NIL) return store(node, session, undefined, settingsOf(node, session));
  const limits = changedLimits(node, {}, list);
  if (!(receiver instanceof Pid) || !isAlive(node, receiver) || limits === undefined) return badarg();
  return store(node, session, { receiver, limits }, settingsOf(node, session));
}

function tell({ node, pid }: Process, { monitor }: Session, event: MonitorEvent, details: Term): void {
  if (monitor !== undefined && monitor.receiver.number !== pid.number)
    node.send(monitor.receiver, [atom('monitor'), pid, atom(event), details]);
}

const sessionsPast = ({ tracing }: Node, event: MonitorEvent, amount: number): Session[] =>
  tracing.sessions.filter(({ monitor }) => amount >= ((monitor?.limits[event] as number | undefined) ?? Infinity));

export function monitorSlice(
  process: Process,
  nanoseconds: number,
  from: Term = UNDEFINED,
  to: Term = UNDEFINED,
): void {
  const timeout = Math.floor(nanoseconds / NANOSECONDS_PER_MILLISECOND);
  for (const session of sessionsPast(process.node, 'long_schedule', timeout - 1)) {
    const details = [
      [atom('timeout'), timeout],
      [atom('in'), from],
      [atom('out'), to],
    ];
    tell(process, session, 'long_schedule', listOf(details));
  }
}

export function monitorHeap(process: Process, words: number, details: Term): void {
  for (const session of sessionsPast(process.node, 'large_heap', words)) tell(process, session, 'large_heap', details);
}

/** `change` is what is about to happen to the length of the queue. */
export function monitorMessageQueue(tracee: Tracee, change = 0): void {
  const { process } = tracee;
  for (const session of tracee.node.tracing.sessions) {
    const range = session.monitor?.limits.long_message_queue as readonly number[] | undefined;
    if (range === undefined) continue;
    const length = process.mailbox.length + change;
    const wasLong = tracee.longQueueIn.includes(session);
    if (wasLong ? length > range[0] : length < range[1]) continue;
    tracee.willChange();
    tracee.longQueueIn = wasLong
      ? tracee.longQueueIn.filter((other) => other !== session)
      : [...tracee.longQueueIn, session];
    tell(process, session, 'long_message_queue', booleanAtom(!wasLong));
  }
}

function inSession({ node }: Process, term: Term, action: (session: Session) => Result): Result {
  const session = term === atom('legacy') ? node.tracing.legacy : node.tracing.findSession(term);
  return session?.isAlive ? action(session) : badarg();
}

export const systemMonitorBifs = [
  ...defineBifs('erlang', {
    'system_monitor/0': processBif([], ({ node }) => settingsOf(node, node.tracing.legacy)),
    'system_monitor/1': processBif([anyTerm], ({ node }, settings) => {
      if (settings === UNDEFINED) return setMonitor(node, node.tracing.legacy, UNDEFINED, NIL);
      if (!isTuple(settings) || settings.length !== 2) return badarg();
      return setMonitor(node, node.tracing.legacy, settings[0], settings[1]);
    }),
    'system_monitor/2': processBif([anyTerm, anyTerm], ({ node }, receiver, list) =>
      setMonitor(node, node.tracing.legacy, receiver, list),
    ),
  }),
  ...defineBifs('erts_internal', {
    'system_monitor/1': processBif([anyTerm], (process, name) =>
      inSession(process, name, (session) => settingsOf(process.node, session)),
    ),
    'system_monitor/3': processBif([anyTerm, anyTerm, anyTerm], (process, name, receiver, list) =>
      inSession(process, name, (session) => setMonitor(process.node, session, receiver, list)),
    ),
  }),
];
