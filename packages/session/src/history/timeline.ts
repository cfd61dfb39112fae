import type { DebuggerEvent } from '@beamscope/debugger';
import { atom, formatAtom, formatTerm, type Pid, type Term } from '@beamscope/term';
import type { TimelineMark } from '../api.ts';
import { describeChange } from '../cluster/describe.ts';
import type { Command } from '../link/format.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import type { Run } from '../run/run.ts';

/** About as many as a pointer can tell apart. Beyond it, the commonest kind is thinned. */
const MOST_EVENTS = 160;
const LABEL_LENGTH = 80;

/** The statement that a process was in: the last probe at that level or above, up to this one. */
export interface Statement {
  readonly pid: Pid;
  readonly probe: number;
  readonly level: number;
}

export interface TimelineEvent {
  readonly id: number;
  readonly kind: TimelineMark['kind'];
  readonly moment: Moment;
  readonly statement: Statement | undefined;
  /** Most events are thinned out before anyone reads them. */
  readonly describe: () => string;
}

const brief = (term: Term): string => formatTerm(term, { strings: true, maxLength: LABEL_LENGTH });

/** What stood out in a run. It is no state of the run, so in the past it still has the future. */
export class Timeline {
  private events: TimelineEvent[] = [];
  private eventCount = 0;
  private views: readonly TimelineMark[] | undefined;
  /** The processes whose next stop is the end of a step, by number. */
  private readonly stepping = new Set<number>();

  /** The probes at which processes are stopped in the present, by the number of their pid. */
  private readonly stoppedAt = new Map<number, number | undefined>();
  lastStopped: Pid | undefined;
  /** They hear where a new future begins. */
  readonly branchListeners: ((end: Moment) => void)[] = [];

  constructor(private readonly run: Run) {
    run.engine.subscribe((event) => run.isFirstTime && this.receive(event));
  }

  marks(): readonly TimelineMark[] {
    this.views ??= this.events.map(({ id, kind, describe }) => ({ id, kind, label: describe() }));
    return this.views;
  }

  get lastCommand(): Moment | undefined {
    return this.events.findLast(({ kind }) => kind === 'command')?.moment;
  }

  find(id: number): TimelineEvent | undefined {
    return this.events.find((event) => event.id === id);
  }

  /** The events are evenly spaced between the start and the present, however long the node ran between them. */
  stations(start: Moment, present: Moment): Moment[] {
    return [start, ...this.events.map(({ moment }) => moment), present];
  }

  isStillStoppedAt(pid: Pid, probe: number): boolean {
    return this.stoppedAt.get(pid.number) === probe;
  }

  noteCommand(command: Command, moment: Moment): void {
    if (command.kind === 'input') this.add('command', undefined, () => command.text.slice(0, LABEL_LENGTH), moment);
    const change = describeChange(this.run, command);
    if (change !== undefined) this.add('command', undefined, () => change, moment);
    const isStep = command.kind === 'stopHere' || (command.kind === 'order' && command.order !== 'continue');
    const pid = isStep ? this.run.ancestry.pidOf(command.process) : undefined;
    if (pid) this.stepping.add(pid.number);
  }

  dropAfter(end: Moment): void {
    this.events = this.events.filter(({ moment }) => compareMoments(moment, end) < 0);
    this.views = undefined;
    for (const listener of this.branchListeners) listener(end);
    this.stepping.clear();
    this.stoppedAt.clear();
    for (const { pid } of this.run.stops.all()) this.noteStop(pid);
  }

  private receive(event: DebuggerEvent): void {
    const { engine, stops } = this.run;
    if (event.kind === 'status' && event.status === 'break') this.noteStop(event.pid);
    else if (event.kind === 'status') this.stoppedAt.delete(event.pid.number);
    if (event.kind === 'raised') {
      const { pid, level, exception } = event;
      const { exceptionClass, reason } = exception;
      const last = this.events.at(-1);
      if (last?.kind === 'exception' && last.moment.slices === this.run.journal.slices) this.events.pop();
      this.add(
        'exception',
        this.statementOf(pid, level),
        () => `${brief(pid)} raised ${exceptionClass.name}:${brief(reason)}`,
      );
    } else if (event.kind === 'status' && event.status === 'exit') {
      const { pid } = event;
      const reason = engine.process(pid)?.exitReason ?? atom('normal');
      const level = engine.frames(pid, 1).at(0)?.level ?? Number.POSITIVE_INFINITY;
      this.stepping.delete(pid.number);
      const kind = reason === atom('normal') ? 'exit' : 'crash';
      this.add(kind, this.statementOf(pid, level), () => `${brief(pid)} exited: ${brief(reason)}`);
    } else if (event.kind === 'status' && event.status === 'idle') this.stepping.delete(event.pid.number);
    else if (event.kind === 'status' && event.status === 'break') {
      const { pid } = event;
      const { place } = engine.process(pid) ?? {};
      // Coming back from an evaluation is no new stop.
      if (place === undefined || stops.isBackFromEvaluation(pid) || this.stepping.delete(pid.number)) return;
      const describe = () => `${brief(pid)} stopped at ${formatAtom(place.module)}, line ${place.line}`;
      this.add('stop', this.statementOf(pid, place.level), describe);
    }
  }

  private noteStop(pid: Pid): void {
    const { engine } = this.run;
    this.lastStopped = pid;
    this.stoppedAt.set(pid.number, engine.isAtProbe(pid) ? engine.trailOf(pid)?.probe : undefined);
  }

  private statementOf(pid: Pid, level: number): Statement | undefined {
    const probe = this.run.engine.trailOf(pid)?.probe;
    return probe ? { pid, probe, level } : undefined;
  }

  private add(
    kind: TimelineEvent['kind'],
    statement: Statement | undefined,
    describe: () => string,
    moment = this.run.moment,
  ): void {
    this.events.push({ id: ++this.eventCount, kind, moment, statement, describe });
    this.views = undefined;
    if (this.events.length > MOST_EVENTS) this.thin();
  }

  private thin(): void {
    const ofKind = (kind: string) => this.events.filter((event) => event.kind === kind);
    const kinds = [...new Set(this.events.map(({ kind }) => kind))].map(ofKind);
    const commonest = kinds.reduce((most, events) => (events.length > most.length ? events : most));
    // Of those that lie close to the next one, the latest stay.
    const crowding = (at: number) => commonest[at + 1].id - commonest[at - 1].id;
    const candidates = commonest.map((_, at) => at).slice(1, -Math.ceil(commonest.length / 8));
    const closest = candidates.sort((left, right) => crowding(left) - crowding(right));
    const dropped = new Set<number>();
    for (const at of closest) {
      if (dropped.size < commonest.length / 4 && !dropped.has(at - 1) && !dropped.has(at + 1)) dropped.add(at);
    }
    const gone = new Set([...dropped].map((at) => commonest[at]));
    this.events = this.events.filter((event) => !gone.has(event));
  }
}
