import type { Term } from '@beamscope/term';
import type { Native } from '../bifs/define.ts';
import { switchOut } from '../execution/control.ts';
import { machine, type Result } from '../execution/machine.ts';
import { type History, Versioned } from '../state/history.ts';

/**
 * The chance in a varied schedule. Signals take effect as they are sent, so preempting their
 * senders at other points is what interleaves them otherwise, and never reorders those of one pair.
 */
export class Variation extends Versioned {
  private state: number;
  /** Some races need a process to be cut off at once, and others need it to run far ahead. So seeds differ in kind. */
  private readonly longestPower: number;
  private readonly callsPerPreemption: number;

  constructor(history: History, seed: number) {
    super(history);
    this.state = Math.imul(seed, 0x2c1b3c6d);
    this.longestPower = 1 + this.below(12);
    this.callsPerPreemption = 2 ** (1 + this.below(4));
  }

  /** A Weyl sequence through MurmurHash3's finalizer. */
  below(limit: number): number {
    this.willChange();
    this.state = (this.state + 0x9e3779b9) | 0;
    const once = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return ((twice ^ (twice >>> 16)) >>> 0) % limit;
  }

  preemptsNow(): boolean {
    return this.below(this.callsPerPreemption) === 0;
  }

  sliceLength(usual: number): number {
    return Math.min(1 + this.below(2 << this.below(this.longestPower + 1)), usual);
  }
}

const SHARED_DATA = new Set(['ets', 'persistent_term', 'atomics', 'counters']);
const SIGNALLING =
  /^(send|exit|spawn|(un)?link|(de)?monitor|(un)?register|whereis|is_process_alive|process_info|(un)?alias|cancel_timer|counters_)/;

/** Whether other processes can see what it does, or change what it sees. */
export const touchesOthers = ({ module, name, kind }: Native): boolean =>
  kind === 'bif' &&
  (SHARED_DATA.has(module) || (['erlang', 'erts_internal'].includes(module) && SIGNALLING.test(name)));

/** ERTS preempts only at calls, but its other schedulers get between any two BIFs. */
export const mayPreempt = (result: Term): Result =>
  machine.process.node.scheduler.variation?.preemptsNow() ? switchOut(result) : result;
