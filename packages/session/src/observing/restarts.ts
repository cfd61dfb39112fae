import { atom, isTuple, type Pid, type Term } from '@beamscope/term';
import { Cell, NumberedTable, type Process } from '@beamscope/vm';
import type { ChildExit } from '../api.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Run } from '../run/run.ts';
import { briefly, named, nameOf, pidText } from './describe.ts';
import { type Child, isSupervisor, Supervisor } from './supervisors.ts';

const MOST_EXITS = 100;
const REASON_LENGTH = 200;
const SHUTDOWN = atom('shutdown');

/** Whether OTP takes it for an end that was meant. */
export const isOrderly = (reason: Term): boolean =>
  reason === atom('normal') || reason === SHUTDOWN || (isTuple(reason) && reason[0] === SHUTDOWN);

/** Dynamic children are counted together. */
const keyOf = ({ id }: Pick<Child, 'id'>): string => (id === undefined ? '' : briefly(id, REASON_LENGTH));

/** Notes how the children of supervisors end. It goes back in time with the run, which cannot see it. */
export class Restarts {
  /** The newest first. */
  readonly exits: Cell<readonly ChildExit[]>;
  private readonly counts: NumberedTable<ReadonlyMap<string, number>>;

  constructor(private readonly run: Run) {
    const { history, hooks } = run;
    this.exits = new Cell<readonly ChildExit[]>(history, []);
    this.counts = new NumberedTable(history);
    hooks.exit.push((process, reason) => this.noteExit(process, reason));
  }

  /** How often the child has ended and been started again. */
  countOf(supervisor: Pid, child: Pick<Child, 'id'>, isRunning: boolean): number {
    return Math.max((this.counts.get(supervisor.number)?.get(keyOf(child)) ?? 0) - (isRunning ? 0 : 1), 0);
  }

  private noteExit(process: Process, reason: Term): void {
    const { journal, clock } = this.run;
    if (this.counts.get(process.pid.number)) this.counts.delete(process.pid.number);
    const parent = process.parent && process.node.processes.find(process.parent);
    const child = parent && isSupervisor(parent) ? new Supervisor(parent).childWith(process.pid) : undefined;
    if (parent === undefined || child === undefined) return;
    const isDynamic = child.id === undefined;
    const isRestarted = child.restartType === 'permanent' || (child.restartType === 'transient' && !isOrderly(reason));
    // A supervisor that ends a dynamic child does not start it again.
    if (isDynamic ? isRestarted && reason !== SHUTDOWN : child.restartType !== 'temporary') {
      const counts = new Map(this.counts.get(parent.pid.number));
      this.counts.set(parent.pid.number, counts.set(keyOf(child), (counts.get(keyOf(child)) ?? 0) + 1));
    } else if (isOrderly(reason)) return;
    const exit = {
      id: process.pid.number,
      supervisor: named(parent),
      label: child.id === undefined ? nameOf(process) : briefly(child.id),
      pid: pidText(process.pid),
      reason: briefly(reason, REASON_LENGTH),
      time: clock.now() / MILLISECOND,
      slices: journal.slices,
    };
    this.exits.value = [exit, ...this.exits.value.slice(0, MOST_EXITS - 1)];
  }
}
