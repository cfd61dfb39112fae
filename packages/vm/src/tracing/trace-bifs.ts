import { Atom, atom, charlistOf, exactEqual, FALSE, NIL, Pid, type Term, TRUE, UNDEFINED } from '@beamscope/term';
import { anAtom, anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { booleanOf } from '../bifs/options.ts';
import { switchOut } from '../execution/control.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Addressee } from '../processes/addressee.ts';
import { logError } from '../processes/exit.ts';
import type { Process } from '../processes/process.ts';
import { flagOptionsOf, PORT_FLAGS, PROCESS_FLAGS } from './flags.ts';
import { sessionInfo, traceInfo } from './info-bifs.ts';
import { tracePattern } from './pattern-bifs.ts';
import type { Session } from './session.ts';
import { isAlive, isLocalIdentifier, type Subscription, type Tracer, tracerOf } from './tracer.ts';

/** A change of flags. Turning flags off needs no tracer. */
interface Change {
  readonly session: Session;
  readonly isOn: boolean;
  readonly flags: number;
  readonly tracer: Tracer | undefined;
}

const GROUPS = new Map<string, readonly ('processes' | 'ports' | 'newProcesses' | 'newPorts')[]>([
  ['all', ['processes', 'ports', 'newProcesses', 'newPorts']],
  ['processes', ['processes', 'newProcesses']],
  ['ports', ['ports', 'newPorts']],
  ['existing', ['processes', 'ports']],
  ['existing_processes', ['processes']],
  ['existing_ports', ['ports']],
  ['new', ['newProcesses', 'newPorts']],
  ['new_processes', ['newProcesses']],
  ['new_ports', ['newPorts']],
]);

function changed(old: Subscription | undefined, { isOn, flags, tracer }: Change): Subscription | undefined {
  const result = isOn ? (old?.flags ?? 0) | flags : (old?.flags ?? 0) & ~flags;
  return result === 0 ? undefined : { flags: result, tracer: (tracer ?? old?.tracer) as Tracer };
}

/** Gives false if another tracer has it. */
function changeFlags(subject: Addressee, change: Change): boolean {
  const { session, isOn, tracer } = change;
  const old = subject.tracee?.liveSubscriptionIn(session);
  if (isOn && old !== undefined && !exactEqual(old.tracer, tracer as Tracer)) return false;
  const next = changed(old, change);
  if (next === undefined) subject.tracee?.unsubscribe(session);
  else subject.node.tracing.traceeOf(subject).subscribe(session, next.tracer, next.flags);
  return true;
}

function traceGroup({ node }: Process, name: Term, change: Change): Result {
  const groups = name instanceof Atom ? GROUPS.get(name.name) : undefined;
  if (groups === undefined) return badarg();
  const { session } = change;
  let count = 0;
  for (const group of groups) {
    const flags = change.flags & (group === 'ports' || group === 'newPorts' ? PORT_FLAGS : PROCESS_FLAGS);
    if (flags === 0) continue;
    if (group === 'processes' || group === 'ports') {
      for (const subject of node[group].all()) if (changeFlags(subject, change)) count++;
    } else {
      const old = session[group];
      session.willChange();
      session[group] = changed(old && isAlive(node, old.tracer) ? old : undefined, { ...change, flags });
    }
  }
  node.tracing.settingsChanged();
  return count;
}

function trace(process: Process, session: Session, target: Term, how: Term, list: Term): Result {
  const { node } = process;
  const options = flagOptionsOf(node, session, list);
  if (options === undefined) return badarg('badopt');
  const isOn = booleanOf(how);
  if (isOn === undefined || (options.cpuTimestamp && target !== atom('all'))) return badarg();
  const tracer = options.tracer ?? (isOn ? (session.tracer ?? process.pid) : undefined);
  const change = { session, isOn, flags: options.flags, tracer };
  if (options.cpuTimestamp) {
    node.tracing.willChange();
    node.tracing.usesCpuTime = isOn;
  }
  if (!isLocalIdentifier(node, target)) return traceGroup(process, target, change);
  const subject = target instanceof Pid ? node.processes.find(target) : node.ports.find(target);
  if (subject === undefined) return badarg();
  if (changeFlags(subject, change)) return 1;
  logError(process, '~s~n', [charlistOf('** can only have one tracer per process\n')]);
  return badarg();
}

/** Trace messages are never under way here. The others get a turn, as they do while the caller waits in ERTS. */
function traceDelivered(process: Process, subject: Term): Result {
  const { node } = process;
  if (subject !== atom('all') && !(subject instanceof Pid && subject.origin === node.origin)) return badarg();
  const reference = node.makeReference();
  for (const other of node.processes.all()) other.tracee?.reportSignals();
  process.deliver([atom('trace_delivered'), subject, reference]);
  return switchOut(reference);
}

function createSession({ node }: Process, name: Atom, tracerTerm: Term, options: Term): Result {
  const tracer = tracerOf(node, tracerTerm);
  if (options !== NIL || (tracer === undefined && tracerTerm !== UNDEFINED)) return badarg();
  const session = node.tracing.createSession(name, tracer);
  return [node.makeReference(session), session.weakReference];
}

function destroySession({ node }: Process, term: Term): Result {
  const session = node.tracing.findSession(term);
  if (session === undefined) return badarg('badopt');
  if (!session.isAlive) return FALSE;
  node.tracing.destroySession(session);
  return switchOut(TRUE);
}

function inSession({ node }: Process, term: Term, action: (session: Session) => Result): Result {
  const session = node.tracing.findSession(term);
  return session?.isAlive ? action(session) : badarg('session');
}

export const traceBifs = [
  ...defineBifs('erlang', {
    'trace_delivered/1': processBif([anyTerm], traceDelivered),
    'trace_info/2': processBif([anyTerm, anyTerm], ({ node }, subject, item) =>
      traceInfo(node, node.tracing.legacy, subject, item),
    ),
  }),
  ...defineBifs('erts_internal', {
    'trace/3': processBif([anyTerm, anyTerm, anyTerm], (process, ...request) =>
      trace(process, process.node.tracing.legacy, ...request),
    ),
    'trace/4': processBif([anyTerm, anyTerm, anyTerm, anyTerm], (process, name, ...request) =>
      inSession(process, name, (session) => trace(process, session, ...request)),
    ),
    'trace_pattern/3': processBif([anyTerm, anyTerm, anyTerm], (process, ...request) =>
      tracePattern(process, process.node.tracing.legacy, ...request),
    ),
    'trace_pattern/4': processBif([anyTerm, anyTerm, anyTerm, anyTerm], (process, name, ...request) =>
      inSession(process, name, (session) => tracePattern(process, session, ...request)),
    ),
    'trace_info/3': processBif([anyTerm, anyTerm, anyTerm], (process, name, subject, item) =>
      name === atom('any')
        ? sessionInfo(process.node, subject, item)
        : inSession(process, name, (session) => traceInfo(process.node, session, subject, item)),
    ),
    'trace_session_create/3': processBif([anAtom, anyTerm, anyTerm], createSession),
    'trace_session_destroy/1': processBif([anyTerm], destroySession),
  }),
];
