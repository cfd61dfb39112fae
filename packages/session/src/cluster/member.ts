import { type Node, type Station, Versioned } from '@beamscope/vm';
import type { Resident } from '../run/sandbox.ts';

/** The port through which another node has started this one, as `peer` does. */
export interface ParentPort {
  readonly node: Node;
  readonly port: number;
}

/** One node of a session. */
export class Member extends Versioned {
  readonly node: Node;
  readonly station: Station;
  readonly startTime: number;
  boot: 'underWay' | 'announced' | 'done' = 'underWay';
  /** What it has told `beamscope_epmd`. */
  registration: { readonly name: string; readonly port: number } | undefined = undefined;
  /** While that is open, it has the node's standard streams. */
  parent: ParentPort | undefined = undefined;

  constructor(
    /** Counts the nodes of a run from 1. */
    readonly id: number,
    { node, station, startTime }: Resident,
    /** The name before the `@` that the user asked for, unless it is the first node or a program has started it. */
    readonly addedAs: string | undefined,
  ) {
    super(node.history);
    this.node = node;
    this.station = station;
    this.startTime = startTime;
  }

  get name(): string {
    return this.node.origin.name.name;
  }

  /** When on the sandbox's clock its next timer is due. */
  get nextDeadline(): number | undefined {
    const deadline = this.node.timers.nextDeadline;
    return deadline === undefined ? undefined : deadline + this.startTime;
  }

  get hasWork(): boolean {
    return this.node.ports.posted.length > 0 || this.node.scheduler.runQueue.length > 0;
  }

  change(changes: Partial<Pick<Member, 'boot' | 'registration' | 'parent'>>): void {
    this.willChange();
    Object.assign(this, changes);
  }
}
