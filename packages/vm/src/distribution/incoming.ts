import { Atom, elementsOf, isInteger, isTuple, NIL, Pid, Port, Reference, type Term } from '@beamscope/term';
import { OpenPort } from '../ports/port.ts';
import { signalPort } from '../ports/signals.ts';
import { isPriorityAlias, useAlias } from '../processes/monitors.ts';
import type { Process } from '../processes/process.ts';
import { sequenceOf } from '../tracing/sequence.ts';
import type { Connection } from './connection.ts';
import type { Signal } from './frames.ts';
import { ACTION, expect, Operation, ProtocolError } from './protocol.ts';
import { receiveSpawnRequest } from './spawning.ts';

const INVALID = 'an invalid control message';

/** Reads the elements of a control message in order, and checks each. */
class Fields {
  private position = 1;

  constructor(
    private readonly connection: Connection,
    private readonly control: readonly Term[],
    private readonly carried: Term | undefined,
  ) {}

  term(): Term {
    expect(this.position < this.control.length, INVALID);
    return this.control[this.position++];
  }

  oneOf<const Kinds extends (abstract new (...parts: never[]) => Term)[]>(
    ...kinds: Kinds
  ): InstanceType<Kinds[number]> {
    const term = this.term();
    expect(
      kinds.some((kind) => term instanceof kind),
      INVALID,
    );
    return term as InstanceType<Kinds[number]>;
  }

  name(): Atom {
    const term = this.term();
    expect(term instanceof Atom, INVALID);
    return term;
  }

  pid(): Pid {
    return this.oneOf(Pid);
  }

  reference(): Reference {
    return this.oneOf(Reference);
  }

  pidOrName(): Pid | Atom {
    return this.control[this.position] instanceof Atom ? this.name() : this.pid();
  }

  /** A process of the other node. */
  sender(): Pid {
    const pid = this.pid();
    expect(pid.origin.name === this.connection.name, INVALID);
    return pid;
  }

  flags(): number {
    const term = this.term();
    expect(typeof term === 'number', INVALID);
    return term;
  }

  /** A sequential trace token, if this form of the message has one. */
  token(isPresent: boolean): Term {
    const token = isPresent ? this.term() : NIL;
    expect(token === NIL || isToken(token), INVALID);
    return token;
  }

  payload(): Term {
    expect(this.carried !== undefined, 'a control message without its payload');
    return this.carried;
  }
}

const isToken = (term: Term): boolean =>
  isTuple(term) && term.length === 5 && [0, 2, 4].every((at) => typeof term[at] === 'number');

/** The process of ours that a signal is for. It must keep track of tokens before it gets one. */
function prepared(receiver: Process | undefined, token: Term): Process | undefined {
  if (receiver !== undefined && token !== NIL) sequenceOf(receiver);
  return receiver;
}

function receiverOf(connection: Connection, to: Term): Process | undefined {
  const { processes } = connection.node;
  if (to instanceof Reference) return useAlias(connection, to);
  return to instanceof Atom ? processes.whereis(to) : to instanceof Pid ? processes.find(to) : undefined;
}

function deliver(connection: Connection, from: Term | undefined, to: Term, token: Term, message: Term): void {
  const named = to instanceof Atom ? connection.node.processes.named(to) : undefined;
  if (named instanceof OpenPort) signalPort(named, message);
  else prepared(receiverOf(connection, to), token)?.deliver(message, false, from, token);
}

type Handler = (fields: Fields, connection: Connection) => void;

const send =
  (hasSender: boolean, hasToken: boolean): Handler =>
  (fields, connection) => {
    const from = fields.term();
    deliver(
      connection,
      hasSender ? from : undefined,
      fields.oneOf(Pid, Reference),
      fields.token(hasToken),
      fields.payload(),
    );
  };

const registeredSend =
  (hasToken: boolean): Handler =>
  (fields, connection) => {
    const [from] = [fields.oneOf(Pid, Port), fields.term()];
    deliver(connection, from, fields.name(), fields.token(hasToken), fields.payload());
  };

const exit =
  (cause: 'link' | 'explicit', hasToken: boolean, isPayload: boolean): Handler =>
  (fields, connection) => {
    const [from, to, token] = [fields.sender(), fields.pid(), fields.token(hasToken)];
    const reason = isPayload ? fields.payload() : fields.term();
    const process = prepared(receiverOf(connection, to), token);
    if (process === undefined) return;
    if (cause === 'link') connection.links.receiveExit(from, process, reason, token);
    else process.receiveExit(from, reason, cause, false, token);
  };

const monitorExit =
  (isPayload: boolean): Handler =>
  (fields, { monitors }) => {
    const [, , reference] = [fields.pidOrName(), fields.pid(), fields.reference()];
    monitors.receiveDown(reference, isPayload ? fields.payload() : fields.term());
  };

const spawnRequest =
  (hasToken: boolean): Handler =>
  (fields, connection) => {
    const reference = fields.reference();
    const parent = { pid: fields.sender(), groupLeader: fields.pid() };
    const [call, optionList, token] = [fields.term(), fields.term(), fields.token(hasToken)];
    const callArguments = elementsOf(fields.payload());
    expect(isTuple(call) && callArguments !== undefined, INVALID);
    const [module, name, arity] = call;
    expect(module instanceof Atom && name instanceof Atom && arity === callArguments.length, INVALID);
    receiveSpawnRequest(connection, { reference, parent, module, name, callArguments, optionList, token });
  };

const spawnReply =
  (hasToken: boolean): Handler =>
  (fields, connection) => {
    const [reference, to, flags, result] = [fields.reference(), fields.pid(), fields.flags(), fields.pidOrName()];
    const token = fields.token(hasToken);
    expect(result instanceof Atom || result.origin.name === connection.name, INVALID);
    prepared(receiverOf(connection, to), token);
    connection.spawnRequests.receiveReply(reference, to, flags, result, token);
  };

const alternateAction: Handler = (fields, connection) => {
  const [flags, from] = [fields.flags(), fields.oneOf(Pid, Port)];
  const to = flags & ACTION.alias ? fields.reference() : flags & ACTION.name ? fields.name() : fields.pid();
  const [token, payload] = [fields.token((flags & ACTION.token) !== 0), fields.payload()];
  const hasPriority = (flags & ACTION.priority) !== 0 && to instanceof Reference && isPriorityAlias(connection, to);
  const process = prepared(receiverOf(connection, to), token);
  if (flags & ACTION.exit) process?.receiveExit(from, payload, 'explicit', hasPriority, token);
  else process?.deliver(payload, hasPriority, from, token);
};

function unlinkId(fields: Fields): Term {
  const id = fields.term();
  expect(isInteger(id), INVALID);
  return id;
}

const HANDLERS: Readonly<Record<Operation, Handler>> = {
  [Operation.Send]: send(false, false),
  [Operation.SendWithToken]: send(false, true),
  [Operation.SendSender]: send(true, false),
  [Operation.SendSenderWithToken]: send(true, true),
  [Operation.AliasSend]: send(true, false),
  [Operation.AliasSendWithToken]: send(true, true),
  [Operation.RegisteredSend]: registeredSend(false),
  [Operation.RegisteredSendWithToken]: registeredSend(true),
  [Operation.AlternateAction]: alternateAction,

  [Operation.Link]: (fields, { links }) => links.receiveLink(fields.sender(), fields.pid()),
  [Operation.Unlink]: (fields, { links }) => links.receiveUnlink(fields.sender(), fields.pid()),
  [Operation.UnlinkId]: (fields, { links }) => {
    const id = unlinkId(fields);
    links.receiveUnlink(fields.sender(), fields.pid(), id);
  },
  [Operation.UnlinkIdAck]: (fields, { links }) => {
    const id = unlinkId(fields);
    links.receiveAcknowledgement(fields.sender(), fields.pid(), id);
  },
  [Operation.Exit]: exit('link', false, false),
  [Operation.ExitWithToken]: exit('link', true, false),
  [Operation.PayloadExit]: exit('link', false, true),
  [Operation.PayloadExitWithToken]: exit('link', true, true),
  [Operation.Exit2]: exit('explicit', false, false),
  [Operation.Exit2WithToken]: exit('explicit', true, false),
  [Operation.PayloadExit2]: exit('explicit', false, true),
  [Operation.PayloadExit2WithToken]: exit('explicit', true, true),

  [Operation.Monitor]: (fields, { monitors }) =>
    monitors.receiveMonitor(fields.sender(), fields.pidOrName(), fields.reference()),
  [Operation.Demonitor]: (fields, { monitors }) => {
    const [, , reference] = [fields.sender(), fields.term(), fields.reference()];
    monitors.receiveDemonitor(reference);
  },
  [Operation.MonitorExit]: monitorExit(false),
  [Operation.PayloadMonitorExit]: monitorExit(true),

  [Operation.SpawnRequest]: spawnRequest(false),
  [Operation.SpawnRequestWithToken]: spawnRequest(true),
  [Operation.SpawnReply]: spawnReply(false),
  [Operation.SpawnReplyWithToken]: spawnReply(true),

  [Operation.GroupLeader]: (fields, connection) => {
    const [leader, process] = [fields.pid(), receiverOf(connection, fields.pid())];
    if (process === undefined) return;
    process.willChange();
    process.groupLeader = leader;
  },
  // It is obsolete, and ERTS ignores it too.
  [Operation.NodeLink]: () => {},
};

/** Throws a `ProtocolError`, before it has changed anything, if the signal is not valid. */
export function receiveSignal(connection: Connection, { control, payload }: Signal): void {
  if (!isTuple(control) || typeof control[0] !== 'number' || !(control[0] in HANDLERS))
    throw new ProtocolError(INVALID);
  HANDLERS[control[0] as Operation](new Fields(connection, control, payload), connection);
}
