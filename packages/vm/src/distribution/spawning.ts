import {
  type Atom,
  atom,
  booleanAtom,
  elementsOf,
  isTuple,
  lengthOf,
  listOf,
  NIL,
  type Pid,
  type Reference,
  type Term,
} from '@beamscope/term';
import { anAtom } from '../bifs/define.ts';
import { oneOf, optionsOf } from '../bifs/options.ts';
import { applyOption, isFull, REPLY_CHOICES, type SpawnOptions } from '../bifs/processes/spawning.ts';
import type { Result } from '../execution/machine.ts';
import { makeAlias } from '../processes/monitors.ts';
import type { Process } from '../processes/process.ts';
import { spawnProcess } from '../processes/spawn.ts';
import { sequenceOf, type Token } from '../tracing/sequence.ts';
import { traceRemoteSpawn } from '../tracing/spawning.ts';
import type { Connection } from './connection.ts';
import { withToken } from './outgoing.ts';
import { Capability, NOCONNECTION, Operation, SPAWNED } from './protocol.ts';
import { refuseSpawn, type SpawnRequest } from './spawn-requests.ts';

const SPAWN_REQUEST = atom('spawn_request');

/** Parts the options that concern the parent from those that the other node judges. */
function splitOptions(parent: Process, given: readonly Term[], takesReply: boolean) {
  const own: SpawnOptions = {};
  const passed: Term[] = [];
  let reply: SpawnRequest['reply'] = 'yes';
  let replyTag: Term = atom('spawn_reply');
  let isValid = true;
  for (const option of given) {
    const [key, value] = isTuple(option) && option.length === 2 ? option : [option];
    const name = oneOf(key, ['link', 'monitor', 'reply', 'reply_tag']);
    if (name === 'link' || name === 'monitor') {
      isValid = applyOption(parent, own, name, value) && isValid;
      passed.push(key);
    } else if (name === undefined || value === undefined || !takesReply) passed.push(option);
    else if (name === 'reply_tag') replyTag = value;
    else {
      isValid &&= oneOf(value, REPLY_CHOICES) !== undefined;
      reply = oneOf(value, REPLY_CHOICES) ?? reply;
    }
  }
  return { own, passed: listOf(passed), reply, replyTag, isValid };
}

/** `erts_internal:dist_spawn_request/4`. */
export function requestSpawn(parent: Process, name: Atom, call: Term, optionList: Term, caller: Atom): Result {
  const { node } = parent;
  const given = elementsOf(optionList);
  if (!isTuple(call) || !anAtom(call[0]) || !anAtom(call[1]) || lengthOf(call[2]) < 0 || given === undefined)
    return atom('badarg');
  const { own, passed, reply, replyTag, isValid } = splitOptions(parent, given, caller === SPAWN_REQUEST);
  const { monitor } = own;
  const reference = monitor?.alias === undefined ? node.makeReference() : makeAlias(parent, monitor.alias);
  const request = { parent, reference, reply, replyTag, monitor, isPriorityLink: own.isPriorityLink ?? false };
  const connection = isValid ? node.distribution.reach(name) : undefined;
  if (connection === undefined) refuseSpawn(request, isValid ? NOCONNECTION : atom('badopt'));
  else if (connection.state === 'up' && !connection.can(Capability.Spawn)) refuseSpawn(request, atom('notsup'));
  else {
    const fields = [reference, parent.pid, parent.groupLeader, [call[0], call[1], lengthOf(call[2])], passed];
    const token = parent.tracee?.sequence?.noteSend(name, [SPAWN_REQUEST, ...fields, replyTag, call[2]]) ?? NIL;
    const control = withToken(Operation.SpawnRequest, Operation.SpawnRequestWithToken, fields, token);
    connection.spawnRequests.add(request);
    connection.sendFor(parent, control, call[2], Capability.Spawn);
  }
  return parent.unlessStopped(caller === SPAWN_REQUEST ? reference : [reference, booleanAtom(monitor !== undefined)]);
}

export interface ReceivedRequest {
  readonly reference: Reference;
  readonly parent: { readonly pid: Pid; readonly groupLeader: Pid };
  readonly module: Atom;
  readonly name: Atom;
  readonly callArguments: readonly Term[];
  readonly optionList: Term;
  readonly token: Term;
}

export function receiveSpawnRequest(connection: Connection, request: ReceivedRequest): void {
  const { node } = connection;
  const { reference, parent, module, name, callArguments, optionList } = request;
  const reply = (flags: number, result: Term, token: Term): void =>
    void connection.send(
      withToken(Operation.SpawnReply, Operation.SpawnReplyWithToken, [reference, parent.pid, flags, result], token),
    );
  const options: SpawnOptions = {};
  const isValid = optionsOf(optionList)?.every(([key, value]) => applyOption(connection, options, key, value));
  if (!isValid || isFull(connection)) {
    reply(0, atom(isValid ? 'system_limit' : 'badopt'), request.token);
    return;
  }
  const child = spawnProcess(node, parent, module, name, callArguments, options);
  traceRemoteSpawn(parent.pid, child, callArguments);
  if (options.link) connection.links.receiveLink(parent.pid, child.pid);
  if (options.monitor) connection.monitors.receiveMonitor(parent.pid, child.pid, reference);
  let token: Term = NIL;
  if (request.token !== NIL) {
    const sequence = sequenceOf(child);
    const call = [module, name, callArguments.length];
    const tag = atom('spawn_reply');
    const asked = [
      SPAWN_REQUEST,
      reference,
      parent.pid,
      parent.groupLeader,
      call,
      optionList,
      tag,
      listOf(callArguments),
    ];
    sequence.adopt(request.token as Token, asked);
    token = sequence.noteSend(parent.pid, [tag, reference, atom('ok'), child.pid]) ?? NIL;
  }
  reply((options.link ? SPAWNED.link : 0) | (options.monitor ? SPAWNED.monitor : 0), child.pid, token);
}
