import { Cell, type Node, type NodeGroup, type Process, type SliceOutcome } from '@beamscope/vm';
import type { DebugSite } from '../compile/sites.ts';
import { type DebuggedProcess, debuggedOf } from './debugged-process.ts';

/** Watches the probes of a run that is played again. The run cannot tell. */
export interface Lookout {
  /** It sees only the probes with a higher number than this. */
  readonly after: number;
  /** It sees only those of the process whose pid has this number. */
  readonly process?: number;
  /** Generated code calls this, so it must be cheap. `true` freezes the node at the probe. */
  freezesAt(probe: number, site: DebugSite, level: number, debugged: DebuggedProcess): boolean;
}

/** More than a slice can pass, and a small integer in every engine. */
const NEVER = 2 ** 30 - 1;

/** Like the machine's registers, nothing in here outlives a time slice. */
class Post {
  /** The probes that the slice has reached. */
  passed = 0;
  /** How many it had reached when an evaluation last ended. Those of an evaluation are nobody's. */
  passedByEvaluation = 0;
  unwatched = NEVER;
  /** Whether the probe that is unwinding does so for the lookout. */
  isFreezing = false;
  lookout: Lookout | undefined = undefined;
  passedBefore = 0;

  notices(debugged: DebuggedProcess, site: DebugSite, level: number): boolean {
    const lookout = this.lookout as Lookout;
    if (lookout.process !== undefined && lookout.process !== debugged.pid.number) this.unwatched = NEVER;
    else if (!debugged.isEvaluating)
      this.isFreezing = lookout.freezesAt(this.passedBefore + this.passed, site, level, debugged);
    return this.isFreezing;
  }
}

export const post = new Post();

/** Numbers the probes of a group of nodes from 1, in the order in which their processes reach them, stopping or not. */
export class Probes {
  private readonly counted: Cell<number>;

  constructor({ history, hooks }: NodeGroup) {
    this.counted = new Cell(history, 0);
    hooks.slice.push((process) => this.countFor(process));
  }

  /** The number of the latest. Exact also in the middle of a slice. */
  get count(): number {
    return this.counted.value + post.passed;
  }

  /** The latest that a process has reached, or 0. */
  lastOf(debugged: DebuggedProcess): number {
    return isRunning(debugged) && hasNewProbe(debugged) ? this.count : debugged.lastProbe;
  }

  beforeEvaluation(debugged: DebuggedProcess): void {
    if (isRunning(debugged) && hasNewProbe(debugged))
      debugged.noteProbe(this.count, post.passed - post.passedByEvaluation);
  }

  afterEvaluation(): void {
    post.passedByEvaluation = post.passed;
  }

  /** As the node's own, with a lookout. `atProbe` is a freeze that the lookout has asked for. */
  runSlice(node: Node, lookout: Lookout | undefined): SliceOutcome | 'atProbe' {
    post.lookout = lookout;
    post.passedBefore = this.counted.value;
    if (lookout) post.unwatched = Math.min(Math.max(lookout.after - this.counted.value, 0), NEVER) | 0;
    try {
      const outcome = node.runSlice();
      return outcome === 'frozen' && post.isFreezing ? 'atProbe' : outcome;
    } finally {
      this.countFor(node.scheduler.running);
      post.lookout = undefined;
      post.unwatched = NEVER;
      post.isFreezing = false;
    }
  }

  private countFor(process: Process | undefined): void {
    if (post.passed === 0) return;
    this.counted.value += post.passed;
    const debugged = process && debuggedOf(process);
    if (debugged && hasNewProbe(debugged))
      debugged.noteProbe(this.counted.value, post.passed - post.passedByEvaluation);
    post.passed = 0;
    post.passedByEvaluation = 0;
  }
}

const isRunning = ({ process }: DebuggedProcess): boolean => process === process.node.scheduler.running;

const hasNewProbe = (debugged: DebuggedProcess): boolean =>
  post.passed > post.passedByEvaluation && !debugged.isEvaluating;
