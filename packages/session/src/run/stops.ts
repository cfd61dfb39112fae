import type { Debugger, DebuggerEvent, EvaluationOutcome, Frame, Order } from '@beamscope/debugger';
import type { Pid, Term } from '@beamscope/term';
import { Cell, type History, NumberedTable } from '@beamscope/vm';
import type { Place } from '../api.ts';
import type { Journal } from './journal.ts';

/** The frames of the last stop that are kept, to see what a step has changed. */
const KEPT_FRAMES = 20;
const KEPT_EVALUATIONS = 50;

export interface Evaluation {
  readonly id: number;
  readonly text: string;
  /** The module of its frame, whose records it is shown with. */
  readonly module: string | undefined;
  readonly outcome: EvaluationOutcome | undefined;
}

/** What the session remembers of a process that has stopped. */
export interface StopRecord {
  /** Numbers the stops of all processes. Coming back from an evaluation is no new stop. */
  readonly stop: number;
  /** Innermost first, as they were when it left the stop before. */
  readonly framesBefore: readonly Frame[];
  readonly evaluations: readonly Evaluation[];
}

const NEVER_STOPPED: StopRecord = { stop: 0, framesBefore: [], evaluations: [] };

export const isEvaluating = ({ evaluations }: StopRecord): boolean =>
  evaluations.length > 0 && evaluations[evaluations.length - 1].outcome === undefined;

/** Follows the stops of a run's processes, and what the user does at them. */
export class Stops {
  private readonly records: NumberedTable<StopRecord>;
  private readonly stopCount: Cell<number>;
  private readonly lastToStop: Cell<Pid | undefined>;
  private readonly evaluatingCount: Cell<number>;

  constructor(
    history: History,
    private readonly engine: Debugger,
    private readonly journal: Journal,
  ) {
    this.records = new NumberedTable(history);
    this.stopCount = new Cell(history, 0);
    this.lastToStop = new Cell<Pid | undefined>(history, undefined);
    this.evaluatingCount = new Cell(history, 0);
    engine.subscribe((event) => this.receive(event));
  }

  get latest(): number {
    return this.stopCount.value;
  }

  get latestProcess(): Pid | undefined {
    return this.lastToStop.value;
  }

  /** A process that evaluates for the user has the status `running`, but has not left its stop. */
  get anyStopped(): boolean {
    return this.engine.anyAtBreak || this.evaluatingCount.value > 0;
  }

  recordOf(pid: Pid): StopRecord {
    return this.records.get(pid.number) ?? NEVER_STOPPED;
  }

  /** Where the process is stopped, if it is. */
  placeOf(pid: Pid): Place | undefined {
    const { status, place } = this.engine.process(pid) ?? {};
    return status === 'break' && place ? { module: place.module.name, line: place.line } : undefined;
  }

  all(): { pid: Pid; place: Place }[] {
    const { inspection } = this.engine;
    const stopped = inspection.processes(({ status }) => status === 'break', inspection.counts.stopped);
    return stopped.map(({ pid }) => ({ pid, place: this.placeOf(pid) as Place }));
  }

  isBackFromEvaluation(pid: Pid): boolean {
    return isEvaluating(this.recordOf(pid));
  }

  framesToKeep(pid: Pid): readonly Frame[] {
    return this.engine.frames(pid, KEPT_FRAMES);
  }

  /** For a stop in the past, which no order has led to. */
  compareWith(pid: Pid, framesBefore: readonly Frame[]): void {
    this.update(pid, { framesBefore });
  }

  /** Lists an evaluation that ran on a copy of the node. */
  remember(pid: Pid, text: string, outcome: EvaluationOutcome): void {
    const { evaluations } = this.recordOf(pid);
    const evaluation = { id: (evaluations.at(-1)?.id ?? 0) + 1, text, module: this.placeOf(pid)?.module, outcome };
    this.update(pid, { evaluations: [...evaluations, evaluation].slice(-KEPT_EVALUATIONS) });
  }

  order(pid: Pid, order: Order): void {
    const { controls } = this.engine;
    const { status, isStopping } = this.engine.process(pid) ?? {};
    if (order === 'stop' && status === 'idle') controls.pause(pid);
    else if (order === 'continue' && isStopping) controls.unpause(pid);
    else this.leave(pid, () => this.engine.order(pid, order));
  }

  /** `resume` may let the process go on from its stop. */
  leave(pid: Pid, resume: () => void): void {
    if (this.placeOf(pid)) this.update(pid, { framesBefore: this.framesToKeep(pid) });
    resume();
  }

  continueAll(): void {
    for (const { pid } of this.all()) this.order(pid, 'continue');
    this.engine.controls.unpauseAll();
  }

  evaluate(pid: Pid, level: number, text: string, expressions: Term): void {
    const { evaluations } = this.recordOf(pid);
    const evaluation = {
      id: (evaluations.at(-1)?.id ?? 0) + 1,
      text,
      module: this.placeOf(pid)?.module,
      outcome: undefined,
    };
    this.update(pid, { evaluations: [...evaluations, evaluation].slice(-KEPT_EVALUATIONS) });
    this.evaluatingCount.value++;
    this.engine.evaluate(pid, level, expressions);
  }

  private receive(event: DebuggerEvent): void {
    if (event.kind === 'evaluated') this.answer(event.pid, event.outcome);
    if (event.kind !== 'status') return;
    if (event.status === 'exit') this.answer(event.pid, { kind: 'cancelled' });
    if (event.status !== 'break' || isEvaluating(this.recordOf(event.pid))) return;
    this.journal.note(this.placeOf(event.pid)?.line ?? 0);
    this.lastToStop.value = event.pid;
    this.update(event.pid, { stop: ++this.stopCount.value });
  }

  /** An evaluation that a program asked for through `int` is not ours to answer. */
  private answer(pid: Pid, outcome: EvaluationOutcome): void {
    const record = this.recordOf(pid);
    const { evaluations } = record;
    if (!isEvaluating(record)) return;
    this.evaluatingCount.value--;
    this.update(pid, { evaluations: evaluations.with(-1, { ...evaluations[evaluations.length - 1], outcome }) });
  }

  private update(pid: Pid, changes: Partial<StopRecord>): void {
    this.records.set(pid.number, { ...this.recordOf(pid), ...changes });
  }
}
