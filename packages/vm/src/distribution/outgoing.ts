// The control messages for messages and exit signals. Each has several forms, by what the other node knows.
import { Atom, NIL, type Pid, type Port, Reference, type Term } from '@beamscope/term';
import type { ExitCause } from '../processes/addressee.ts';
import type { Process } from '../processes/process.ts';
import type { Connection } from './connection.ts';
import { ACTION, Capability, Operation, UNUSED } from './protocol.ts';

/** A control message as it is without a sequential trace token, or else the one that ends in the token. */
export const withToken = (plain: Operation, traced: Operation, fields: readonly Term[], token: Term): Term =>
  token === NIL ? [plain, ...fields] : [traced, ...fields, token];

function alternateAction(from: Pid, to: Term, flags: number, token: Term): Term {
  const all = flags | (to instanceof Reference ? ACTION.alias : 0);
  return token === NIL
    ? [Operation.AlternateAction, all, from, to]
    : [Operation.AlternateAction, all | ACTION.token, from, to, token];
}

function messageControl(connection: Connection, from: Pid, to: Term, hasPriority: boolean, token: Term): Term {
  if (to instanceof Atom)
    return withToken(Operation.RegisteredSend, Operation.RegisteredSendWithToken, [from, UNUSED, to], token);
  if (to instanceof Reference)
    return hasPriority && connection.can(Capability.AlternateActions)
      ? alternateAction(from, to, ACTION.priority, token)
      : withToken(Operation.AliasSend, Operation.AliasSendWithToken, [from, to], token);
  return connection.can(Capability.SendSender)
    ? withToken(Operation.SendSender, Operation.SendSenderWithToken, [from, to], token)
    : withToken(Operation.Send, Operation.SendWithToken, [UNUSED, to], token);
}

export function sendMessage(
  connection: Connection,
  sender: Process,
  to: Pid | Reference | Atom,
  message: Term,
  hasPriority: boolean,
): void {
  const token = sender.tracee?.sequence?.noteSend(to instanceof Atom ? [to, connection.name] : to, message) ?? NIL;
  for (const listener of sender.node.hooks.sendAway) listener(sender, message);
  const control = messageControl(connection, sender.pid, to, hasPriority, token);
  connection.sendFor(sender, control, message, to instanceof Reference ? Capability.Alias : undefined);
}

const EXITS = {
  link: {
    inline: [Operation.Exit, Operation.ExitWithToken],
    payload: [Operation.PayloadExit, Operation.PayloadExitWithToken],
  },
  explicit: {
    inline: [Operation.Exit2, Operation.Exit2WithToken],
    payload: [Operation.PayloadExit2, Operation.PayloadExit2WithToken],
  },
} as const;

export function sendExit(
  connection: Connection,
  from: Pid | Port,
  to: Pid,
  reason: Term,
  cause: ExitCause,
  token: Term = NIL,
): void {
  const isPayload = connection.can(Capability.ExitPayload);
  const [plain, traced] = EXITS[cause][isPayload ? 'payload' : 'inline'];
  const control = withToken(plain, traced, [from, to], token) as Term[];
  if (isPayload) connection.send(control, reason);
  else connection.send([...control, reason]);
}

export function sendExitToAlias(connection: Connection, from: Pid, to: Reference, reason: Term, hasPriority: boolean) {
  const control = alternateAction(from, to, ACTION.exit | (hasPriority ? ACTION.priority : 0), NIL);
  connection.send(control, reason, Capability.AlternateActions);
}
