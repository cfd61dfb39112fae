import { Atom, atom, booleanAtom, FALSE, isTuple, listOf, NIL, Pid, Port, type Term, UNDEFINED } from '@beamscope/term';
import { oneOf } from '../bifs/options.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import type { Addressee } from '../processes/addressee.ts';
import type { Breakpoint } from './breakpoints.ts';
import { flagList } from './flags.ts';
import type { MeterKind, Patterns, Session } from './session.ts';
import { monitoredEvents } from './system-monitor.ts';
import { isAlive, isLocalIdentifier, type Subscription } from './tracer.ts';

const ALL = atom('all');
const PATTERN_ITEMS = ['traced', 'match_spec', 'meta', 'meta_match_spec'];

const patternRows = (
  { global, local, meta }: Patterns,
  meters: readonly MeterKind[],
  read: (kind: MeterKind) => Term,
) =>
  new Map<string, Term>([
    ['traced', global ? atom('global') : local ? atom('local') : FALSE],
    ['match_spec', (global ?? local)?.source ?? FALSE],
    ['meta', meta?.tracer ?? FALSE],
    ['meta_match_spec', meta?.source ?? FALSE],
    ...meters.toReversed().map((kind) => [kind, read(kind)] as const),
  ]);

function answer(rows: ReadonlyMap<string, Term>, item: Term, summary: readonly string[]): Result {
  if (item === ALL) return [item, listOf(summary.map((name) => [atom(name), rows.get(name) as Term]))];
  const value = item instanceof Atom ? rows.get(item.name) : undefined;
  return value === undefined ? badarg() : [item, value];
}

/** Gives `undefined` for a function that does not exist, and `null` for a term that names none. */
function breakpointsOf({ code, tracing }: Node, term: Term): readonly Breakpoint[] | undefined | null {
  if (!isTuple(term) || term.length !== 3) return null;
  const [module, name, arity] = term;
  if (!(module instanceof Atom && name instanceof Atom && typeof arity === 'number')) return null;
  const version = code.current(module);
  const exists = version?.file.functions.some((each) => each.name === name && each.arity === arity);
  return exists ? tracing.breakpoints.of(version, { name, arity }) : undefined;
}

function functionInfo(node: Node, session: Session, name: Term, item: Term): Result {
  const breakpoints = breakpointsOf(node, name);
  const { meters, strictInfo } = node.release.tracing;
  if (breakpoints === null || (strictInfo && !oneOf(item, [...PATTERN_ITEMS, ...meters, 'all']))) return badarg();
  const breakpoint = breakpoints?.find((each) => each.session === session);
  if (breakpoint === undefined) return [item, breakpoints === undefined ? UNDEFINED : FALSE];
  const rows = patternRows(breakpoint, meters, (kind) => breakpoint[kind]?.read() ?? FALSE);
  if (item === atom('meta') && breakpoint.meta === undefined && !strictInfo) return [item, NIL];
  return answer(rows, item, [...rows.keys()]);
}

const hasLoadSettings = ({ onLoad }: Session): boolean => Object.values(onLoad).some((value) => value !== undefined);

function loadInfo(node: Node, session: Session, item: Term): Result {
  if (!hasLoadSettings(session)) return [item, FALSE];
  const { onLoad } = session;
  const rows = patternRows(onLoad, node.release.tracing.meters, (kind) => booleanAtom(onLoad[kind] === true));
  return answer(rows, item, [...PATTERN_ITEMS, 'call_count']);
}

function subscriptionInfo(node: Node, subscription: Subscription | undefined, item: Term): Result {
  const live = subscription !== undefined && isAlive(node, subscription.tracer) ? subscription : undefined;
  if (item === atom('flags')) return [item, flagList(live?.flags ?? 0)];
  return item === atom('tracer') ? [item, live?.tracer ?? NIL] : badarg();
}

const find = (node: Node, id: Pid | Port): Addressee | undefined =>
  id instanceof Pid ? node.processes.find(id) : node.ports.find(id);

export function traceInfo(node: Node, session: Session, subject: Term, item: Term): Result {
  if (isTuple(subject)) return functionInfo(node, session, subject, item);
  if (isLocalIdentifier(node, subject)) {
    const found = find(node, subject);
    if (found === undefined && (subject instanceof Port || oneOf(item, ['flags', 'tracer']))) return UNDEFINED;
    return subscriptionInfo(node, found?.tracee?.liveSubscriptionIn(session), item);
  }
  const name = subject instanceof Atom ? subject.name : undefined;
  switch (name) {
    case 'on_load':
      return loadInfo(node, session, item);
    case 'send':
    case 'receive':
      return item === atom('match_spec') ? [item, session[name]?.source ?? FALSE] : badarg();
    case 'new':
    case 'new_processes':
      return subscriptionInfo(node, session.newProcesses, item);
    case 'new_ports':
      return subscriptionInfo(node, session.newPorts, item);
    default: {
      const asksMonitor = name === 'system' && item === ALL && node.release.tracing.monitorsBySession;
      return asksMonitor ? [subject, monitoredEvents(session)] : badarg('badopt');
    }
  }
}

const CONCERNS = new Map<string, (session: Session) => unknown>([
  ['any', () => true],
  ['on_load', hasLoadSettings],
  ['send', ({ send }) => send],
  ['receive', ({ receive }) => receive],
  ['new', ({ newProcesses }) => newProcesses],
  ['new_processes', ({ newProcesses }) => newProcesses],
  ['new_ports', ({ newPorts }) => newPorts],
]);

/** `trace:session_info/1`. */
export function sessionInfo(node: Node, subject: Term, item: Term): Result {
  const listed = (sessions: readonly Session[]): Term => [
    item,
    listOf(sessions.map((each) => each.weakReference).reverse()),
  ];
  if (item !== atom('session')) return badarg();
  if (isTuple(subject)) {
    const breakpoints = breakpointsOf(node, subject);
    if (breakpoints === null) return badarg();
    return breakpoints === undefined ? [item, UNDEFINED] : listed(breakpoints.map(({ session }) => session));
  }
  if (isLocalIdentifier(node, subject)) {
    const found = find(node, subject);
    return found === undefined ? UNDEFINED : listed(found.tracee?.subscriptions.map(({ session }) => session) ?? []);
  }
  const concerns = subject instanceof Atom ? CONCERNS.get(subject.name) : undefined;
  return concerns === undefined ? badarg('badopt') : listed(node.tracing.sessions.filter(concerns));
}
