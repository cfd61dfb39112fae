import type { Lookout } from '@beamscope/debugger';
import type { Problem } from '../api.ts';
import { Bridge } from '../bridge/bridge.ts';
import { Checkpoints } from '../history/checkpoints.ts';
import { Gate } from '../history/gate.ts';
import { Travel } from '../history/travel.ts';
import type { SessionHost } from '../host.ts';
import type { Otp } from '../otp.ts';
import { runtimeFault } from '../problems.ts';
import { MILLISECOND } from './clock.ts';
import { NOT_APPLICABLE, type Refusal } from './refusal.ts';
import type { Input, Run } from './run.ts';

/** The node runs for this long before the worker looks at its messages. */
const BURST_MILLISECONDS = 15;
/** A command gets a little longer, so that a step usually goes from stop to stop in one update. */
const COMMAND_BURST_MILLISECONDS = 60;
/** A busy node's clock may fall this far behind real time. Each catching up is an entry in the journal. */
const LARGEST_LAG_MILLISECONDS = 100;
/** How often it is asked whether a checkpoint is due. */
const STRETCH_MILLISECONDS = 5;
/** Both in reductions. */
const WORK_BETWEEN_READINGS = 1000;
const WORK_OF_A_SLICE = 20;
const LONGEST_SLEEP_MILLISECONDS = 60_000;

/** Gives a run its time slices without blocking the worker, and keeps its clock in pace with real time. */
export class Driver {
  /** Set when the runtime has thrown. The run cannot go on. */
  fault: Problem | undefined;
  readonly checkpoints: Checkpoints;
  readonly travel: Travel;
  readonly gate: Gate;
  readonly bridge: Bridge;
  /** Whether the node runs by itself, in the present. */
  isLive = false;
  private isEnded = false;
  /** The pair of real and virtual times from which the pace is reckoned. */
  private anchor = { real: 0, virtual: 0 };
  /** Rises when the node is woken, which makes the sleep that it was in void. */
  private wakeCount = 0;
  private burstEnd = 0;

  constructor(
    readonly run: Run,
    private readonly host: SessionHost,
    private readonly otp: Otp,
    private readonly onProgress: () => void,
  ) {
    this.checkpoints = new Checkpoints(run);
    this.travel = new Travel(this, host, onProgress);
    this.gate = new Gate(this, onProgress);
    this.bridge = new Bridge(this, host.bridge);
  }

  get isUsable(): boolean {
    return !this.isEnded && this.fault === undefined;
  }

  /** What the node's clock would say, had an idle node not left it standing until its next timer. */
  get pacedTime(): number {
    const { clock } = this.run;
    if (!this.isLive || clock.isHeld || this.run.isHalted) return clock.now();
    return Math.max(clock.now(), this.anchor.virtual + (this.host.now() - this.anchor.real) * MILLISECOND);
  }

  end(): void {
    this.isEnded = true;
    this.bridge.end();
    this.travel.cancel();
    this.gate.answer?.('cancel');
  }

  /** Runs at full speed, passing over idle time, until the condition fails or nothing more can happen. */
  async runWhile(condition: () => boolean, lookout?: () => Lookout | undefined): Promise<void> {
    const { run } = this;
    const goesOn = () => condition() && run.wakesAt !== undefined;
    while (this.isUsable) {
      if (this.host.now() > this.burstEnd) {
        this.onProgress();
        await this.host.sleep(0);
        this.burstEnd = this.host.now() + BURST_MILLISECONDS;
      } else if (run.isFrozen) await this.thaw(lookout?.());
      else if (!this.runUntil(this.burstEnd, goesOn, lookout) && !run.isFrozen) return;
    }
  }

  /** Leaves the node between two slices, until `goLive`. */
  async pause(): Promise<void> {
    this.isLive = false;
    this.wakeCount++;
    while (this.isUsable && this.run.isFrozen) await this.thaw();
  }

  /** From now on the node runs by itself, in real time. */
  goLive(): void {
    if (this.travel.present) return;
    this.isLive = true;
    this.dropAnchor();
    this.wake(BURST_MILLISECONDS);
    void this.bridge.giveWaiting();
  }

  /** Applies an input between two slices. `makeInput` gives none if the command no longer makes sense by then. */
  async give(makeInput: (run: Run) => Input | undefined): Promise<Refusal | undefined> {
    if (this.travel.isMoving) return NOT_APPLICABLE;
    if (this.travel.present) return this.gate.give(makeInput);
    while (this.isUsable && this.run.isFrozen) await this.thaw();
    const input = this.isUsable ? makeInput(this.run) : undefined;
    if (input === undefined) return NOT_APPLICABLE;
    const refusal = this.apply(input, this.isLive ? Math.floor(this.lag()) : 0);
    if (this.isLive) this.wake(COMMAND_BURST_MILLISECONDS);
    return refusal;
  }

  apply(input: Input, jump: number): Refusal | undefined {
    const start = this.host.now();
    const refusal = this.run.apply(input, jump);
    this.checkpoints.afterWork(this.host.now() - start);
    return refusal;
  }

  /** After a restore: gives up all that had come later. */
  dropFuture(): void {
    this.checkpoints.dropFuture();
    this.run.journal.dropFuture();
    this.run.timeline.dropAfter(this.run.moment);
  }

  private wake(burst: number): void {
    const wakeCount = ++this.wakeCount;
    this.work(burst);
    this.onProgress();
    const { wakesAt, isFrozen, clock } = this.run;
    if (!this.isUsable || wakesAt === undefined) return;
    const wait = Math.ceil((wakesAt - clock.now()) / MILLISECOND - this.lag());
    const rest = isFrozen ? this.thaw() : this.host.sleep(Math.min(Math.max(wait, 0), LONGEST_SLEEP_MILLISECONDS));
    void rest.then(() => wakeCount === this.wakeCount && this.wake(BURST_MILLISECONDS));
  }

  private work(burst: number): void {
    const { run } = this;
    const end = this.host.now() + burst;
    if (this.isUsable && run.isBusy && this.lag() > LARGEST_LAG_MILLISECONDS) run.jump(Math.floor(this.lag()));
    const isDue = () => run.isBusy || (run.wakesAt ?? Infinity) <= run.clock.now() + this.lag() * MILLISECOND;
    this.runUntil(end, isDue);
  }

  /** Tells whether it was for lack of time that it stopped. */
  private runUntil(end: number, goesOn: () => boolean, lookout?: () => Lookout | undefined): boolean {
    const { run, host, checkpoints } = this;
    let counted = host.now();
    const readClock = this.seldomReadClock();
    for (let now = counted; ; now = readClock()) {
      const hasWork = this.isUsable && !run.isFrozen && goesOn();
      const isOver = !hasWork || now >= end;
      if (this.isUsable && (isOver || now >= counted + STRETCH_MILLISECONDS || (run.isBooted && !checkpoints.first))) {
        checkpoints.afterWork(now - counted);
        counted = now;
      }
      if (isOver) return hasWork;
      this.advance(lookout?.());
    }
  }

  /** A browser takes longer to tell the time than a short slice takes to run. */
  private seldomReadClock(): () => number {
    const { run } = this;
    const work = (): number => run.reductions + WORK_OF_A_SLICE * run.journal.slices;
    let workAtReading = work();
    let now = this.host.now();
    return () => {
      if (Math.abs(work() - workAtReading) < WORK_BETWEEN_READINGS) return now;
      workAtReading = work();
      now = this.host.now();
      return now;
    };
  }

  /** By how many milliseconds the node's clock is behind. Held time is never made up. */
  private lag(): number {
    const lag = this.host.now() - this.anchor.real - (this.run.clock.now() - this.anchor.virtual) / MILLISECOND;
    if (lag > 0 && !this.run.clock.isHeld) return lag;
    this.dropAnchor();
    return 0;
  }

  private dropAnchor(): void {
    this.anchor = { real: this.host.now(), virtual: this.run.clock.now() };
  }

  /** The clock stands still during a download, too. */
  private async thaw(lookout?: Lookout): Promise<void> {
    this.onProgress();
    await this.otp.fetchWanted();
    this.dropAnchor();
    if (this.isUsable && this.run.isFrozen) this.advance(lookout);
  }

  private advance(lookout?: Lookout): void {
    try {
      this.run.advance(lookout);
    } catch (error) {
      this.fault = runtimeFault(error);
    }
  }
}
