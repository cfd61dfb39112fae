import type { Problem } from '../api.ts';
import type { SessionHost } from '../host.ts';
import type { Otp } from '../otp.ts';
import { runtimeFault } from '../problems.ts';
import { MILLISECOND } from './clock.ts';
import type { Input, Refusal, Run } from './run.ts';

/** The node runs for this long before the worker looks at its messages. */
const BURST_MILLISECONDS = 15;
/** A command gets a little longer, so that a step usually goes from stop to stop in one update. */
const COMMAND_BURST_MILLISECONDS = 60;
/** A busy node's clock may fall this far behind real time. Each catching up is an entry in the journal. */
const LARGEST_LAG_MILLISECONDS = 100;
const LONGEST_SLEEP_MILLISECONDS = 60_000;

/** Gives a run its time slices without blocking the worker, and keeps its clock in pace with real time. */
export class Driver {
  /** Set when the runtime has thrown. The run cannot go on. */
  fault: Problem | undefined;
  private isEnded = false;
  private isLive = false;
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
  ) {}

  get isUsable(): boolean {
    return !this.isEnded && this.fault === undefined;
  }

  end(): void {
    this.isEnded = true;
  }

  /** Runs at full speed, passing over idle time, until the condition fails or nothing more can happen. */
  async runWhile(condition: () => boolean): Promise<void> {
    while (this.isUsable) {
      if (this.host.now() > this.burstEnd) {
        this.onProgress();
        await this.host.sleep(0);
        this.burstEnd = this.host.now() + BURST_MILLISECONDS;
      } else if (this.run.isFrozen) await this.thaw();
      else if (condition() && this.run.wakesAt !== undefined) this.advance();
      else return;
    }
  }

  /** From now on the node runs by itself, in real time. */
  goLive(): void {
    this.isLive = true;
    this.dropAnchor();
    this.wake(BURST_MILLISECONDS);
  }

  /** Applies an input between two slices. `makeInput` gives none if the command no longer makes sense by then. */
  async give(makeInput: (run: Run) => Input | undefined): Promise<Refusal | undefined> {
    while (this.isUsable && this.run.isFrozen) await this.thaw();
    const input = this.isUsable ? makeInput(this.run) : undefined;
    if (input === undefined) return { kind: 'notApplicable' };
    const refusal = this.run.apply(input, this.isLive ? Math.floor(this.lag()) : 0);
    if (this.isLive) this.wake(COMMAND_BURST_MILLISECONDS);
    return refusal;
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
    while (this.isUsable && !run.isFrozen && isDue() && this.host.now() < end) this.advance();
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
  private async thaw(): Promise<void> {
    this.onProgress();
    await this.otp.fetchWanted();
    this.dropAnchor();
    if (this.isUsable && this.run.isFrozen) this.advance();
  }

  private advance(): void {
    try {
      this.run.advance();
    } catch (error) {
      this.fault = runtimeFault(error);
    }
  }
}
