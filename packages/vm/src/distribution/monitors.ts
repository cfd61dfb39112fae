import { Atom, atom, isTuple, type Pid, type Reference, type Term } from '@beamscope/term';
import type { Addressee } from '../processes/addressee.ts';
import { addMonitor, type Monitor, NOPROC, triggerMonitor } from '../processes/monitors.ts';
import type { Process } from '../processes/process.ts';
import { VersionedMap } from '../state/containers.ts';
import type { Connection } from './connection.ts';
import { Capability, NOCONNECTION, Operation } from './protocol.ts';

const keyOf = ({ origin, words }: Reference): string => `${words} ${origin.creation}`;

/** A pid, or a bare name. */
const watchedBy = ({ item }: Monitor): Term => (isTuple(item) ? item[0] : item);

/** A process of another node watches one of ours. */
export class ForeignMonitor {
  readonly watcher: { readonly pid: Pid };

  constructor(
    private readonly monitors: RemoteMonitors,
    readonly reference: Reference,
    pid: Pid,
    readonly target: Addressee,
    /** The pid or the name that was asked for. */
    readonly item: Term,
  ) {
    this.watcher = { pid };
  }

  trigger(reason: Term): void {
    this.monitors.receiveDemonitor(this.reference);
    this.monitors.sendDown(this.item, this.watcher.pid, this.reference, reason);
  }
}

/** The monitors that cross one connection, and those of the connection itself. */
export class RemoteMonitors {
  private readonly ours: VersionedMap<string, Monitor>;
  private readonly theirs: VersionedMap<string, ForeignMonitor>;
  /** How often each process has called `monitor_node`. */
  private readonly nodeWatchers: VersionedMap<Process, number>;

  constructor(private readonly connection: Connection) {
    const { history } = connection.node;
    this.ours = new VersionedMap(history);
    this.theirs = new VersionedMap(history);
    this.nodeWatchers = new VersionedMap(history);
  }

  monitor(monitor: Monitor): void {
    this.add(monitor);
    this.tell(Operation.Monitor, monitor);
  }

  /** Makes our end of a monitor. */
  add(local: Monitor): void {
    const monitor = { ...local, remote: this };
    addMonitor(monitor);
    this.ours.set(keyOf(monitor.reference), monitor);
  }

  demonitor(monitor: Monitor): void {
    if (this.ours.delete(keyOf(monitor.reference))) this.tell(Operation.Demonitor, monitor);
  }

  receiveDown(reference: Reference, reason: Term): void {
    const monitor = this.ours.get(keyOf(reference));
    if (monitor === undefined) return;
    this.ours.delete(keyOf(reference));
    triggerMonitor(monitor, reason);
  }

  receiveMonitor(from: Pid, item: Pid | Atom, reference: Reference): void {
    const { processes } = this.connection.node;
    const target = item instanceof Atom ? processes.whereis(item) : processes.find(item);
    if (target === undefined) {
      this.sendDown(item, from, reference, NOPROC);
      return;
    }
    this.receiveDemonitor(reference);
    const monitor = new ForeignMonitor(this, reference, from, target, item);
    this.theirs.set(keyOf(reference), monitor);
    target.willChange();
    target.monitoredBy ??= new Set();
    target.monitoredBy.add(monitor);
  }

  receiveDemonitor(reference: Reference): void {
    const monitor = this.theirs.get(keyOf(reference));
    if (monitor === undefined) return;
    this.theirs.delete(keyOf(reference));
    monitor.target.willChange();
    monitor.target.monitoredBy?.delete(monitor);
  }

  sendDown(item: Term, to: Pid, reference: Reference, reason: Term): void {
    const { connection } = this;
    if (connection.can(Capability.ExitPayload))
      connection.send([Operation.PayloadMonitorExit, item, to, reference], reason);
    else connection.send([Operation.MonitorExit, item, to, reference, reason]);
  }

  /** `-Infinity` ends all that the process has. */
  changeNodeMonitors(process: Process, change: number): void {
    const count = (this.nodeWatchers.get(process) ?? 0) + change;
    if (count > 0) this.nodeWatchers.set(process, count);
    else this.nodeWatchers.delete(process);
  }

  triggerAll(): void {
    for (const { reference } of this.theirs.values()) this.receiveDemonitor(reference);
    for (const { reference } of this.ours.values()) this.receiveDown(reference, NOCONNECTION);
    for (const process of this.nodeWatchers.keys()) {
      for (let count = this.nodeWatchers.get(process) ?? 0; count > 0; count--)
        process.deliver([atom('nodedown'), this.connection.name]);
      this.nodeWatchers.delete(process);
    }
  }

  /** A node without monitors is not told, and then only the loss of the connection triggers one. */
  private tell(operation: Operation, monitor: Monitor): void {
    const watched = watchedBy(monitor);
    const needs = watched instanceof Atom ? Capability.MonitorsByName : Capability.Monitors;
    this.connection.send([operation, monitor.watcher.pid, watched, monitor.reference], undefined, needs);
  }
}
