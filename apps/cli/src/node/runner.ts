import type { Halt, Node, PortEvent, SliceOutcome } from '@beamscope/vm';
import { haltIfHeapIsFull } from './full-heap.ts';

/** How much runs, at most, before input and the network get their turn. */
const SLICES_BETWEEN_POLLS = 500;
const REDUCTIONS_BETWEEN_POLLS = 400_000;
const REDUCTIONS_BETWEEN_HEAP_CHECKS = 100_000;
const INTERRUPT = 3;
const LONGEST_SLEEP_MS = 2 ** 31 - 1;

/** Runs a node in real time, sleeping while it has nothing to do. */
export class Runner {
  private wake: () => void = () => {};
  private isReading = false;
  private isAtBreak = false;
  private nextHeapCheck = 0;

  constructor(readonly node: Node) {}

  startReading(): void {
    if (this.isReading) return;
    this.isReading = true;
    const { terminal } = this.node;
    const passOn = (event: () => void): void => {
      event();
      this.wake();
    };
    process.stdin.on('data', (bytes) =>
      passOn(() => this.answersBreak(bytes) || terminal.input(new Uint8Array(bytes))),
    );
    for (const ending of ['end', 'error']) process.stdin.on(ending, () => passOn(() => terminal.endInput()));
  }

  post(event: PortEvent): void {
    this.node.ports.post(event);
    this.wake();
  }

  async run(): Promise<Halt> {
    const { node } = this;
    for (;;) {
      const pollAt = node.reductions + REDUCTIONS_BETWEEN_POLLS;
      let outcome = this.runSlice();
      for (let count = 1; outcome === 'ran' && count < SLICES_BETWEEN_POLLS && node.reductions < pollAt; count++)
        outcome = this.runSlice();
      if (node.halt.value !== undefined) return node.halt.value;
      await (outcome === 'idle' ? this.sleep() : new Promise(setImmediate));
    }
  }

  private runSlice(): SliceOutcome {
    const { node } = this;
    if (node.reductions >= this.nextHeapCheck) {
      this.nextHeapCheck = node.reductions + REDUCTIONS_BETWEEN_HEAP_CHECKS;
      haltIfHeapIsFull(node);
    }
    return node.runSlice();
  }

  /** While the shell edits lines, Ctrl+C arrives as a key. As in `erl`, it asks before it ends the node. */
  private answersBreak(keys: Buffer): boolean {
    const { halt, host } = this.node;
    const isInterrupt = process.stdin.isRaw && keys.includes(INTERRUPT);
    if (!isInterrupt && !this.isAtBreak) return false;
    if (this.isAtBreak && (isInterrupt || keys.includes('a'))) halt.value = { status: 0 };
    host.streams.write('stdout', Buffer.from(this.isAtBreak ? '\r\n' : '\r\nBREAK: (a)bort (c)ontinue\r\n'));
    this.isAtBreak = !this.isAtBreak;
    return true;
  }

  private sleep(): Promise<void> {
    const { timers, host } = this.node;
    const milliseconds = ((timers.nextDeadline ?? Number.POSITIVE_INFINITY) - host.clock.now()) / 1e6;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(Math.max(Math.ceil(milliseconds), 0), LONGEST_SLEEP_MS));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
