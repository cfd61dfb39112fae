import { formatTerm, type Pid } from '@beamscope/term';
import { formatFunctionName } from '../code/callable.ts';
import type { Node } from '../node.ts';
import { KILLED, stopRunaway } from '../processes/limits.ts';
import { Versioned } from '../state/history.ts';
import { type Holding, type Holdings, weighHoldings } from './holdings.ts';

/** A reduction that a BIF charges stands for more memory than a call does. */
const WORK_PER_CHARGED_REDUCTION = 16;

/** Few loops keep more than this, and so few can pass the limit unseen within the usual wait between weighings. */
const MOST_BYTES_PER_REDUCTION = 256;
/** How far a wait may differ from the usual one, as a factor. */
const WAIT_SPREAD = 4;
/** Keeps weighing to a small share of the time. */
const WAIT_PER_STEP = 128;

const inMebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;

/** Weighs what a node holds from time to time, and stops whoever has taken it past its limit. */
export class MemoryGuard extends Versioned {
  /** Who last called `persistent_term:put/2`. */
  lastPersistentWriter: Pid | undefined = undefined;
  private last = { work: 0, total: 0, steps: 0 };
  private nextWork: number;
  private readonly usualWait: number;

  constructor(
    private readonly node: Node,
    /** In bytes. */
    readonly limit: number,
  ) {
    super(node.history);
    this.usualWait = limit / MOST_BYTES_PER_REDUCTION;
    this.nextWork = this.usualWait;
  }

  /** In bytes, as last weighed. */
  get lastTotal(): number {
    return this.last.total;
  }

  /** Takes the node's reductions so far, and those that BIFs have charged. So it depends on the run alone. */
  afterSlice(reductions: number, charged: number): void {
    const work = reductions + WORK_PER_CHARGED_REDUCTION * charged;
    if (work >= this.nextWork) this.check(work);
  }

  private check(work: number): void {
    this.node.timers.dropOrphans();
    const holdings = weighHoldings(this.node);
    const { total, steps } = holdings;
    const { last, usualWait } = this;
    // What has just grown may go on, so only a size that has lasted earns a long wait.
    const affordable = Math.min(
      Math.max(WAIT_PER_STEP * Math.min(steps, last.steps), usualWait),
      usualWait * WAIT_SPREAD,
    );
    const growth = Math.max(total - last.total, 1) / (work - last.work);
    const untilPastLimit = (this.limit * 1.125 - total) / growth;
    this.willChange();
    this.last = { work, total, steps };
    this.nextWork = work + Math.max(Math.min(affordable, untilPastLimit), usualWait / WAIT_SPREAD);
    if (total > this.limit) this.stopOffender(holdings);
  }

  /** For a host that is about to run out of memory before the limit is met. */
  describeLargestHolder(): string {
    const { byProcess, persistentTerms } = weighHoldings(this.node);
    const largest = largestOf(byProcess);
    if (persistentTerms > largest.bytes) return `persistent_term holds ${inMebibytes(persistentTerms)}`;
    return `process ${formatTerm(largest.process.pid)} holds ${describe(largest)}`;
  }

  private stopOffender({ total, byProcess, persistentTerms, namedTimers }: Holdings): void {
    const overLimit = `the node is past its memory limit of ${inMebibytes(this.limit)}`;
    const largest = largestOf(byProcess);
    const family = largestOf(familiesOf(byProcess));
    if (Math.max(persistentTerms, namedTimers) > family.bytes) {
      // No process's end would free these.
      const writer = this.lastPersistentWriter && formatTerm(this.lastPersistentWriter);
      const holder =
        persistentTerms > namedTimers
          ? `persistent_term, last written by process ${writer}, holds ${inMebibytes(persistentTerms)}`
          : `timers to registered names hold ${inMebibytes(namedTimers)}`;
      this.node.halt.value = {
        status: 1,
        dump: 'withoutTerms',
        slogan: `Beamscope stopped, because ${holder} and ${overLimit}`,
      };
    } else if (largest.bytes >= Math.min(total, family.bytes * 2) / 8) {
      stopRunaway(largest.process, `it holds ${describe(largest)} and ${overLimit}`);
    } else {
      this.stopFamily(family, overLimit);
    }
  }

  private stopFamily({ parent, members, bytes }: Family, overLimit: string): void {
    const { process: sample } = largestOf(members);
    const spawner = parent && this.node.processes.find(parent);
    const isSpawnerKilled = spawner !== undefined && !spawner.isSystem;
    const kin = `${members.length} processes that ${isSpawnerKilled ? 'it' : 'its parent'} spawned`;
    stopRunaway(
      isSpawnerKilled ? spawner : sample,
      `${kin}, such as ${formatTerm(sample.pid)} in ${formatFunctionName(sample.initialCall)}, hold ` +
        `${inMebibytes(bytes)} and ${overLimit}. They are killed too`,
    );
    for (const { process } of members) if (!process.isSystem) process.exit(KILLED);
  }
}

/** The processes that one parent has spawned. */
interface Family {
  readonly parent: Pid | undefined;
  readonly members: Holding[];
  bytes: number;
}

function familiesOf(holdings: readonly Holding[]): Family[] {
  const families = new Map<Pid | undefined, Family>();
  for (const holding of holdings) {
    const { parent } = holding.process;
    const family = families.get(parent) ?? { parent, members: [], bytes: 0 };
    family.members.push(holding);
    family.bytes += holding.bytes;
    families.set(parent, family);
  }
  return [...families.values()];
}

const largestOf = <Holder extends { readonly bytes: number }>(holders: readonly Holder[]): Holder =>
  holders.reduce((largest, holder) => (holder.bytes > largest.bytes ? holder : largest));

function describe({ bytes, largestTable }: Holding): string {
  const isInTable = largestTable !== undefined && largestTable.bytes > bytes / 2;
  return `${inMebibytes(bytes)}${isInTable ? ` (mostly in the ETS table ${formatTerm(largestTable.table.name)})` : ''}`;
}
