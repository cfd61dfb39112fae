import { type Atom, atom, ERROR, OK, Pid, type Reference, type Term } from '@beamscope/term';
import { DOWN, removeAlias } from '../processes/monitors.ts';
import type { Process } from '../processes/process.ts';
import { referenceKey } from '../processes/references.ts';
import { VersionedMap } from '../state/containers.ts';
import type { Connection } from './connection.ts';
import { sendExit } from './outgoing.ts';
import { NOCONNECTION, Operation, SPAWNED } from './protocol.ts';

export interface SpawnRequest {
  readonly parent: Process;
  readonly reference: Reference;
  readonly reply: 'yes' | 'no' | 'error_only' | 'success_only';
  readonly replyTag: Term;
  /** Present if the parent asked for a monitor. */
  readonly monitor?: { readonly tag?: Term; readonly hasPriority?: boolean };
  readonly isPriorityLink: boolean;
}

export function refuseSpawn({ parent, reference, reply, replyTag }: SpawnRequest, reason: Term): void {
  if (parent.aliases !== undefined) removeAlias(parent, reference);
  if (reply === 'yes' || reply === 'error_only') parent.deliver([replyTag, reference, ERROR, reason]);
}

/** The processes that we have asked another node for, until it answers. */
export class SpawnRequests {
  private readonly pending: VersionedMap<number, SpawnRequest>;

  constructor(private readonly connection: Connection) {
    this.pending = new VersionedMap(connection.node.history);
  }

  add(request: SpawnRequest): void {
    this.pending.set(this.keyOf(request.reference), request);
  }

  abandon(parent: Process, reference: Reference): boolean {
    if (this.pending.get(this.keyOf(reference))?.parent !== parent) return false;
    if (parent.aliases !== undefined) removeAlias(parent, reference);
    return this.pending.delete(this.keyOf(reference));
  }

  receiveReply(reference: Reference, to: Pid, flags: number, result: Pid | Atom, token: Term): void {
    const request = this.pending.get(this.keyOf(reference));
    this.pending.delete(this.keyOf(reference));
    if (!(result instanceof Pid)) {
      if (request !== undefined) refuseSpawn(request, result);
    } else if (request?.parent.isAlive) {
      this.adopt(request, result, flags, token);
    } else {
      const { connection } = this;
      if (flags & SPAWNED.monitor) connection.send([Operation.Demonitor, to, result, reference]);
      if (flags & SPAWNED.link)
        sendExit(connection, to, result, request?.parent.exitReason ?? atom('abandoned'), 'link');
    }
  }

  failAll(reason: Term = NOCONNECTION): void {
    for (const request of this.pending.values()) {
      this.pending.delete(this.keyOf(request.reference));
      refuseSpawn(request, reason);
    }
  }

  private adopt(request: SpawnRequest, child: Pid, flags: number, token: Term): void {
    const { parent, reference, reply, replyTag, monitor, isPriorityLink } = request;
    if (flags & SPAWNED.link) {
      this.connection.links.add(parent, child);
      if (isPriorityLink) parent.prioritized = parent.prioritized.put(child, atom('true'));
      parent.tracee?.noteEvent('link', child);
    }
    if (flags & SPAWNED.monitor)
      this.connection.monitors.add({
        reference,
        watcher: parent,
        target: undefined,
        type: atom('process'),
        item: child,
        tag: monitor?.tag ?? DOWN,
        hasPriority: monitor?.hasPriority ?? false,
      });
    if (reply === 'yes' || reply === 'success_only')
      parent.deliver([replyTag, reference, OK, child], false, child, token);
  }

  private keyOf(reference: Reference): number {
    return referenceKey(reference, this.connection.node.origin);
  }
}
