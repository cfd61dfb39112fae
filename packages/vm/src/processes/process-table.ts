import { type Atom, Pid } from '@beamscope/term';
import type { Node } from '../node.ts';
import { NumberedTable, VersionedMap } from '../state/containers.ts';
import type { Addressee } from './addressee.ts';
import { Process } from './process.ts';

/** The processes of a node, and the registered names of its processes and ports. */
export class ProcessTable {
  readonly initPid: Pid;
  private readonly byNumber: NumberedTable<Process>;
  private readonly names: VersionedMap<Atom, Addressee>;

  constructor(private readonly node: Node) {
    this.initPid = new Pid(node.origin, node.group.spawnCount.value, 0);
    this.byNumber = new NumberedTable(node.history);
    this.names = new VersionedMap(node.history);
  }

  /** Exiting processes count, as they do in ERTS. */
  get size(): number {
    return this.byNumber.size;
  }

  /** A pid is never used twice. */
  newPid(): Pid {
    return new Pid(this.node.origin, this.node.group.spawnCount.value++, 0);
  }

  add(process: Process): void {
    this.byNumber.set(process.pid.number, process);
  }

  remove(process: Process): void {
    this.byNumber.delete(process.pid.number);
  }

  /** The living process with this pid. */
  find(pid: Pid): Process | undefined {
    return pid.origin === this.node.origin && pid.serial === 0 ? this.numbered(pid.number) : undefined;
  }

  numbered(number: number): Process | undefined {
    const process = this.byNumber.get(number);
    return process?.isAlive ? process : undefined;
  }

  /** Oldest first, with those that are exiting. */
  all(): Process[] {
    return this.byNumber.values();
  }

  named(name: Atom): Addressee | undefined {
    const holder = this.names.get(name);
    return holder?.isAlive ? holder : undefined;
  }

  whereis(name: Atom): Process | undefined {
    const holder = this.named(name);
    return holder instanceof Process ? holder : undefined;
  }

  registeredNames(): Atom[] {
    return this.names.keys().filter((name) => this.named(name) !== undefined);
  }

  register(name: Atom, holder: Addressee): void {
    holder.willChange();
    holder.name = name;
    this.names.set(name, holder);
    holder.tracee?.noteEvent('register', name);
  }

  unregister(holder: Addressee): void {
    if (holder.name === undefined) return;
    holder.tracee?.noteEvent('unregister', holder.name);
    // Another may have taken the name while this one was exiting.
    if (this.names.get(holder.name) === holder) this.names.delete(holder.name);
    holder.willChange();
    holder.name = undefined;
  }
}
