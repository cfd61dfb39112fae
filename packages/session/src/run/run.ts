import { Debugger, type Loan, type Lookout } from '@beamscope/debugger';
import { Pid, type Term } from '@beamscope/term';
import { Cell, type History, type Node, type NodeGroup, type Packs, type SliceOutcome } from '@beamscope/vm';
import type { PidText, Place, Setup } from '../api.ts';
import { Fetches } from '../bridge/fetches.ts';
import { Gateway } from '../bridge/gateway.ts';
import { Cluster } from '../cluster/cluster.ts';
import type { Member } from '../cluster/member.ts';
import { connect } from '../cluster/perform.ts';
import { Timeline } from '../history/timeline.ts';
import type { Command, World } from '../link/format.ts';
import { Restarts } from '../observing/restarts.ts';
import { Ancestry } from './ancestry.ts';
import { MILLISECOND, type VirtualClock } from './clock.ts';
import { type Debuggee, Files, type Opening, SESSION_FOLDER } from './files.ts';
import { type Entry, Journal, type Moment } from './journal.ts';
import { perform } from './perform.ts';
import { debuggingOf } from './perform-debugging.ts';
import { NOT_APPLICABLE, type Refusal } from './refusal.ts';
import { Reports } from './reports.ts';
import { Sandbox } from './sandbox.ts';
import { Shells } from './shells.ts';
import { Stops } from './stops.ts';
import { type Parsed, settingOf } from './typed-texts.ts';

/** A command, with what had to be fetched or parsed before it could be applied. */
export interface Input {
  readonly command: Command;
  readonly opening?: Opening;
  readonly debuggee?: Debuggee;
  readonly expressions?: Term;
  readonly parsed?: Parsed;
  readonly loans?: readonly Loan[];
}

/**
 * One life of the user's nodes. It is a function of its world and of the calls of `advance`, `jump`
 * and `apply`, and its journal holds enough to make those calls again.
 */
export class Run {
  readonly sandbox: Sandbox;
  readonly cluster: Cluster;
  readonly gateway: Gateway;
  readonly fetches: Fetches;
  readonly history: History;
  readonly hooks: NodeGroup['hooks'];
  readonly clock: VirtualClock;
  readonly engine: Debugger;
  readonly journal: Journal;
  readonly ancestry: Ancestry;
  readonly files: Files;
  readonly shells: Shells;
  readonly stops: Stops;
  readonly reports: Reports;
  readonly timeline: Timeline;
  readonly restarts: Restarts;
  /** Whether the user has let the clock run. It holds until no process is at a break. */
  readonly isClockReleased: Cell<boolean>;
  /** False while the past is played again. No checkpoint brings this back. */
  isFirstTime = true;
  private readonly outcome: Cell<SliceOutcome | 'atProbe'>;

  constructor(
    packs: Packs,
    readonly world: World,
    sliceLength?: number,
  ) {
    this.sandbox = new Sandbox(packs, world, SESSION_FOLDER);
    const { group, clock } = this.sandbox;
    const { history, hooks } = group;
    this.history = history;
    this.hooks = hooks;
    this.clock = clock;
    this.engine = new Debugger(group);
    this.cluster = new Cluster(this, sliceLength);
    this.gateway = new Gateway(this);
    this.fetches = new Fetches(this);
    this.journal = new Journal(history);
    this.ancestry = new Ancestry(history);
    this.files = new Files(this.sandbox, this.cluster, this.engine);
    this.shells = new Shells(history, this.journal, this.ancestry);
    this.stops = new Stops(history, this.engine, this.journal);
    this.reports = new Reports(this);
    this.timeline = new Timeline(this);
    this.restarts = new Restarts(this);
    this.isClockReleased = new Cell(history, false);
    this.outcome = new Cell<SliceOutcome | 'atProbe'>(history, 'ran');
    hooks.slice.push((process, reductions) => this.journal.note(process.pid.number * 2 ** 16 + reductions));
    hooks.send.push((receiver) => this.journal.note(receiver.pid.number));
    hooks.spawn.push(({ pid, parent }) =>
      this.ancestry.noteBirth(pid, parent && this.cluster.isOurs(parent) ? parent : undefined),
    );
    hooks.exit.push((process) => this.ancestry.forget(process.pid));
    this.cluster.start({ flags: [] });
  }

  /** The oldest node. It answers for all where they are alike, as in their release and their code. */
  get node(): Node {
    return this.cluster.first.node;
  }

  get reductions(): number {
    return this.sandbox.group.reductions;
  }

  /** Whether the first node has. */
  get isBooted(): boolean {
    return this.shells.startCount > 0;
  }

  /** Whether there may be a process that can run. */
  get isBusy(): boolean {
    return this.outcome.value === 'ran' || this.isAtProbe;
  }

  /** In the middle of a slice, where a lookout has asked for a freeze. Only `stopHere` may be applied then. */
  get isAtProbe(): boolean {
    return this.outcome.value === 'atProbe';
  }

  get moment(): Moment {
    return { slices: this.journal.slices, probes: this.engine.probes.count, entries: this.journal.entryCount };
  }

  /** In the middle of a slice, for want of a pack. No input may be applied then. */
  get isFrozen(): boolean {
    return this.outcome.value === 'frozen';
  }

  get isHalted(): boolean {
    return this.outcome.value === 'halted';
  }

  /** When on its clock the node has work again, unless only an input can give it any. */
  get wakesAt(): number | undefined {
    if (this.isBusy || this.isFrozen) return this.clock.now();
    return this.isHalted || this.clock.isHeld ? undefined : this.cluster.nextDeadline;
  }

  /** Runs one time slice. An idle node first jumps to its next timer, which a replay can work out for itself. */
  advance(lookout?: Lookout): void {
    if (this.outcome.value === 'idle') this.clock.jumpTo(this.wakesAt ?? 0);
    this.outcome.value = this.cluster.runSlice(lookout);
    if (this.isFrozen || this.isAtProbe) return;
    this.journal.countSlice();
    for (const member of this.cluster.members) if (member.boot === 'announced') this.finishBoot(member);
    this.holdClockAtBreaks();
  }

  jump(milliseconds: number): void {
    this.letPass(milliseconds);
    this.journal.record({ at: this.moment, jump: milliseconds });
  }

  /** Lets `jump` milliseconds pass, and then applies the input. */
  apply(input: Input, jump: number): Refusal | undefined {
    if (this.isHalted || !this.isBooted) return NOT_APPLICABLE;
    const { digest } = this.journal;
    const at = this.moment;
    const refusal = this.take(input, jump);
    if (refusal === undefined) this.timeline.noteCommand(input.command, at);
    const time = Math.floor(this.clock.now() / MILLISECOND);
    this.journal.record({ at, jump, given: refusal ? undefined : { input, time, digest } });
    return refusal;
  }

  /** Does again what the journal's next entry says. Tells whether the run is as it was the first time. */
  repeat({ jump, given }: Entry): boolean {
    const isSame = given === undefined || given.digest === this.journal.digest;
    this.journal.passEntry();
    if (given !== undefined) return this.take(given.input, jump) === undefined && isSame;
    this.letPass(jump);
    return true;
  }

  /** For an aside that has given an idle node something to do. */
  wake(): void {
    this.letPass(0);
  }

  /** Turns a freeze at a probe into a stop of the process there, which the next `advance` completes. */
  stopHere(): void {
    const process = this.cluster.running;
    if (process !== undefined) this.engine.order(process.pid, 'stop');
  }

  /** Whatever `task` does to the node is undone, and leaves no mark on the timeline. */
  aside<Result>(task: () => Result): Result {
    const { isFirstTime } = this;
    this.isFirstTime = false;
    try {
      return this.history.aside(task);
    } finally {
      this.isFirstTime = isFirstTime;
    }
  }

  setup(): Setup {
    return {
      release: this.world.release,
      files: this.files.current(),
      debugChoices: this.files.debugChoices(),
      breakpoints: this.engine.breakpoints.all().map(settingOf),
      debugging: debuggingOf(this),
      nodes: this.cluster.members.flatMap(({ addedAs }) => addedAs ?? []),
    };
  }

  /** No two processes of a session have the same number, so the text says which is meant, on whichever node. */
  pidOf(text: PidText): Pid | undefined {
    const number = /^<0\.(\d+)\.0>$/.exec(text)?.[1];
    return number === undefined ? undefined : new Pid(this.node.origin, Number(number), 0);
  }

  /** How a command names a living process. */
  targetOf(text: PidText): { process: string; stop?: Place } | undefined {
    const pid = this.pidOf(text);
    const process = pid && this.ancestry.nameOf(pid);
    return pid && process !== undefined ? { process, stop: this.stops.placeOf(pid) } : undefined;
  }

  private finishBoot(member: Member): void {
    const { id, node, addedAs } = member;
    member.change({ boot: 'done' });
    // OTP's own processes are known by their names, in whatever order another build starts them.
    for (const { pid, name } of node.processes.all())
      if (name) this.ancestry.found(pid, id === 1 ? name.name : `${name.name}@${id}`);
    this.engine.include(node);
    this.files.equip(node);
    this.shells.startOn(node, this.files.recordForms());
    if (addedAs !== undefined) for (const other of this.cluster.members) if (other !== member) connect(member, other);
  }

  private take(input: Input, jump: number): Refusal | undefined {
    this.letPass(jump);
    const refusal = perform(this, input);
    if (!this.isAtProbe) this.holdClockAtBreaks();
    return refusal;
  }

  private letPass(milliseconds: number): void {
    this.clock.jumpTo(this.clock.now() + milliseconds * MILLISECOND);
    if (this.outcome.value === 'idle') this.outcome.value = 'ran';
  }

  private holdClockAtBreaks(): void {
    const { anyStopped } = this.stops;
    if (!anyStopped && this.isClockReleased.value) this.isClockReleased.value = false;
    this.clock.hold(anyStopped && !this.isClockReleased.value);
  }
}
