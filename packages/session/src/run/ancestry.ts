import type { Pid } from '@beamscope/term';
import { Cell, type History, NumberedTable } from '@beamscope/vm';

interface Lineage {
  readonly pid: Pid;
  readonly name: string;
  readonly childCount: number;
}

/**
 * Names processes by descent, as in `shell 1 command 3/2`: the second child that the first shell's
 * third command spawned. Unlike a pid, such a name is the same however the run was scheduled.
 */
export class Ancestry {
  private readonly lineages: NumberedTable<Lineage>;
  private readonly orphanCount: Cell<number>;
  /** A cache. A command is applied just after its process was named, so this saves a search among all. */
  private lastNamed = -1;

  constructor(history: History) {
    this.lineages = new NumberedTable(history);
    this.orphanCount = new Cell(history, 0);
  }

  nameOf(pid: Pid): string | undefined {
    this.lastNamed = pid.number;
    return this.lineages.get(pid.number)?.name;
  }

  pidOf(name: string): Pid | undefined {
    const likely = this.lineages.get(this.lastNamed);
    if (likely?.name === name) return likely.pid;
    return this.lineages.values().find((lineage) => lineage.name === name)?.pid;
  }

  /** Gives a process a name that owes nothing to its parent. Its children are counted afresh. */
  found(pid: Pid, name: string): void {
    this.lineages.set(pid.number, { pid, name, childCount: 0 });
  }

  noteBirth(pid: Pid, parent: Pid | undefined): void {
    const lineage = parent && this.lineages.get(parent.number);
    if (lineage) this.lineages.set(parent.number, { ...lineage, childCount: lineage.childCount + 1 });
    this.found(pid, lineage ? `${lineage.name}/${lineage.childCount + 1}` : `node ${++this.orphanCount.value}`);
  }

  forget(pid: Pid): void {
    this.lineages.delete(pid.number);
  }
}
