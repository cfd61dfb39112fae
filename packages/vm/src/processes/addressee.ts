import type { Atom, Pid, Port, Term } from '@beamscope/term';
import type { ForeignMonitor } from '../distribution/monitors.ts';
import type { Node } from '../node.ts';
import { Versioned } from '../state/history.ts';
import type { Tracee } from '../tracing/tracee.ts';
import type { Monitor } from './monitors.ts';

/** An exit signal comes from `exit/2`, or along a link from something that has ended. */
export type ExitCause = 'explicit' | 'link';

/**
 * What processes and ports have in common. A signal takes effect as it is sent, which is one of the
 * orders that Erlang allows, and keeps the order between any two.
 */
export abstract class Addressee extends Versioned {
  name: Atom | undefined = undefined;
  // Most processes have neither, so the sets are made on demand.
  links: Set<Addressee> | undefined = undefined;
  monitoredBy: Set<Monitor | ForeignMonitor> | undefined = undefined;
  /** Absent unless some kind of tracing concerns it. */
  tracee: Tracee | undefined = undefined;

  constructor(readonly node: Node) {
    super(node.history);
  }

  abstract get id(): Pid | Port;

  /** False from the moment that it starts to exit. */
  abstract get isAlive(): boolean;

  abstract receiveExit(from: Pid | Port, reason: Term, cause: ExitCause, hasPriority?: boolean, token?: Term): void;

  link(other: Addressee): void {
    if (other === this) return;
    for (const listener of this.node.hooks.link) listener(this, other);
    this.addLink(other);
    other.addLink(this);
  }

  unlink(other: Addressee): void {
    if (!this.links?.has(other)) return;
    this.willChange();
    other.willChange();
    this.links.delete(other);
    other.links?.delete(this);
  }

  override snapshot(): object {
    return {
      ...this,
      links: this.links && new Set(this.links),
      monitoredBy: this.monitoredBy && new Set(this.monitoredBy),
    };
  }

  private addLink(other: Addressee): void {
    this.willChange();
    this.links ??= new Set();
    this.links.add(other);
  }
}
