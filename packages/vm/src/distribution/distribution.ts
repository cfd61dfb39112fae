import { type Atom, atom, charlistOf, type Term, UNDEFINED } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { OpenPort } from '../ports/port.ts';
import type { Addressee } from '../processes/addressee.ts';
import { logError } from '../processes/exit.ts';
import { NORMAL, Process } from '../processes/process.ts';
import { VersionedMap } from '../state/containers.ts';
import { Versioned } from '../state/history.ts';
import { Connection } from './connection.ts';
import { receiveSignal } from './incoming.ts';
import { announceNodeChange } from './node-monitors.ts';
import { NO_NODE, ProtocolError } from './protocol.ts';

/** The node's name and its connections. `net_kernel` makes them, and this carries signals over them. */
export class Distribution extends Versioned {
  /** The node is alive while this is. */
  netKernel: Process | undefined = undefined;
  private name = NO_NODE;
  private creation = 0;
  private lastConnectionId = 0;
  /** The latest connection to each node that is known. */
  private readonly connections: VersionedMap<Atom, Connection>;

  constructor(private readonly node: Node) {
    super(node.history);
    this.connections = new VersionedMap(node.history);
  }

  get isAlive(): boolean {
    return this.netKernel !== undefined;
  }

  known(): Connection[] {
    return this.connections.values();
  }

  /** The connection to a node, if there is one or it is being made. */
  find(name: Atom): Connection | undefined {
    const connection = this.connections.get(name);
    return connection?.state === 'closed' ? undefined : connection;
  }

  /** As `net_kernel` asks for a connection that it is about to make or accept. */
  findOrAdd(name: Atom): Connection {
    const found = this.find(name);
    if (found !== undefined) return found;
    this.willChange();
    const connection = new Connection(this.node, name, ++this.lastConnectionId);
    this.connections.set(name, connection);
    return connection;
  }

  /** The connection for a signal to another node, which `net_kernel` is asked to make if need be. */
  reach(name: Atom): Connection | undefined {
    if (this.netKernel === undefined || name === this.name) return undefined;
    const found = this.find(name);
    if (found !== undefined) return found;
    const connection = this.findOrAdd(name);
    this.netKernel.deliver([atom('auto_connect'), name, connection.handle]);
    return connection;
  }

  becomeAlive(netKernel: Process, name: Atom, creation: number): void {
    this.rename(netKernel, name, creation);
    announceNodeChange(this.node, { name, type: 'visible', connectionId: UNDEFINED });
  }

  establish(connection: Connection, controller: Process | OpenPort, flags: number, setter: Process): void {
    const { name, id } = connection;
    this.netKernel?.deliver([atom('dist_ctrlr'), controller.id, name, setter.pid]);
    connection.establish(controller, flags);
    announceNodeChange(this.node, { name, type: connection.type, connectionId: id });
  }

  /** An empty frame is a tick. A bad one ends the connection. */
  receive(connection: Connection, frame: Uint8Array): void {
    if (connection.state !== 'up') return;
    connection.willChange();
    connection.framesIn++;
    try {
      const signal = frame.length === 0 ? undefined : connection.reader.read(frame);
      if (signal !== undefined) receiveSignal(connection, signal);
    } catch (error) {
      if (!(error instanceof ProtocolError)) throw error;
      this.abort(connection, `it sent ${error.message}`);
    }
  }

  abort(connection: Connection, why: string): void {
    const format = '~p ends its connection to ~p: ~s~n';
    if (this.netKernel !== undefined) logError(this.netKernel, format, [this.name, connection.name, charlistOf(why)]);
    this.kill(connection, atom('killed'));
  }

  /** Only called while the node is alive. */
  noteExit(ended: Addressee, reason: Term): void {
    if (ended === this.netKernel) {
      this.stop(reason === atom('no_network') ? reason : atom('net_kernel_terminated'));
      return;
    }
    for (const connection of this.connections.values()) {
      if (connection.controller === ended)
        this.close(connection, reason === NORMAL ? atom('connection_closed') : reason);
      else if (ended instanceof Process) connection.monitors.changeNodeMonitors(ended, Number.NEGATIVE_INFINITY);
    }
  }

  close(connection: Connection, reason: Term): void {
    const { state, name, id } = connection;
    if (state === 'closed') return;
    connection.close();
    if (state === 'up') announceNodeChange(this.node, { name, type: connection.type, connectionId: id, reason });
  }

  /** All identifiers of the node share its origin, which is a plain term and so cannot be restored by itself. */
  override restore(snapshot: object): void {
    super.restore(snapshot);
    this.nameOrigin();
  }

  private kill(connection: Connection, reason: Term): void {
    const { controller, state } = connection;
    this.close(connection, reason);
    if (state === 'up') controller?.receiveExit(controller.id, atom('kill'), 'explicit');
  }

  private stop(reason: Term): void {
    const { name } = this;
    for (const connection of this.connections.values()) this.kill(connection, reason);
    this.rename(undefined, NO_NODE, 0);
    announceNodeChange(this.node, { name, type: 'visible', connectionId: UNDEFINED, reason });
  }

  private rename(netKernel: Process | undefined, name: Atom, creation: number): void {
    this.willChange();
    this.netKernel = netKernel;
    this.name = name;
    this.creation = creation;
    this.nameOrigin();
  }

  private nameOrigin(): void {
    this.node.origin.name = this.name;
    this.node.origin.creation = this.creation;
  }
}
