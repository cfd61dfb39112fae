import {
  Atom,
  atom,
  booleanAtom,
  exactEqual,
  isTuple,
  NIL,
  Pid,
  Port,
  type Reference,
  type Term,
  TRUE,
} from '@beamscope/term';
import { badarg, raiseError } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Addressee } from '../../processes/addressee.ts';
import {
  type AliasMode,
  addMonitor,
  DOWN,
  type Monitor,
  makeAlias,
  NOPROC,
  removeMonitor,
  triggerMonitor,
} from '../../processes/monitors.ts';
import { NORMAL, Process } from '../../processes/process.ts';
import { anyTerm, aReference, defineBifs, processBif } from '../define.ts';
import { flagsOf, oneOf, optionsOf } from '../options.ts';
import { addresseeOf, isIdentifier, isQualifiedName } from './messages.ts';

export const PROCESS = atom('process');
const PORT = atom('port');
const TIME_OFFSET = atom('time_offset');
const NOCONNECTION = atom('noconnection');

export interface MonitorOptions {
  readonly alias?: AliasMode;
  readonly tag?: Term;
}

export function monitorOptionsOf(list: Term): MonitorOptions | undefined {
  let parsed: MonitorOptions = {};
  const options = optionsOf(list);
  if (options === undefined) return undefined;
  for (const [name, value] of options) {
    const alias = name === 'alias' ? oneOf(value, ['explicit_unalias', 'demonitor', 'reply_demonitor']) : undefined;
    if (alias !== undefined) parsed = { ...parsed, alias };
    else if (name === 'tag' && value !== undefined) parsed = { ...parsed, tag: value };
    else return undefined;
  }
  return parsed;
}

export function startMonitor(
  watcher: Process,
  type: Atom,
  target: Addressee | undefined,
  item: Term,
  { alias, tag }: MonitorOptions,
): Monitor {
  const reference = alias === undefined ? watcher.node.makeReference() : makeAlias(watcher, alias);
  const monitor = { reference, watcher, target, type, item, tag: tag ?? DOWN };
  addMonitor(monitor);
  return monitor;
}

function monitor(process: Process, type: Term, what: Term, optionList: Term): Result {
  const { node } = process;
  const options = monitorOptionsOf(optionList);
  if (options === undefined) return badarg('badopt');
  // The offset never changes here, so such a monitor never triggers.
  if (type === TIME_OFFSET)
    return what === atom('clock_service')
      ? startMonitor(process, TIME_OFFSET, undefined, what, options).reference
      : badarg();
  if (type !== PROCESS && type !== PORT) return badarg('badtype');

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

function sendExit(process: Process, identifier: Pid | Port, reason: Term): Result {
  addresseeOf(process, identifier)?.receiveExit(process.pid, reason, 'explicit');
  return process.unlessStopped(TRUE);
}

export const signalBifs = defineBifs('erlang', {
  'exit/2': processBif([isIdentifier, anyTerm], (process, identifier, reason) => {
    // A quirk that ERTS keeps: `normal` ends a process that sends it to itself.
    if (reason === NORMAL && !process.trapsExits && addresseeOf(process, identifier) === process) process.exit(reason);
    return sendExit(process, identifier, reason);
  }),
  'exit_signal/2': processBif([isIdentifier, anyTerm], sendExit),

  'link/1': processBif([isIdentifier], (process, identifier) => {
    const isRemote = identifier.origin.name !== process.node.origin.name;
    const other = addresseeOf(process, identifier);
    if (other !== undefined) process.link(other);
    else if (isRemote && identifier instanceof Port) return badarg();
    else if (isRemote || process.trapsExits) process.receiveExit(identifier, isRemote ? NOCONNECTION : NOPROC, 'link');
    else return raiseError(NOPROC);
    return process.unlessStopped(TRUE);
  }),
  'unlink/1': processBif([isIdentifier], (process, identifier) => {
    // The other may be exiting, and then only our own links know it.
    const other =
      addresseeOf(process, identifier) ?? [...(process.links ?? [])].find(({ id }) => exactEqual(id, identifier));
    if (other !== undefined) process.unlink(other);
    return TRUE;
  }),

  'monitor/2': processBif([anyTerm, anyTerm], (process, type, what) => monitor(process, type, what, NIL)),
  'monitor/3': processBif([anyTerm, anyTerm, anyTerm], monitor),
  'demonitor/1': processBif([aReference], (process, reference) => demonitor(process, reference, NIL)),
  'demonitor/2': processBif([aReference, anyTerm], demonitor),
});
