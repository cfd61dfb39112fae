import {
  Atom,
  atom,
  booleanAtom,
  isTuple,
  listOf,
  NIL,
  OK,
  Pid,
  Port,
  Reference,
  type Term,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import type { Callable } from '../../code/callable.ts';
import type { Connection } from '../../distribution/connection.ts';
import { sendMessage } from '../../distribution/outgoing.ts';
import { savePendingCall, withFlatStack } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { OpenPort } from '../../ports/port.ts';
import { signalPort } from '../../ports/signals.ts';
import type { Addressee } from '../../processes/addressee.ts';
import { isPriorityAlias, makeAlias, removeAlias, useAlias } from '../../processes/monitors.ts';
import { type OnNode, Process } from '../../processes/process.ts';
import { anAtom, anyTerm, aReference, defineBifs, processBif } from '../define.ts';
import { flagsOf } from '../options.ts';

export const isIdentifier = (term: Term): term is Pid | Port => term instanceof Pid || term instanceof Port;

/** The living process or open port that an identifier names. */
export const addresseeOf = ({ node }: Process, identifier: Pid | Port): Addressee | undefined =>
  identifier instanceof Pid ? node.processes.find(identifier) : node.ports.find(identifier);

/** The option `priority`, in the releases that have it. */
export const priorityFlag = ({ node }: OnNode): 'priority'[] => (node.release.priorityMessages ? ['priority'] : []);

/** `{Name, Node}`. */
export const isQualifiedName = (term: Term): term is readonly [Atom, Atom] =>
  isTuple(term) && term.length === 2 && term[0] instanceof Atom && term[1] instanceof Atom;

/** No signal can reach a port of another node. */
export const isRemotePort = ({ node }: Process, term: Term): boolean =>
  term instanceof Port && term.origin.name !== node.origin.name;

/** The name of the node that a destination is on, if that is another one. */
function otherNodeOf({ node }: Process, to: Term): Atom | undefined {
  const home = isQualifiedName(to) ? to[1] : to instanceof Pid || to instanceof Reference ? to.origin.name : undefined;
  return home === node.origin.name ? undefined : home;
}

/** The connection for a signal to another node. There is none while this node is not alive. */
export function connectionTo(process: Process, to: Term): Connection | undefined {
  const name = otherNodeOf(process, to);
  return name && process.node.distribution.reach(name);
}

function sendElsewhere(sender: Process, to: Term, message: Term, hasPriority: boolean): boolean {
  const connection = connectionTo(sender, to);
  if (connection !== undefined)
    sendMessage(connection, sender, isQualifiedName(to) ? to[0] : (to as Pid | Reference), message, hasPriority);
  return !isRemotePort(sender, to);
}

/** Gives false if `to` is no destination. A node that is not alive drops what is meant for another. */
function send(sender: Process, to: Term, message: Term, hasPriority = false): boolean {
  const { node } = sender;
  let receiver: Addressee | undefined;
  sender.tracee?.noteSend(to, message);
  if (isIdentifier(to)) receiver = addresseeOf(sender, to);
  else if (to instanceof Reference) receiver = useAlias(sender, to);
  else if (isQualifiedName(to)) receiver = to[1] === node.origin.name ? node.processes.named(to[0]) : undefined;
  else {
    receiver = to instanceof Atom ? node.processes.named(to) : undefined;
    if (receiver === undefined) return false;
  }
  if (receiver instanceof Process)
    receiver.deliver(message, hasPriority, sender.pid, sender.tracee?.tokenFor(receiver, to, message) ?? NIL);
  else if (receiver instanceof OpenPort) signalPort(receiver, message);
  else return sendElsewhere(sender, to, message, hasPriority);
  return true;
}

/** Lets a debugger act first. The call is then made again. */
function sendAfter(action: () => Result, { node }: Process, callArguments: readonly Term[]): Result {
  savePendingCall(node.natives.bif(atom('erlang'), atom('send'), callArguments.length) as Callable, callArguments);
  return withFlatStack(action);
}

const sendBif = processBif([anyTerm, anyTerm], (process, to, message): Result => {
  const action = process.node.hooks.beforeSend?.(process, to, message);
  if (action !== undefined) return sendAfter(action, process, [to, message]);
  return send(process, to, message) ? process.unlessStopped(message) : badarg();
});

export const messageBifs = defineBifs('erlang', {
  '!/2': sendBif,
  'send/2': sendBif,
  'send/3': processBif([anyTerm, anyTerm, anyTerm], (process, to, message, options) => {
    const flags = flagsOf(options, 'noconnect', 'nosuspend', ...priorityFlag(process));
    if (flags === undefined) return badarg('badopt');
    const otherNode = otherNodeOf(process, to);
    const connection = otherNode && process.node.distribution.find(otherNode);
    if (flags.includes('noconnect') && otherNode !== undefined && connection === undefined) return atom('noconnect');
    if (flags.includes('nosuspend') && connection?.isBusy) return atom('nosuspend');
    const action = process.node.hooks.beforeSend?.(process, to, message);
    if (action !== undefined) return sendAfter(action, process, [to, message, options]);
    const hasPriority =
      flags.includes('priority') &&
      to instanceof Reference &&
      (otherNode !== undefined || isPriorityAlias(process, to));
    return send(process, to, message, hasPriority) ? process.unlessStopped(OK) : badarg();
  }),

  'alias/1': processBif([anyTerm], (process, options) => {
    const flags = flagsOf(options, 'explicit_unalias', 'reply', ...priorityFlag(process));
    if (flags === undefined) return badarg();
    const alias = makeAlias(process, flags.findLast((flag) => flag !== 'priority') ?? 'explicit_unalias');
    if (flags.includes('priority')) process.prioritized = process.prioritized.put(alias, TRUE);
    return alias;
  }),
  'unalias/1': processBif([aReference], (process, reference) => booleanAtom(removeAlias(process, reference))),

  'register/2': processBif([anyTerm, anyTerm], (process, name, identifier) => {
    const holder = isIdentifier(identifier) ? addresseeOf(process, identifier) : undefined;
    if (!(name instanceof Atom) || name === UNDEFINED || !isIdentifier(identifier)) return badarg('none');
    if (holder === undefined) return badarg(identifier.origin === process.node.origin ? 'notalive' : 'none');
    if (holder.name !== undefined) return badarg('registered_name');
    if (process.node.processes.named(name) !== undefined) return badarg('none');
    process.node.processes.register(name, holder);
    return TRUE;
  }),
  'unregister/1': processBif([anAtom], ({ node }, name) => {
    const holder = node.processes.named(name);
    if (holder === undefined) return badarg();
    node.processes.unregister(holder);
    return TRUE;
  }),
  'whereis/1': processBif([anAtom], ({ node }, name) => node.processes.named(name)?.id ?? UNDEFINED),
  'registered/0': processBif([], ({ node }) => listOf(node.processes.registeredNames())),
});
