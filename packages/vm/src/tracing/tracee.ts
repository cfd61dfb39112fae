import { atom, FALSE, NIL, Pid, type Port, Reference, type Term, TRUE, UNDEFINED } from '@beamscope/term';
import { isIdentifier, isQualifiedName } from '../bifs/processes/messages.ts';
import type { RawTrace } from '../execution/stacktrace.ts';
import type { Node } from '../node.ts';
import type { Addressee } from '../processes/addressee.ts';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { CLOCK_SERVICE } from '../time.ts';
import { runPattern } from './actions.ts';
import { Flag } from './flags.ts';
import type { Stopwatch } from './meters.ts';
import { traceException } from './returns.ts';
import { SavedCalls } from './saved-calls.ts';
import { traceCollection, traceScheduledIn, traceScheduledOut } from './scheduling.ts';
import { Sequence } from './sequence.ts';
import type { Session } from './session.ts';
import { inheritOnLink } from './spawning.ts';
import { monitorMessageQueue } from './system-monitor.ts';
import { profileProcess } from './system-profile.ts';
import { isAlive, isLocalIdentifier, listensTo, type Subscription, sendEvent, type Tracer } from './tracer.ts';

export interface SessionSubscription extends Subscription {
  readonly session: Session;
}

/** A signal that has taken effect, but that ERTS would report only once the process has handled it. */
type Signal =
  | { readonly kind: 'message'; readonly message: Term; readonly from: Term }
  | { readonly kind: 'getting_linked' | 'getting_unlinked'; readonly from: Pid | Port };

const SYSTEM = atom('system');
const RECEIVE = atom('receive');
const SEND = atom('send');
const SENSITIVE = atom('sensitive');
const TIMEOUT = atom('timeout');

const isOnAnotherNode = ({ origin }: Node, to: Term): boolean =>
  isQualifiedName(to) ? to[1] !== origin.name : isIdentifier(to) && to.origin.name !== origin.name;

export const isSensitive = (process: Process): boolean => process.tuning.get(SENSITIVE) === TRUE;

/** What tracing keeps about a process or port. The runtime tells it what happens, through the `note` methods. */
export class Tracee extends Versioned {
  readonly node: Node;
  /** The newest first. */
  subscriptions: readonly SessionSubscription[] = [];
  sequence: Sequence | undefined = undefined;
  savedCalls: SavedCalls | undefined = undefined;
  stopwatches: readonly Stopwatch[] = [];
  /** Whether its stack may hold frames that wait to report a return. */
  hasTraceFrames = false;
  /** Where and when it was last scheduled in or out. */
  lastSwitch: { readonly place: Term | undefined; readonly time: number } | undefined = undefined;
  /** The sessions whose monitor has been told that its message queue is long. */
  longQueueIn: readonly Session[] = [];
  /** At which count of reductions its heap is next measured for a monitor of `large_heap`. */
  nextHeapCheck = 0;
  private signals: Signal[] = [];

  constructor(readonly subject: Addressee) {
    super(subject.history);
    this.node = subject.node;
  }

  /** For what happens only to processes. */
  get process(): Process {
    return this.subject as Process;
  }

  get flags(): number {
    return this.subscriptions.reduce((all, { flags }) => all | flags, 0);
  }

  subscriptionIn(session: Session): SessionSubscription | undefined {
    return this.subscriptions.find((subscription) => subscription.session === session);
  }

  /** A subscription ends with its tracer, as soon as anyone looks. */
  liveSubscriptionIn(session: Session): SessionSubscription | undefined {
    const subscription = this.subscriptionIn(session);
    if (subscription === undefined || isAlive(this.node, subscription.tracer)) return subscription;
    this.unsubscribe(session);
    return undefined;
  }

  subscribe(session: Session, tracer: Tracer, flags: number): void {
    if (flags === 0) return this.unsubscribe(session);
    this.willChange();
    const at = this.subscriptions.findIndex((subscription) => subscription.session === session);
    this.subscriptions = this.subscriptions.toSpliced(Math.max(at, 0), at < 0 ? 0 : 1, { session, tracer, flags });
  }

  unsubscribe(session: Session): void {
    this.willChange();
    this.subscriptions = this.subscriptions.filter((subscription) => subscription.session !== session);
    this.stopwatches = this.stopwatches.filter((stopwatch) => stopwatch.session !== session);
    this.leaveIfIdle();
  }

  /** Lets the subject run at full speed again. */
  leaveIfIdle(): void {
    const isInUse = this.subscriptions.length > 0 || this.sequence || this.savedCalls || this.hasTraceFrames;
    if (isInUse || this.subject.tracee !== this || this.node.tracing.watchesAll) return;
    this.subject.willChange();
    this.subject.tracee = undefined;
  }

  startSequence(): Sequence {
    this.willChange();
    this.sequence ??= new Sequence(this.process);
    return this.sequence;
  }

  /** Tells each tracer that asked for one of these flags. */
  report(flags: number, tag: string, ...details: Term[]): void {
    for (const subscription of this.listeners(flags))
      sendEvent(this.node, subscription, this.subject.id, [atom(tag), ...details]);
  }

  /** Reports an event that has the flag `procs` for a process, and `ports` for a port. */
  noteEvent(tag: string, ...details: Term[]): void {
    this.report(this.subject.id instanceof Pid ? Flag.procs : Flag.ports, tag, ...details);
  }

  noteSend(to: Term, message: Term): void {
    if (!this.node.distribution.isAlive && isOnAnotherNode(this.node, to)) return;
    const isLost = isLocalIdentifier(this.node, to) && !isAlive(this.node, to);
    this.savedCalls?.add(SEND);
    for (const subscription of this.listeners(Flag.send)) {
      const tag = isLost ? atom('send_to_non_existing_process') : SEND;
      this.reportMessage(subscription, 'send', [to, message], [tag, message, to]);
    }
  }

  /** Moves its sequential trace on by a message, and gives the token that goes along. */
  tokenFor(receiver: Addressee, to: Term, message: Term): Term {
    const token = this.sequence?.noteSend(to instanceof Reference ? to : receiver.id, message);
    if (token === undefined) return NIL;
    if (receiver.id instanceof Pid && receiver.id.origin === this.node.origin)
      this.node.tracing.traceeOf(receiver).startSequence();
    return token;
  }

  tokenForExit(linked: Addressee, reason: Term): Term {
    return this.tokenFor(linked, linked.id, [atom('EXIT'), this.subject.id, reason]);
  }

  /** `from` is a pid, or the name of a part of the runtime. For the token, see `Sequence.noteArrival`. */
  noteArrival(message: Term, from: Term = SYSTEM, token: Term = UNDEFINED): void {
    this.sequence?.noteArrival(message, token);
    if (this.flags & Flag.receive || this.signals.length > 0) this.addSignal({ kind: 'message', message, from });
    monitorMessageQueue(this);
  }

  /** Comes before the message leaves the mailbox. */
  noteTaking(message: Term): void {
    if (this.signals.some((signal) => signal.kind === 'message' && signal.message === message)) this.reportSignals();
    this.savedCalls?.add(RECEIVE);
    this.sequence?.noteTaking(message);
    if (this.longQueueIn.length > 0) monitorMessageQueue(this, -1);
  }

  noteTimeout(): void {
    this.reportSignals();
    this.savedCalls?.add(TIMEOUT);
    this.reportReceive(TIMEOUT, CLOCK_SERVICE);
  }

  /** Comes before a call of `link/1` takes effect. */
  noteLinking(identifier: Pid | Port, other: Addressee | undefined): void {
    this.noteEvent('link', identifier);
    if (other !== undefined && identifier instanceof Pid && !this.subject.links?.has(other)) inheritOnLink(this, other);
  }

  noteLinkSignal(kind: 'getting_linked' | 'getting_unlinked', from: Pid | Port): void {
    if (!this.subject.isAlive || from === this.subject.id) return;
    if (this.subject.id instanceof Pid) this.addSignal({ kind, from });
    else this.noteEvent(kind, from);
  }

  /** A link that takes the process along is not reported as gone. */
  noteLinkedExit(from: Pid | Port, reason: Term): void {
    const survives = this.subject.id instanceof Pid && (this.process.trapsExits || reason === atom('normal'));
    if (survives) this.noteLinkSignal('getting_unlinked', from);
  }

  noteWoken(): void {
    profileProcess(this.process, 'active');
  }

  noteScheduledIn(): void {
    traceScheduledIn(this);
    this.reportSignals();
  }

  noteScheduledOut(): void {
    if (this.process.isAlive) this.reportSignals();
    traceScheduledOut(this);
  }

  noteException(exception: RawTrace): void {
    if (this.hasTraceFrames) traceException(this, exception);
  }

  /** An explicit `garbage_collect`. The stack must be flat. */
  noteCollection(isMajor: boolean): void {
    traceCollection(this, isMajor);
  }

  noteExit(reason: Term): void {
    this.willChange();
    this.signals = [];
    this.saveCalls(0);
    this.noteEvent('exit', reason);
  }

  saveCalls(count: number): void {
    this.willChange();
    this.node.tracing.breakpoints.countCallSavers(Number(count > 0) - Number(this.savedCalls !== undefined));
    this.savedCalls = count > 0 ? new SavedCalls(this.process, count) : undefined;
  }

  reportSignals(): void {
    const { signals } = this;
    if (signals.length === 0) return;
    this.willChange();
    this.signals = [];
    for (const signal of signals) {
      if (signal.kind === 'message') this.reportReceive(signal.message, signal.from);
      else this.noteEvent(signal.kind, signal.from);
    }
  }

  override snapshot(): object {
    return { ...this, signals: this.signals.slice() };
  }

  private listeners(flags: number): SessionSubscription[] {
    const { id } = this.subject;
    if (id instanceof Pid && isSensitive(this.process)) return [];
    return this.subscriptions.filter((each) => each.flags & flags && listensTo(this.node, each.tracer, id));
  }

  private addSignal(signal: Signal): void {
    this.willChange();
    this.signals.push(signal);
    this.node.tracing.noteSignalled(this);
  }

  private reportReceive(message: Term, from: Term): void {
    const sender = from instanceof Pid ? [from.origin.name, from] : [from, UNDEFINED];
    for (const subscription of this.listeners(Flag.receive))
      this.reportMessage(subscription, 'receive', [...sender, message], [RECEIVE, message]);
  }

  private reportMessage(before: SessionSubscription, kind: 'send' | 'receive', matched: Term[], event: Term[]): void {
    const { session } = before;
    const pattern = session[kind];
    if (pattern === undefined) return;
    const { note } = runPattern(pattern, this.process, session, matched);
    const after = this.subscriptionIn(session);
    if (note === FALSE || after === undefined || (pattern.matchSpec !== undefined && after.flags & Flag.silent)) return;
    sendEvent(this.node, after, this.subject.id, event, note);
  }
}
