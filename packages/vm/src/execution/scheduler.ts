import { comparisonRules, type Term } from '@beamscope/term';
import { LIMITS } from '../limits.ts';
import type { Node } from '../node.ts';
import { finishExit, reportCrash } from '../processes/exit.ts';
import { checkHeapLimit, stopRunaway } from '../processes/limits.ts';
import { NORMAL, type Process, Status } from '../processes/process.ts';
import { RunQueue } from '../processes/run-queue.ts';
import { Variation } from '../processes/variation.ts';
import { Versioned } from '../state/history.ts';
import { switchOut } from './control.ts';
import { failEndless, MOST_UNWINDINGS } from './endless.ts';
import { EXIT } from './errors.ts';
import { isUnwinding, machine, Reason, type Result, UNWINDING } from './machine.ts';
import { payInstalment } from './sampling.ts';
import { NativeSite, type Site } from './stack.ts';
import { RawTrace } from './stacktrace.ts';

/**
 * - `ran`: a process had a time slice.
 * - `idle`: nothing can run until a timer is due or input comes.
 * - `frozen`: the slice stopped half way, and the next call goes on with it.
 * - `halted`: the node has stopped for good.
 */
export type SliceOutcome = 'ran' | 'idle' | 'frozen' | 'halted';

/** The words of JavaScript stack that Erlang code may use. A worker has about twice as many. */
const ROOM = 30_000;

export class Scheduler extends Versioned {
  readonly runQueue: RunQueue;
  /** How many time slices have ended. */
  slices = 0;
  /** The process whose slice has begun, which between calls means that it is frozen. */
  running: Process | undefined = undefined;
  variation: Variation | undefined = undefined;
  private finishedReductions = 0;
  /** What the running slice began with. */
  private allowance = 0;
  private chargedReductions = 0;
  /** What was left of the budget when the slice last stopped. */
  private budget = 0;
  /** Whether the machine's registers are this node's. */
  private isExecuting = false;

  constructor(
    private readonly node: Node,
    readonly sliceLength: number,
  ) {
    super(node.history);
    this.runQueue = new RunQueue(node.history);
  }

  get reductions(): number {
    return this.finishedReductions + this.sliceReductions;
  }

  /** What the running process has used of its slice. */
  get sliceReductions(): number {
    if (this.running === undefined) return 0;
    return this.allowance - (this.isExecuting ? machine.budget + machine.withheld : this.budget);
  }

  /** From now on the seed decides who runs next within a priority, and for how long. */
  vary(seed: number): void {
    this.willChange();
    this.variation = new Variation(this.history, seed);
  }

  runSlice(): SliceOutcome {
    if (this.node.halt.value !== undefined) return 'halted';
    const process = this.running ?? this.beginSlice();
    if (process === undefined) return 'idle';
    this.willChange();
    process.willChange();
    machine.process = process;
    comparisonRules.signedZeros = this.node.release.signedZeros;
    machine.budget = this.budget;
    machine.withheld = 0;
    if (this.node.hooks.sampler !== undefined) payInstalment(this.node.hooks.sampler);
    machine.isVaried = this.variation !== undefined;
    machine.charged = 0;
    // A slice that ended in an internal error, on any node, may have left frames behind.
    if (machine.unwound.length > 0) machine.unwound.length = 0;
    machine.whenFlat = undefined;
    this.isExecuting = true;
    const isFrozen = process.status !== Status.Exiting && execute(process) === Reason.Freeze;
    this.isExecuting = false;
    this.budget = machine.budget + machine.withheld;
    machine.withheld = 0;
    this.chargedReductions += machine.charged;
    if (isFrozen) return 'frozen';
    this.endSlice(process);
    return this.node.halt.value === undefined ? 'ran' : 'halted';
  }

  private beginSlice(): Process | undefined {
    this.node.timers.fireDue();
    if (this.node.ports.posted.length > 0) this.node.ports.handlePosted();
    const process = this.runQueue.take(this.variation);
    if (process === undefined) return undefined;
    this.willChange();
    this.running = process;
    this.allowance = this.variation?.sliceLength(this.sliceLength) ?? this.sliceLength;
    this.budget = this.allowance;
    process.tracee?.noteScheduledIn();
    return process;
  }

  private endSlice(process: Process): void {
    const used = this.sliceReductions;
    process.reductions += used;
    this.finishedReductions += used;
    this.slices++;
    if (process.tuning.size > 0) checkHeapLimit(process);
    this.running = undefined;
    if (process.status === Status.Exiting) finishExit(process);
    else process.schedule();
    process.tracee?.noteScheduledOut();
    this.node.memory.afterSlice(this.finishedReductions, this.chargedReductions);
    this.node.tracing.afterSlice();
    for (const listener of this.node.hooks.slice) listener(process, used);
  }
}

/** Resumes the saved frames of a process one at a time, until its slice ends or freezes. */
function execute(process: Process): Reason {
  let value: Result = process.pendingValue;
  process.pendingValue = 0;
  let unwindings = 0;
  for (;;) {
    if (process.stack.length === 0 && !process.reloadStack()) {
      process.exit(NORMAL);
      return Reason.Switch;
    }
    const { stack } = process;
    const site = stack.pop() as Site;
    value = (site.resume ?? site.link())(ROOM, value as Term, stack);
    while (isUnwinding(value)) {
      const { reason } = machine;
      machine.reason = Reason.None;
      if (++unwindings > MOST_UNWINDINGS) failEndless();
      process.pushFrames(machine.unwound);
      // When room runs out depends on what has been translated, which a run must not.
      if (reason !== Reason.Flatten && process.slotCount > LIMITS.stackSlots)
        stopRunaway(process, `its stack has grown past ${LIMITS.stackSlots} words`);
      if (process.status === Status.Exiting) return Reason.Switch;
      if (reason === Reason.Switch || reason === Reason.Freeze) return reason;
      if (reason === Reason.None) throw new Error('A function gave neither a term nor a reason to unwind');
      value = reason === Reason.Exception ? handleException(process) : runWhenFlat();
    }
  }
}

function runWhenFlat(): Result {
  const action = machine.whenFlat;
  machine.whenFlat = undefined;
  return action === undefined ? 0 : action();
}

const HELD_EXCEPTION = new NativeSite(1, (_room, _value, stack) =>
  findHandler(machine.process, stack.pop() as RawTrace),
);

function handleException(process: Process): Result {
  const exception = new RawTrace(process);
  const action = process.node.hooks.beforeHandler?.(process, exception);
  if (action === undefined) return findHandler(process, exception);
  process.stack.push(exception, HELD_EXCEPTION);
  return action();
}

/** Drops frames until one has a handler, and gives the value to resume that with. */
function findHandler(process: Process, exception: RawTrace): Result {
  for (const listener of process.node.hooks.exception) listener(process, exception);
  process.tracee?.noteException(exception);
  while (process.stack.length > 0 || process.reloadStack()) {
    const { stack } = process;
    const site = stack.pop() as Site;
    if (site.handler !== undefined) {
      stack.push(site.handler);
      // It costs a reduction, so that a chain of handlers that raise again can be preempted.
      return --machine.budget + machine.withheld < 0
        ? switchOut(exception as unknown as Term)
        : (exception as unknown as Term);
    }
    for (let count = site.slotCount; count > 0; count--) stack.pop();
  }
  const reason = exception.exitReason();
  if (exception.exceptionClass !== EXIT) reportCrash(process, reason);
  process.exit(reason);
  return UNWINDING;
}
