// How the one scheduler's time is spent: `scheduler_wall_time` and microstate accounting.
import { type Atom, atom, booleanAtom, listOf, mapOf, type Term, TRUE, UNDEFINED } from '@beamscope/term';
import type { Node } from '../../node.ts';
import { Versioned } from '../../state/history.ts';
import { monotonicTime, NANOSECONDS, NANOSECONDS_PER_REDUCTION } from '../../time.ts';

const wallTime = (node: Node): number => Number(monotonicTime(node, NANOSECONDS));

export const busyTime = (node: Node): number => Math.min(node.reductions * NANOSECONDS_PER_REDUCTION, wallTime(node));

interface Times {
  readonly busy: number;
  readonly wall: number;
}

const NO_TIME: Times = { busy: 0, wall: 0 };

/** Counts the nanoseconds that pass while it is on. */
export class TimeAccount extends Versioned {
  private counted = NO_TIME;
  private since: Times | undefined = undefined;

  constructor(private readonly node: Node) {
    super(node.history);
  }

  get isOn(): boolean {
    return this.since !== undefined;
  }

  get times(): Times {
    const { counted, since, node } = this;
    if (since === undefined) return counted;
    const wall = wallTime(node) - since.wall;
    return { busy: counted.busy + Math.min(busyTime(node) - since.busy, wall), wall: counted.wall + wall };
  }

  /** Gives whether it was on. */
  set(isOn: boolean, resets: boolean): Atom {
    const wasOn = this.isOn;
    this.willChange();
    this.counted = resets ? NO_TIME : this.times;
    this.since = isOn ? { busy: busyTime(this.node), wall: wallTime(this.node) } : undefined;
    return booleanAtom(wasOn);
  }
}

export const switchWallTime = ({ wallTimeAccount: account }: Node, flag: Term): Term =>
  account.set(flag === TRUE, !account.isOn);

/** The scheduler, and then the dirty ones, which never have work. */
export function schedulerWallTime({ wallTimeAccount }: Node, schedulerCount: number): Term {
  if (!wallTimeAccount.isOn) return UNDEFINED;
  const { busy, wall } = wallTimeAccount.times;
  return listOf(Array.from({ length: schedulerCount }, (_, at) => [at + 1, at === 0 ? busy : 0, wall]));
}

const THREADS = { scheduler: 1, dirty_cpu_scheduler: 1, dirty_io_scheduler: 1, aux: 1, async: 0, poll: 0 };

export function microstates({ microstateAccount }: Node): Term {
  const { busy, wall } = microstateAccount.times;
  const record = (fields: Record<string, Term>): Term =>
    mapOf(Object.entries(fields).map(([name, value]) => [atom(name), value]));
  return listOf(
    Object.entries(THREADS).map(([type, id]) => {
      const emulator = type === 'scheduler' ? busy : 0;
      const counters = record({ aux: 0, check_io: 0, emulator, gc: 0, other: 0, port: 0, sleep: wall - emulator });
      return record({ type: atom(type), id, counters });
    }),
  );
}
