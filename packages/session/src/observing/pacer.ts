import type { Driver } from '../run/driver.ts';

/** A large node is looked at less often, so that it still gets most of the time. */
const REST_PER_COST = 8;

interface Answer {
  readonly question: string;
  readonly moment: string;
  readonly cost: number;
  readonly freshUntil: number;
  readonly value: unknown;
}

/** Keeps the last answer of each kind, for as long as the node has not run or the answer was costly. */
export class Pacer {
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly driver: Driver,
    private readonly now: () => number,
  ) {}

  /** With `tick`, the answer also changes with something other than the run. */
  get<Value>(kind: string, detail: string, make: () => Value, tick = 0): Value {
    const { run, travel } = this.driver;
    const question = `${travel.rewindCount} ${detail}`;
    const moment = `${Object.values(run.moment)} ${tick}`;
    const start = this.now();
    const last = this.answers.get(kind);
    if (last?.question === question && (last.moment === moment || start < last.freshUntil)) return last.value as Value;
    const value = make();
    const end = this.now();
    const cost = end - start;
    // One slow answer may be cold code or a busy machine, so it takes two in a row to earn a rest.
    const usualCost = Math.min(cost, last?.cost ?? 0);
    // An answer that costs next to nothing is always fresh.
    const freshUntil = usualCost < 5 ? end : end + REST_PER_COST * usualCost;
    this.answers.set(kind, { question, moment, cost, freshUntil, value });
    return value;
  }
}
