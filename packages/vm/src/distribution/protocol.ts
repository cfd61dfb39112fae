// https://www.erlang.org/doc/apps/erts/erl_dist_protocol.html
import { atom } from '@beamscope/term';

/** The first element of a control message. */
export enum Operation {
  Link = 1,
  Send = 2,
  Exit = 3,
  Unlink = 4,
  NodeLink = 5,
  RegisteredSend = 6,
  GroupLeader = 7,
  Exit2 = 8,
  SendWithToken = 12,
  ExitWithToken = 13,
  RegisteredSendWithToken = 16,
  Exit2WithToken = 18,
  Monitor = 19,
  Demonitor = 20,
  MonitorExit = 21,
  SendSender = 22,
  SendSenderWithToken = 23,
  PayloadExit = 24,
  PayloadExitWithToken = 25,
  PayloadExit2 = 26,
  PayloadExit2WithToken = 27,
  PayloadMonitorExit = 28,
  SpawnRequest = 29,
  SpawnRequestWithToken = 30,
  SpawnReply = 31,
  SpawnReplyWithToken = 32,
  AliasSend = 33,
  AliasSendWithToken = 34,
  UnlinkId = 35,
  UnlinkIdAck = 36,
  AlternateAction = 37,
}

/** The distribution flags that the runtime looks at, by the number of their bit. */
export enum Capability {
  Published = 0,
  Monitors = 3,
  MonitorsByName = 5,
  AtomCache = 13,
  SendSender = 19,
  ExitPayload = 22,
  Fragments = 23,
  UnlinkId = 25,
  Spawn = 32,
  Alias = 35,
  AlternateActions = 37,
}

export const hasCapability = (flags: number, capability: Capability): boolean =>
  Math.floor(flags / 2 ** capability) % 2 === 1;

/** The flags of an `AlternateAction`. */
export const ACTION = { priority: 1, token: 2, alias: 4, name: 8, exit: 16 } as const;

/** The flags of a `SpawnReply`. */
export const SPAWNED = { link: 1, monitor: 2 } as const;

/** Stands in a control message where a cookie once did. */
export const UNUSED = atom('');
export const NOCONNECTION = atom('noconnection');
export const NO_NODE = atom('nonode@nohost');

/** What a peer sent is not the protocol. It ends that connection. */
export class ProtocolError extends Error {}

export function expect(condition: boolean, what: string): asserts condition {
  if (!condition) throw new ProtocolError(what);
}
