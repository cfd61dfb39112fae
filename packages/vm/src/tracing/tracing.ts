import { type Atom, atom, isTuple, Reference, type Term } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { Addressee } from '../processes/addressee.ts';
import { type Process, Status } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { Breakpoints } from './breakpoints.ts';
import { Session } from './session.ts';
import { type ProfileSettings, profileScheduler } from './system-profile.ts';
import { Tracee } from './tracee.ts';
import type { Tracer } from './tracer.ts';

/** All the tracing of a node. What concerns one process or port is in its `Tracee`, which most of them lack. */
export class Tracing extends Versioned {
  readonly legacy: Session;
  /** The legacy session, and then the others from the newest to the oldest. */
  sessions: readonly Session[];
  readonly breakpoints: Breakpoints;
  usesCpuTime = false;
  sequentialTracer: Tracer | undefined = undefined;
  profile: ProfileSettings | undefined = undefined;
  /** Whether `system_profile/2` has last reported the scheduler as inactive. */
  isSchedulerIdle = false;
  /** Whether some session has settings for new processes, or every process is watched. */
  private concernsNewProcesses = false;
  private createdSessions = 0;
  /** Those with signals that are yet to be reported. */
  private signalled = new Set<Tracee>();

  constructor(private readonly node: Node) {
    super(node.history);
    this.legacy = new Session(node.history, [atom('legacy'), atom('default')], undefined);
    this.sessions = [this.legacy];
    this.breakpoints = new Breakpoints(node);
  }

  /** A system monitor or profiler needs to hear of every process. */
  get watchesAll(): boolean {
    return this.profile !== undefined || this.sessions.some(({ monitor }) => monitor !== undefined);
  }

  traceeOf(subject: Addressee): Tracee {
    if (subject.tracee !== undefined) return subject.tracee;
    subject.willChange();
    subject.tracee = new Tracee(subject);
    return subject.tracee;
  }

  createSession(name: Atom, tracer: Tracer | undefined): Session {
    this.willChange();
    const session = new Session(this.history, [name, this.createdSessions++], tracer);
    this.sessions = this.sessions.toSpliced(1, 0, session);
    return session;
  }

  destroySession(session: Session): void {
    this.willChange();
    session.willChange();
    session.isAlive = false;
    this.sessions = this.sessions.filter((other) => other !== session);
    this.breakpoints.clearSession(session);
    for (const { tracee } of [...this.node.processes.all(), ...this.node.ports.all()]) tracee?.unsubscribe(session);
    this.settingsChanged();
  }

  /** By its strong or its weak reference. Only the strong one still finds a session that has been destroyed. */
  findSession(term: Term): Session | undefined {
    if (!isTuple(term) || term.length !== 2) return undefined;
    const isStrong = term[0] instanceof Reference && term[0].resource instanceof Session;
    const weak = isStrong ? term[1] : term;
    if (!isTuple(weak) || weak.length !== 2) return undefined;
    const candidates = isStrong ? [(term[0] as Reference).resource as Session] : this.sessions.slice(1);
    return candidates.find(({ weakReference }) => weakReference[0] === weak[0] && weakReference[1] === weak[1]);
  }

  /** Must follow a change to the profiler, or to a session's monitor or settings for new processes. */
  settingsChanged(): void {
    this.willChange();
    const { watchesAll } = this;
    this.concernsNewProcesses = watchesAll || this.sessions.some(({ newProcesses }) => newProcesses !== undefined);
    for (const process of this.node.processes.all()) {
      if (watchesAll) this.traceeOf(process);
      else process.tracee?.leaveIfIdle();
    }
  }

  concernsSpawnBy(parent: Process): boolean {
    return this.concernsNewProcesses || parent.tracee !== undefined;
  }

  noteSignalled(tracee: Tracee): void {
    this.willChange();
    this.signalled.add(tracee);
  }

  afterSlice(): void {
    if (this.signalled.size > 0) this.reportSignals();
    if (this.profile !== undefined && this.node.scheduler.runQueue.length === 0) profileScheduler(this.node, false);
  }

  override snapshot(): object {
    return { ...this, signalled: new Set(this.signalled) };
  }

  /** A process that waits on reports its signals now, and any other when it next runs. */
  private reportSignals(): void {
    this.willChange();
    const { signalled } = this;
    this.signalled = new Set();
    for (const tracee of signalled) if (tracee.process.status === Status.Waiting) tracee.reportSignals();
  }
}
