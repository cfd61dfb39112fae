// https://www.erlang.org/doc/apps/erts/erl_dist_protocol.html#link-protocol
import { exactEqual, NIL, type Pid, type Port, type Term } from '@beamscope/term';
import { Addressee, type ExitCause } from '../processes/addressee.ts';
import { NOPROC } from '../processes/monitors.ts';
import type { Process } from '../processes/process.ts';
import { VersionedMap } from '../state/containers.ts';
import type { Connection } from './connection.ts';
import { sendExit } from './outgoing.ts';
import { Capability, NOCONNECTION, Operation } from './protocol.ts';

const keyOf = ({ number, serial, origin }: Pid): string => `${number}.${serial}.${origin.creation}`;
const pairOf = (local: Pid, remote: Pid): string => `${local.number} ${keyOf(remote)}`;

/** Stands for a process of another node among the links of ours, which so need not know the difference. */
class RemoteProcess extends Addressee {
  constructor(
    private readonly connection: Connection,
    private readonly pid: Pid,
  ) {
    super(connection.node);
  }

  get id(): Pid {
    return this.pid;
  }

  get isAlive(): boolean {
    return this.connection.state !== 'closed';
  }

  receiveExit(from: Pid | Port, reason: Term, cause: ExitCause, _hasPriority?: boolean, token: Term = NIL): void {
    sendExit(this.connection, from, this.pid, reason, cause, token);
    this.connection.links.forgetIfUnlinked(this);
  }
}

/** The links that cross one connection. */
export class RemoteLinks {
  private readonly remotes: VersionedMap<string, RemoteProcess>;
  /** The unlinks that the other node has not acknowledged, with their ids. */
  private readonly unlinking: VersionedMap<string, Term>;

  constructor(private readonly connection: Connection) {
    this.remotes = new VersionedMap(connection.node.history);
    this.unlinking = new VersionedMap(connection.node.history);
  }

  link(process: Process, other: Pid): void {
    if (this.add(process, other)) this.connection.send([Operation.Link, process.pid, other]);
  }

  unlink(process: Process, other: Pid): void {
    const { connection } = this;
    if (!this.remove(process, other)) return;
    if (connection.state === 'up' && !connection.can(Capability.UnlinkId)) {
      connection.send([Operation.Unlink, process.pid, other]);
      return;
    }
    const id = connection.node.uniqueInteger();
    this.unlinking.set(pairOf(process.pid, other), id);
    connection.send([Operation.UnlinkId, id, process.pid, other]);
  }

  /** Makes our end of a link, and tells whether it is new. */
  add(process: Process, other: Pid): boolean {
    const remote = this.remotes.get(keyOf(other)) ?? new RemoteProcess(this.connection, other);
    if (process.links?.has(remote)) return false;
    this.remotes.set(keyOf(other), remote);
    this.unlinking.delete(pairOf(process.pid, other));
    process.link(remote);
    return true;
  }

  receiveLink(from: Pid, to: Pid): void {
    const process = this.connection.node.processes.find(to);
    if (process === undefined) sendExit(this.connection, to, from, NOPROC, 'link');
    else if (!this.unlinking.has(pairOf(process.pid, from)) && this.add(process, from))
      process.tracee?.noteLinkSignal('getting_linked', from);
  }

  receiveUnlink(from: Pid, to: Pid, id?: Term): void {
    const process = this.connection.node.processes.find(to);
    if (process !== undefined && this.remove(process, from)) process.tracee?.noteLinkSignal('getting_unlinked', from);
    if (id !== undefined) this.connection.send([Operation.UnlinkIdAck, id, to, from]);
  }

  receiveAcknowledgement(from: Pid, to: Pid, id: Term): void {
    const pair = pairOf(to, from);
    if (exactEqual(this.unlinking.get(pair) ?? NIL, id)) this.unlinking.delete(pair);
  }

  receiveExit(from: Pid, process: Process, reason: Term, token: Term): void {
    if (!this.remove(process, from)) return;
    process.tracee?.noteLinkedExit(from, reason);
    process.receiveExit(from, reason, 'link', undefined, token);
  }

  breakAll(): void {
    for (const remote of this.remotes.values())
      for (const process of [...(remote.links ?? [])])
        this.receiveExit(remote.id, process as Process, NOCONNECTION, NIL);
  }

  forgetIfUnlinked(remote: RemoteProcess): void {
    if (!remote.links?.size) this.remotes.delete(keyOf(remote.id));
  }

  private remove(process: Process, other: Pid): boolean {
    const remote = this.remotes.get(keyOf(other));
    if (remote === undefined || !process.links?.has(remote)) return false;
    process.unlink(remote);
    this.forgetIfUnlinked(remote);
    return true;
  }
}
