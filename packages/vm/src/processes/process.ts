import { type Atom, atom, EMPTY_MAP, NIL, type Pid, type Port, type Term, type TermMap } from '@beamscope/term';
import type { FunctionName } from '../code/callable.ts';
import { switchOut } from '../execution/control.ts';
import { raiseError } from '../execution/errors.ts';
import type { Result, Unwinding } from '../execution/machine.ts';
import { copySlots, FrameCursor, SEGMENT_SIZE, type Segment, type Slot } from '../execution/stack.ts';
import { LIMITS } from '../limits.ts';
import type { Node } from '../node.ts';
import { Addressee, type ExitCause } from './addressee.ts';
import { stopRunaway } from './limits.ts';
import { Mailbox } from './mailbox.ts';
import type { AliasMode, Monitor } from './monitors.ts';
import type { Priority } from './run-queue.ts';
import { isTimerLength, type Timer } from './timers.ts';

export const NORMAL = atom('normal');
export const TIMEOUT = atom('timeout');
const INFINITY = atom('infinity');
const KILL = atom('kill');
const KILLED = atom('killed');
const EXIT_TAG = atom('EXIT');
const ERROR_HANDLER = atom('error_handler');

/** For what a process can do, and also a connection on behalf of a process elsewhere. */
export type OnNode = Pick<Process, 'node'>;

export enum Status {
  /** It is running or could run, unless it is suspended or parked. */
  Runnable,
  /** It is in a `receive` or hibernates, and a message will wake it. */
  Waiting,
  /** It will never run code again, and its next turn tells its links and monitors. */
  Exiting,
  Ended,
}

export class Process extends Addressee {
  status = Status.Runnable;
  isQueued = false;
  priority: Priority = 'normal';
  /** How often it will be sent to the back of the run queue before it runs. */
  turnsToPass = 0;
  /** How many calls of `suspend_process` hold it. */
  suspendCount = 0;
  /** Whether a debugger holds it. */
  isParked = false;
  /** Reductions of its finished slices. */
  reductions = 0;

  /** The top of the flat stack, above `olderStack`. */
  stack: Slot[] = [];
  olderStack: Segment | undefined = undefined;
  hasObserverFrames = false;
  /** What the top frame gets when it is resumed. */
  pendingValue: Term = 0;

  readonly mailbox: Mailbox;
  /** The timer of the `receive` that it is in. */
  timer: Timer | undefined = undefined;
  private hasTimedOut = false;
  /** Whether this `receive` has read its timeout. That may lie in an X register, which does not outlive a wait. */
  private knowsTimeout = false;

  trapsExits = false;
  errorHandler: Atom = ERROR_HANDLER;
  dictionary: TermMap = EMPTY_MAP;
  /** The flags that can be set and read back, but that tune nothing here. */
  tuning: TermMap = EMPTY_MAP;
  /** At which count of reductions its heap is next measured, if it has a `max_heap_size`. */
  nextHeapCheck = 0;
  /** The node cannot live without it, and `init:stop/0` leaves it alone. */
  isSystem = false;
  exitReason: Term = NORMAL;

  /** Both by the key of the reference. */
  monitors: Map<number, Monitor> | undefined = undefined;
  aliases: Map<number, AliasMode> | undefined = undefined;
  /** The aliases and the links whose messages overtake the others, as keys. */
  prioritized: TermMap = EMPTY_MAP;
  /** How often it has subscribed with `net_kernel:monitor_nodes`, by the map of options. */
  nodeMonitors: TermMap = EMPTY_MAP;
  /** The processes that it has suspended, and how often. */
  suspending: Map<Process, number> | undefined = undefined;
  /** What a debugger keeps about it. The runtime never looks inside. */
  debugState: unknown = undefined;

  constructor(
    node: Node,
    readonly pid: Pid,
    readonly parent: Pid | undefined,
    public groupLeader: Pid,
    readonly initialCall: FunctionName,
  ) {
    super(node);
    this.mailbox = new Mailbox(node.history);
  }

  get id(): Pid {
    return this.pid;
  }

  get isAlive(): boolean {
    return this.status < Status.Exiting;
  }

  get canRun(): boolean {
    return (
      this.status === Status.Exiting || (this.status === Status.Runnable && this.suspendCount === 0 && !this.isParked)
    );
  }

  /** Puts it in the run queue if it can run. The running process is put there when its slice ends. */
  schedule(): void {
    const { scheduler } = this.node;
    if (!this.isQueued && this.canRun && scheduler.running !== this) scheduler.runQueue.add(this);
  }

  park(isParked: boolean): void {
    this.willChange();
    this.isParked = isParked;
    this.schedule();
  }

  /** Only tracing needs the sender, and the sequential trace token. */
  deliver(message: Term, hasPriority = false, from?: Term, token?: Term): void {
    if (!this.isAlive) return;
    if (hasPriority) this.mailbox.addWithPriority(message);
    else this.mailbox.add(message);
    if (this.mailbox.length > LIMITS.messages)
      stopRunaway(this, `its mailbox has grown past ${LIMITS.messages} messages`);
    this.tracee?.noteArrival(message, from, token);
    for (const listener of this.node.hooks.send) listener(this, message, from);
    if (this.status === Status.Waiting) this.wake(0);
  }

  receiveExit(
    from: Pid | Port,
    reason: Term,
    cause: ExitCause,
    hasPriority = cause === 'link' && this.prioritized.has(from),
    token: Term = NIL,
  ): void {
    const isKill = cause === 'explicit' && reason === KILL;
    if (this.isAlive && (isKill || (!this.trapsExits && reason !== NORMAL)))
      for (const listener of this.node.hooks.fatalSignal) listener(this, from, reason);
    if (isKill) this.exit(KILLED);
    else if (this.trapsExits) this.deliver([EXIT_TAG, from, reason], hasPriority, from, token);
    else if (reason !== NORMAL) this.exit(reason);
  }

  exit(reason: Term): void {
    if (!this.isAlive) return;
    this.willChange();
    this.status = Status.Exiting;
    this.exitReason = reason;
    this.schedule();
  }

  /** For a BIF that may have ended or suspended its own caller. */
  unlessStopped(value: Term): Result {
    return this.isAlive && this.canRun ? value : switchOut(value);
  }

  // A `receive` is made of these four. Only the running process calls them.

  wait(): Unwinding {
    this.status = Status.Waiting;
    return switchOut(0);
  }

  /** Gives a term if the time has run out. A process that its timer wakes is resumed with `timeout`. */
  waitWithTimeout(timeout: Term): Result {
    if (this.hasTimedOut) return TIMEOUT;
    if (this.knowsTimeout) return this.wait();
    if (timeout === 0) return TIMEOUT;
    if (timeout !== INFINITY) {
      if (!isTimerLength(timeout)) {
        this.abandonReceive();
        return raiseError(atom('timeout_value'));
      }
      this.timer = this.node.timers.startReceiveTimer(this, timeout);
    }
    this.knowsTimeout = true;
    return this.wait();
  }

  takeMessage(): void {
    this.tracee?.noteTaking(this.mailbox.peek() as Term);
    this.node.hooks.afterReceive?.(this, this.mailbox.peek() as Term);
    this.mailbox.take();
    this.stopTimer();
  }

  endReceive(): void {
    this.tracee?.noteTimeout();
    this.abandonReceive();
  }

  /** Lets the time of its `receive` run out now. Messages that have already woken it are still looked at. */
  timeOut(): void {
    this.willChange();
    this.stopTimer();
    this.hasTimedOut = true;
    if (this.status === Status.Waiting) this.wake(TIMEOUT);
  }

  /** Ends the `receive` that it may be in, after its stack has been cut back. The new top frame gets `value`. */
  interrupt(value: Term): void {
    if (!this.isAlive) return;
    this.willChange();
    this.abandonReceive();
    this.wake(value);
  }

  stopTimer(): void {
    const { timer } = this;
    this.hasTimedOut = false;
    this.knowsTimeout = false;
    this.timer = undefined;
    if (timer !== undefined) this.node.timers.noteStopped(timer);
  }

  /** Moves frames from the machine, where they lie innermost first. */
  pushFrames(unwound: Slot[]): void {
    if (this.stack.length >= SEGMENT_SIZE && unwound.length > 0) {
      this.olderStack = {
        slots: this.stack,
        older: this.olderStack,
        totalSize: this.slotCount,
        epoch: this.history.epoch,
      };
      this.stack = [];
    }
    const { stack } = this;
    while (unwound.length > 0) stack.push(unwound.pop());
  }

  /** Refills an empty top from the older part of the stack, if there is one. */
  reloadStack(): boolean {
    const segment = this.olderStack;
    if (segment === undefined) return false;
    this.stack = segment.epoch === this.history.epoch ? segment.slots : copySlots(segment.slots);
    this.olderStack = segment.older;
    return true;
  }

  get slotCount(): number {
    return this.stack.length + (this.olderStack?.totalSize ?? 0);
  }

  /** In words, as a program sees it. */
  get stackSize(): number {
    let size = this.slotCount;
    for (const frames = new FrameCursor(this); this.hasObserverFrames && frames.next(); )
      if (frames.site.isObserver) size -= frames.site.slotCount + 1;
    return size;
  }

  clearStack(): void {
    this.stack = [];
    this.olderStack = undefined;
  }

  override snapshot(): object {
    const { monitors, aliases, suspending } = this;
    return {
      ...super.snapshot(),
      stack: copySlots(this.stack),
      monitors: monitors && new Map(monitors),
      aliases: aliases && new Map(aliases),
      suspending: suspending && new Map(suspending),
    };
  }

  private abandonReceive(): void {
    this.mailbox.rewind();
    this.stopTimer();
  }

  private wake(value: Term): void {
    this.tracee?.noteWoken();
    this.willChange();
    this.status = Status.Runnable;
    this.pendingValue = value;
    this.schedule();
  }
}
