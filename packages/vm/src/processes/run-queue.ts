import { type History, Versioned } from '../state/history.ts';
import type { Process } from './process.ts';
import type { Variation } from './variation.ts';

export const PRIORITIES = ['max', 'high', 'normal', 'low'] as const;
export type Priority = (typeof PRIORITIES)[number];

/** As in ERTS, a process of low priority shares the normal queue, and runs on every eighth turn. */
const TURNS_FOR_LOW = 8;

/** First in, first out, in a ring whose size is a power of two. */
class Queue extends Versioned {
  length = 0;
  private first = 0;
  private ring: (Process | undefined)[] = new Array(16).fill(undefined);

  add(process: Process): void {
    this.willChange();
    if (this.length === this.ring.length) {
      this.ring = [...this.toArray(), ...new Array(this.length).fill(undefined)];
      this.first = 0;
    }
    this.ring[(this.first + this.length++) & (this.ring.length - 1)] = process;
  }

  take(): Process {
    this.willChange();
    const process = this.ring[this.first] as Process;
    this.ring[this.first] = undefined;
    this.first = (this.first + 1) & (this.ring.length - 1);
    this.length--;
    return process;
  }

  /** Changes places with the first. */
  bringForward(position: number): void {
    this.willChange();
    const { ring, first } = this;
    const at = (first + position) & (ring.length - 1);
    [ring[first], ring[at]] = [ring[at], ring[first]];
  }

  toArray(): Process[] {
    return Array.from(
      { length: this.length },
      (_, at) => this.ring[(this.first + at) & (this.ring.length - 1)] as Process,
    );
  }

  override snapshot(): object {
    return { ...this, ring: this.ring.slice() };
  }
}

export class RunQueue {
  private readonly max: Queue;
  private readonly high: Queue;
  private readonly normal: Queue;

  constructor(history: History) {
    this.max = new Queue(history);
    this.high = new Queue(history);
    this.normal = new Queue(history);
  }

  get length(): number {
    return this.max.length + this.high.length + this.normal.length;
  }

  add(process: Process): void {
    const { priority } = process;
    process.willChange();
    process.isQueued = true;
    process.turnsToPass = priority === 'low' ? TURNS_FOR_LOW - 1 : 0;
    (priority === 'max' ? this.max : priority === 'high' ? this.high : this.normal).add(process);
  }

  /** The next process to run. One that was suspended while it stood in line is passed over. */
  take(variation?: Variation): Process | undefined {
    for (;;) {
      const queue = this.max.length > 0 ? this.max : this.high.length > 0 ? this.high : this.normal;
      if (queue.length === 0) return undefined;
      if (variation !== undefined) queue.bringForward(variation.below(queue.length));
      const process = queue.take();
      process.willChange();
      if (process.turnsToPass > 0) {
        process.turnsToPass--;
        queue.add(process);
        continue;
      }
      process.isQueued = false;
      if (process.canRun) return process;
    }
  }
}
