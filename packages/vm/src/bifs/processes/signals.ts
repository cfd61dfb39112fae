import {
  Atom,
  atom,
  booleanAtom,
  exactEqual,
  isTuple,
  NIL,
  Pid,
  Port,
  Reference,
  type Term,
  TRUE,
} from '@beamscope/term';
import { sendExit as sendExitElsewhere, sendExitToAlias } from '../../distribution/outgoing.ts';
import { NOCONNECTION } from '../../distribution/protocol.ts';
import { badarg, raiseError } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Addressee } from '../../processes/addressee.ts';
import {
  type AliasMode,
  addMonitor,
  DOWN,
  isPriorityAlias,
  type Monitor,
  makeAlias,
  NOPROC,
  removeMonitor,
  triggerMonitor,
  useAlias,
} from '../../processes/monitors.ts';
import { NORMAL, type OnNode, Process } from '../../processes/process.ts';
import { anyTerm, aReference, defineBifs, processBif } from '../define.ts';
import { flagsOf, oneOf, optionsOf } from '../options.ts';
import { addresseeOf, connectionTo, isIdentifier, isQualifiedName, isRemotePort, priorityFlag } from './messages.ts';

export const PROCESS = atom('process');
const PORT = atom('port');
const TIME_OFFSET = atom('time_offset');

export interface MonitorOptions {
  readonly alias?: AliasMode;
  readonly tag?: Term;
  readonly hasPriority?: boolean;
}

export function monitorOptionsOf(process: OnNode, list: Term): MonitorOptions | undefined {
  let parsed: MonitorOptions = {};
  const options = optionsOf(list);
  if (options === undefined) return undefined;
  for (const [name, value] of options) {
    const alias = name === 'alias' ? oneOf(value, ['explicit_unalias', 'demonitor', 'reply_demonitor']) : undefined;
    if (alias !== undefined) parsed = { ...parsed, alias };
    else if (name === 'tag' && value !== undefined) parsed = { ...parsed, tag: value };
    else if (name === priorityFlag(process)[0] && value === undefined) parsed = { ...parsed, hasPriority: true };
    else return undefined;
  }
  return parsed;
}

function newMonitor(
  watcher: Process,
  type: Atom,
  target: Addressee | undefined,
  item: Term,
  { alias, tag, hasPriority = false }: MonitorOptions,
): Monitor {
  const reference = alias === undefined ? watcher.node.makeReference() : makeAlias(watcher, alias);
  return { reference, watcher, target, type, item, tag: tag ?? DOWN, hasPriority };
}

export function startMonitor(
  watcher: Process,
  type: Atom,
  target: Addressee | undefined,
  item: Term,
  options: MonitorOptions,
): Monitor {
  const monitor = newMonitor(watcher, type, target, item, options);
  addMonitor(monitor);
  return monitor;
}

/** Gives `undefined` unless the item is on another node, and this one is alive. */
function monitorElsewhere(process: Process, item: Term, options: MonitorOptions): Reference | undefined {
  const connection = item instanceof Reference ? undefined : connectionTo(process, item);
  if (connection === undefined) return undefined;
  const monitor = newMonitor(process, PROCESS, undefined, item, options);
  connection.monitors.monitor(monitor);
  return monitor.reference;
}

function monitor(process: Process, type: Term, what: Term, optionList: Term): Result {
  const { node } = process;
  const options = monitorOptionsOf(process, optionList);
  if (options === undefined) return badarg('badopt');
  // The offset never changes here, so such a monitor never triggers.
  if (type === TIME_OFFSET)
    return what === atom('clock_service')
      ? startMonitor(process, TIME_OFFSET, undefined, what, options).reference
      : badarg();
  if (type !== PROCESS && type !== PORT) return badarg('badtype');

  const remote = node.distribution.isAlive && type === PROCESS ? monitorElsewhere(process, what, options) : undefined;
  if (remote !== undefined) return remote;

  const item = what instanceof Atom ? [what, node.origin.name] : what;
  let found: Addressee | undefined;
  let isRemote = false;
  if (isQualifiedName(item)) {
    if (item[1] !== node.origin.name) return badarg();
    found = node.processes.named(item[0]);
  } else if (type === PROCESS ? item instanceof Pid : item instanceof Port) {
    isRemote = (item as Pid | Port).origin.name !== node.origin.name;
    if (isRemote && type === PORT) return badarg();
    found = addresseeOf(process, item as Pid | Port);
  } else {
    return badarg();
  }
  const target = found instanceof Process === (type === PROCESS) ? found : undefined;
  const started = startMonitor(process, type as Atom, target, item, options);
  if (target === undefined) triggerMonitor(started, isRemote ? NOCONNECTION : NOPROC);
  return started.reference;
}

function demonitor(process: Process, reference: Reference, optionList: Term): Result {
  const options = flagsOf(optionList, 'flush', 'info');
  if (options === undefined || reference.origin.name !== process.node.origin.name) return badarg();
  if (removeMonitor(process, reference)) return TRUE;
  if (options.includes('flush')) {
    process.mailbox.flush(
      reference,
      (message) => isTuple(message) && message.length === 5 && exactEqual(message[1], reference),
    );
  }
  return booleanAtom(!options.includes('info'));
}

/** In a release with priority messages, an exit signal can also go to an alias. */
function sendExit(process: Process, to: Term, reason: Term, optionList: Term = NIL): Result {
  const options = flagsOf(optionList, 'priority');
  if (options === undefined) return badarg('badopt');
  if (isIdentifier(to) && !isRemotePort(process, to)) {
    addresseeOf(process, to)?.receiveExit(process.pid, reason, 'explicit');
    const connection = connectionTo(process, to);
    if (connection !== undefined) sendExitElsewhere(connection, process.pid, to as Pid, reason, 'explicit');
  } else if (to instanceof Reference && process.node.release.priorityMessages) {
    const hasPriority = options.length > 0 && isPriorityAlias(process, to);
    useAlias(process, to)?.receiveExit(process.pid, reason, 'explicit', hasPriority);
    const connection = connectionTo(process, to);
    if (connection !== undefined) sendExitToAlias(connection, process.pid, to, reason, options.length > 0);
  } else {
    return badarg();
  }
  return process.unlessStopped(TRUE);
}

/** A quirk that ERTS keeps in `exit`: `normal` ends a process that sends it to itself. */
function exit(process: Process, to: Term, reason: Term, optionList: Term = NIL): Result {
  if (reason === NORMAL && !process.trapsExits && exactEqual(to, process.pid)) process.exit(reason);
  return sendExit(process, to, reason, optionList);
}

function link(process: Process, identifier: Pid | Port, optionList: Term = NIL): Result {
  const options = flagsOf(optionList, 'priority');
  if (options === undefined) return badarg('badopt');
  const isRemote = identifier.origin.name !== process.node.origin.name;
  const other = addresseeOf(process, identifier);
  setLinkPriority(process, identifier, options.length > 0);
  process.tracee?.noteLinking(identifier, other);
  if (!other?.links?.has(process)) other?.tracee?.noteLinkSignal('getting_linked', process.pid);
  const connection = isRemote ? connectionTo(process, identifier) : undefined;
  if (other !== undefined) process.link(other);
  else if (connection !== undefined) connection.links.link(process, identifier as Pid);
  else if (isRemote && identifier instanceof Port) return badarg();
  else if (isRemote || process.trapsExits) process.receiveExit(identifier, isRemote ? NOCONNECTION : NOPROC, 'link');
  else return raiseError(NOPROC);
  return process.unlessStopped(TRUE);
}

function unlink(process: Process, identifier: Pid | Port): Result {
  const { origin, distribution } = process.node;
  const isRemote = identifier.origin.name !== origin.name;
  if (isRemote && identifier instanceof Port) return badarg();
  process.tracee?.noteEvent('unlink', identifier);
  setLinkPriority(process, identifier, false);
  if (isRemote) {
    distribution.find(identifier.origin.name)?.links.unlink(process, identifier as Pid);
    return TRUE;
  }
  // The other may be exiting, and then only our own links know it.
  const other =
    addresseeOf(process, identifier) ?? [...(process.links ?? [])].find(({ id }) => exactEqual(id, identifier));
  if (other?.links?.has(process)) other.tracee?.noteLinkSignal('getting_unlinked', process.pid);
  if (other !== undefined) process.unlink(other);
  return TRUE;
}

export function setLinkPriority(process: Process, other: Pid | Port, hasPriority: boolean): void {
  const { prioritized } = process;
  if (hasPriority || prioritized.size > 0)
    process.prioritized = hasPriority ? prioritized.put(other, TRUE) : prioritized.remove(other);
}

export const signalBifs = defineBifs('erlang', {
  'exit/2': processBif([anyTerm, anyTerm], exit),
  'exit/3': processBif([anyTerm, anyTerm, anyTerm], exit),
  'exit_signal/2': processBif([anyTerm, anyTerm], sendExit),
  'exit_signal/3': processBif([anyTerm, anyTerm, anyTerm], sendExit),

  'link/1': processBif([isIdentifier], link),
  'link/2': processBif([isIdentifier, anyTerm], link),
  'unlink/1': processBif([isIdentifier], unlink),

  'monitor/2': processBif([anyTerm, anyTerm], (process, type, what) => monitor(process, type, what, NIL)),
  'monitor/3': processBif([anyTerm, anyTerm, anyTerm], monitor),
  'demonitor/1': processBif([aReference], (process, reference) => demonitor(process, reference, NIL)),
  'demonitor/2': processBif([aReference, anyTerm], demonitor),
});
