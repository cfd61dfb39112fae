import type { Node } from '@beamscope/vm';

const BURST_MILLISECONDS = 8;
const LONGEST_SLEEP_MILLISECONDS = 2 ** 31 - 1;

export interface Surroundings {
  pause(): Promise<void>;
  /** Gets the packs for lack of which the node has frozen. */
  thaw(): Promise<void>;
}

/** Runs a node in real time, in short bursts, so that the program around it goes on working. */
export class Runner {
  readonly stopped: Promise<number>;
  private readonly stopping = new AbortController();
  private endSleep: (() => void) | undefined;
  private hasNews = false;
  private settle!: (status: number) => void;

  constructor(
    private readonly node: Node,
    private readonly surroundings: Surroundings,
  ) {
    this.stopped = new Promise((resolve) => {
      this.settle = resolve;
    });
  }

  /** Aborted when the node has stopped, with an error that says why. */
  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  start(): void {
    this.run().catch((cause) => this.stop(1, new Error(`The node has failed: ${cause?.message ?? cause}`, { cause })));
  }

  /** Something outside has given the node work. */
  wake(): void {
    this.endSleep?.();
  }

  /** Ends the burst after this slice, since something outside has work from the node. */
  handOver(): void {
    this.hasNews = true;
  }

  stop(status: number, why: Error): void {
    this.settle(status);
    this.stopping.abort(why);
    this.wake();
  }

  private async run(): Promise<void> {
    const { node, signal, surroundings } = this;
    let pauseAt = performance.now() + BURST_MILLISECONDS;
    while (!signal.aborted) {
      const outcome = node.runSlice();
      const halt = node.halt.value;
      if (halt !== undefined) {
        const why = halt.slogan === undefined ? ` with status ${halt.status}` : `: ${halt.slogan}`;
        return this.stop(halt.status, new Error(`The node has halted${why}`));
      }
      if (signal.aborted) return;
      if (outcome === 'frozen') await surroundings.thaw();
      else if (outcome === 'idle') await this.sleep();
      else if (this.hasNews) await undefined;
      this.hasNews = false;
      // Also after a sleep, which a promise may have ended before any other event had its turn.
      if (performance.now() > pauseAt) {
        await surroundings.pause();
        pauseAt = performance.now() + BURST_MILLISECONDS;
      }
    }
  }

  private sleep(): Promise<void> {
    const { timers, host } = this.node;
    const milliseconds = ((timers.nextDeadline ?? Number.POSITIVE_INFINITY) - host.clock.now()) / 1e6;
    return new Promise((resolve) => {
      const timer = setTimeout(
        () => this.wake(),
        Math.min(Math.ceil(Math.max(milliseconds, 0)), LONGEST_SLEEP_MILLISECONDS),
      );
      this.endSleep = () => {
        this.endSleep = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
