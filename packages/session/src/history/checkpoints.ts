import type { Checkpoint, History } from '@beamscope/vm';
import { compareMoments, type Moment } from '../run/journal.ts';
import type { Run } from '../run/run.ts';

/** What checkpoints may take together. Beyond it they are thinned, and going back takes longer. */
export const CHECKPOINT_BYTES = 512 * 2 ** 20;
const MOST_CHECKPOINTS = 256;
const FEWEST_CHECKPOINTS = 6;
const MOST_IN_REPLAY = 32;

/** Milliseconds of running between two checkpoints, at least. */
const SHORTEST_GAP = 25;
const SHORTEST_GAP_IN_REPLAY = 10;
/** The node runs this long for each word that a checkpoint copies, which keeps their share of its time small. */
const GAP_PER_WORD = 0.0007;
/** Checkpoints of the last stretch of running are kept closer together, since most steps back are short. */
const RECENT_MILLISECONDS = 2000;

export interface Landmark {
  readonly checkpoint: Checkpoint;
  readonly moment: Moment;
  readonly digest: number;
  /** How many milliseconds of running led here. */
  readonly work: number;
  /** The terms that the nodes held, any of which it alone may keep alive. */
  readonly heldBytes: number;
}

/** The checkpoints of a run. Where they lie depends on real time, and nothing in the run depends on them. */
export class Checkpoints {
  private trunk: Landmark[] = [];
  /** Those of a replay. They grow from one of the trunk. */
  private branch: Landmark[] = [];
  private branchRoot = 0;
  private work = 0;
  private readonly history: History;

  constructor(private readonly run: Run) {
    this.history = run.history;
  }

  /** The end of the boot, before which nobody can go. */
  get first(): Landmark | undefined {
    return this.trunk.at(0);
  }

  get count(): number {
    return this.trunk.length + this.branch.length;
  }

  get bytes(): number {
    return bytesOf(this.trunk) + bytesOf(this.branch);
  }

  /** Takes a checkpoint if the node has run for long enough since the last. */
  afterWork(milliseconds: number): void {
    const { isBooted, isFrozen, isFirstTime } = this.run;
    this.work += milliseconds;
    if (!isBooted || isFrozen) return;
    const gap = Math.max(isFirstTime ? SHORTEST_GAP : SHORTEST_GAP_IN_REPLAY, GAP_PER_WORD * this.history.pendingWords);
    if (this.work - (this.base?.work ?? -gap) >= gap) this.take();
  }

  take(): Landmark {
    const { moment, isFirstTime, cluster, journal } = this.run;
    const landmark = {
      checkpoint: this.history.checkpoint(),
      moment,
      digest: journal.digest,
      work: this.work,
      heldBytes: cluster.members.reduce((sum, { node }) => sum + node.memory.lastTotal, 0),
    };
    const line = isFirstTime ? this.trunk : this.branch;
    line.push(landmark);
    const [most, bytes] = isFirstTime ? [MOST_CHECKPOINTS, 0.75] : [MOST_IN_REPLAY, 0.25];
    while (line.length > most || (line.length > FEWEST_CHECKPOINTS && bytesOf(line) > bytes * CHECKPOINT_BYTES))
      this.thin(line);
    return landmark;
  }

  /** Goes to the latest checkpoint whose moment passes the test, if there is one. */
  restoreLatest(isEarlyEnough: (moment: Moment) => boolean): Landmark | undefined {
    const [inTrunk, inBranch] = [this.trunk, this.branch].map((line) =>
      line.findLastIndex(({ moment }) => isEarlyEnough(moment)),
    );
    if (inTrunk < 0) return undefined;
    const staysInBranch =
      inBranch >= 0 && compareMoments(this.branch[inBranch].moment, this.trunk[inTrunk].moment) >= 0;
    const landmark = staysInBranch ? this.branch[inBranch] : this.trunk[inTrunk];
    this.history.restore(landmark.checkpoint);
    this.work = landmark.work;
    this.cut(this.branch, staysInBranch ? inBranch + 1 : 0);
    if (!staysInBranch) this.branchRoot = inTrunk;
    return landmark;
  }

  /** The first checkpoint of the first run that lies ahead. */
  after(moment: Moment): Landmark | undefined {
    return this.trunk.find((landmark) => compareMoments(landmark.moment, moment) > 0);
  }

  restorePresent(): void {
    this.branchRoot = this.trunk.length - 1;
    this.history.restore(this.trunk[this.branchRoot].checkpoint);
    this.work = this.trunk[this.branchRoot].work;
    this.cut(this.branch, 0);
  }

  /** The replay becomes the run, and what followed is given up. */
  dropFuture(): void {
    this.cut(this.trunk, this.branchRoot + 1);
    this.trunk = [...this.trunk, ...this.branch];
    this.branch = [];
  }

  private get base(): Landmark | undefined {
    return this.run.isFirstTime ? this.trunk.at(-1) : (this.branch.at(-1) ?? this.trunk[this.branchRoot]);
  }

  private cut(line: Landmark[], length: number): void {
    for (const { checkpoint } of line.splice(length).reverse()) this.history.forget(checkpoint);
  }

  /** Gives up the one that leaves the smallest gap for its age. */
  private thin(line: Landmark[]): void {
    const losses = line.slice(1, -1).map(({ work }, before) => {
      const closeness = Math.min((this.work - work + SHORTEST_GAP) / RECENT_MILLISECONDS, 1);
      return (line[before + 2].work - line[before].work) / closeness;
    });
    const [{ checkpoint }] = line.splice(1 + losses.indexOf(Math.min(...losses)), 1);
    this.history.forget(checkpoint);
  }
}

/** Neighbours share most of their terms, so only a part of each one's is counted. */
const UNSHARED_PART = 0.25;

const bytesOf = (line: readonly Landmark[]): number =>
  line.reduce((sum, { checkpoint, heldBytes }) => sum + 8 * checkpoint.words + UNSHARED_PART * heldBytes, 0);
