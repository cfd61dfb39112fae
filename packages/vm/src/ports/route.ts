import type { Clock } from '../host.ts';
import { type History, Versioned } from '../state/history.ts';
import { Queue } from '../state/queue.ts';
import { NANOSECONDS_PER_MILLISECOND } from '../time.ts';

export interface Destination<Cargo> {
  receive(cargo: Cargo): void;
}

interface Packet<Cargo = unknown> {
  readonly sentAt: number;
  readonly to: Destination<Cargo>;
  readonly cargo: Cargo;
}

export interface RouteState {
  readonly isCut: boolean;
  /** In milliseconds, each way. */
  readonly delay: number;
}

/** The way between two nodes of a loopback, which can be slow or cut. A new delay also holds for what is under way. */
export class Route extends Versioned implements RouteState {
  isCut = false;
  delay = 0;
  private readonly underWay: Queue<Packet>;

  constructor(
    history: History,
    private readonly clock: Pick<Clock, 'now'>,
  ) {
    super(history);
    this.underWay = new Queue(history);
  }

  get nextArrival(): number | undefined {
    const { first } = this.underWay;
    return first && first.sentAt + this.delay * NANOSECONDS_PER_MILLISECOND;
  }

  change({ isCut, delay }: RouteState): void {
    this.willChange();
    this.isCut = isCut;
    this.delay = delay;
    if (isCut) this.underWay.takeAll();
  }

  carry<Cargo>(to: Destination<Cargo>, cargo: Cargo): void {
    if (this.isCut) return;
    if (this.delay === 0 && this.underWay.length === 0) to.receive(cargo);
    else this.underWay.add({ sentAt: this.clock.now(), to, cargo });
  }

  deliverDue(): void {
    while ((this.nextArrival ?? Number.POSITIVE_INFINITY) <= this.clock.now()) {
      const { to, cargo } = this.underWay.take() as Packet;
      to.receive(cargo);
    }
  }
}
