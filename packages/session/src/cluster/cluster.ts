import type { Lookout } from '@beamscope/debugger';
import { atom, OK, type Pid, type Term } from '@beamscope/term';
import {
  aCount,
  anyTerm,
  bif,
  defineNifs,
  type Node,
  type Process,
  type SliceOutcome,
  Variation,
  Versioned,
} from '@beamscope/vm';
import { strFromU8 } from 'fflate';
import { bridgeNatives } from '../bridge/natives.ts';
import type { Run } from '../run/run.ts';
import type { NodeRequest } from '../run/sandbox.ts';
import { IO_MODULE } from '../run/shells.ts';
import { EPMD_MODULE, epmdNatives } from './epmd.ts';
import { Member } from './member.ts';
import { NodePrograms, tellParent } from './programs.ts';

/** Each takes some 30 MB, and about a second to boot. */
export const MOST_NODES = 16;
/** No secret: a session's nodes can be reached only from inside it. */
export const SESSION_COOKIE = 'beamscope';

/** `net_kernel` makes erlang/beamscope_dist.erl of this. */
const CARRIER = 'beamscope';
const KEPT_DEPARTURES = 8;
const BOOTED = atom('booted');

export interface Launch extends Pick<NodeRequest, 'processLimit' | 'environment'> {
  readonly flags: readonly string[];
  readonly addedAs?: string;
}

/** A node that has halted or been killed. */
export interface Departure extends Pick<Member, 'id' | 'name' | 'addedAs'> {
  readonly slogan: string | undefined;
}

/** The nodes of a run. They take turns, a time slice each, so they are deterministic together. */
export class Cluster extends Versioned {
  /** Oldest first. The last one stays when it halts, so there is always one to look at. */
  members: readonly Member[] = [];
  departures: readonly Departure[] = [];
  private startCount = 0;
  private turn = 0;
  private variation: Variation | undefined = undefined;

  constructor(
    private readonly run: Run,
    private readonly sliceLength: number | undefined,
  ) {
    super(run.history);
  }

  get first(): Member {
    return this.members[0];
  }

  /** Whether the run has never had a second node. */
  get isSingle(): boolean {
    return this.startCount === 1;
  }

  /** Those that can load code and start processes. */
  get booted(): Node[] {
    return this.members.filter(({ boot }) => boot === 'done').map(({ node }) => node);
  }

  /** The process whose time slice has begun. */
  get running(): Process | undefined {
    return this.members.find(isInSlice)?.node.scheduler.running;
  }

  /** When on the clock the next timer is due, or something that is delayed arrives. */
  get nextDeadline(): number | undefined {
    let earliest = this.run.sandbox.loopback.nextArrival;
    for (const { nextDeadline } of this.members) earliest = Math.min(earliest ?? Infinity, nextDeadline ?? Infinity);
    return earliest === Infinity ? undefined : earliest;
  }

  find(id: number): Member | undefined {
    return this.members.find((member) => member.id === id);
  }

  memberOf(node: Node): Member | undefined {
    return this.members.find((member) => member.node === node);
  }

  /** Whether it is a pid of this session, as its own node has it or as another does. */
  isOurs({ origin }: Pid): boolean {
    return (
      origin.isOwn ??
      this.members.some(({ node }) => node.origin.name === origin.name && node.origin.creation === origin.creation)
    );
  }

  /** The living process, on whichever node. */
  processOf(pid: Pid): Process | undefined {
    if (!this.isOurs(pid)) return undefined;
    for (const { node } of this.members) {
      const process = node.processes.numbered(pid.number);
      if (process !== undefined) return process;
    }
    return undefined;
  }

  /** The node boots as it gets its turns. */
  start({ flags, addedAs, ...options }: Launch): Member {
    const { sandbox, engine, files } = this.run;
    const unlessGiven = (flag: string, value: string) => (flags.includes(flag) ? [] : [flag, value]);
    this.willChange();
    const id = ++this.startCount;
    const resident = sandbox.createNode({
      ...options,
      arguments: [
        ...['-user', IO_MODULE, '-pa', ...files.codePath(), '-s', IO_MODULE, 'booted'],
        ...unlessGiven('-proto_dist', CARRIER),
        ...unlessGiven('-epmd_module', EPMD_MODULE),
        ...unlessGiven('-setcookie', SESSION_COOKIE),
        '--',
        ...flags,
      ],
      natives: [
        ...defineNifs(IO_MODULE, {
          'notify/2': bif([aCount, anyTerm], (shell, event) => this.hear(member, shell, event)),
        }),
        ...epmdNatives(this.run),
        ...bridgeNatives(this.run),
      ],
      programs: new NodePrograms(this, () => member.node),
      osPid: id,
      sliceLength: this.sliceLength,
      write: (stream, bytes) => this.print(member, stream === 'stderr' ? 'error' : 'text', bytes),
    });
    const member: Member = new Member(id, resident, addedAs);
    this.members = [...this.members, member];
    this.departures = this.departures.filter((departure) => addedAs === undefined || departure.addedAs !== addedAs);
    if (this.variation) member.node.scheduler.vary(this.variation.below(2 ** 32));
    engine.attend(member.node);
    member.node.boot();
    return member;
  }

  /** From now on the seed decides which node runs next, and how each is scheduled. */
  vary(seed: number): void {
    this.willChange();
    this.variation = new Variation(this.history, ~seed);
    for (const [position, { node }] of this.members.entries()) node.scheduler.vary(seed + position * 2 ** 24);
  }

  /** Gives the next node that has work one time slice, or goes on with a frozen one. */
  runSlice(lookout: Lookout | undefined): SliceOutcome | 'atProbe' {
    const { members, run } = this;
    const start = this.isSingle ? 0 : this.nextTurn();
    for (let passed = 0; passed < members.length; passed++) {
      const position = (start + passed) % members.length;
      const member = members[position];
      const outcome = run.engine.probes.runSlice(member.node, lookout);
      if (outcome === 'idle') continue;
      if (outcome === 'halted') return this.noteHalt(member);
      // A freeze must leave no trace, since a replay freezes in other places.
      if (outcome === 'ran' && position !== this.turn) {
        this.willChange();
        this.turn = position;
      }
      return outcome;
    }
    // A node that has only seen to its sockets may have given work to one that was asked before it.
    return members.some(({ hasWork }) => hasWork) ? 'ran' : 'idle';
  }

  /** As a signal from the operating system would: nothing on the node hears of it. */
  kill(member: Member): void {
    member.node.halt.value = { status: 137 };
    this.noteHalt(member);
  }

  private noteHalt(member: Member): 'ran' | 'halted' {
    if (member === this.first && this.run.isFirstTime) this.run.fetches.abandon('The node here has stopped');
    if (this.members.length === 1) return 'halted';
    this.remove(member);
    return 'ran';
  }

  private nextTurn(): number {
    const frozen = this.members.findIndex(isInSlice);
    if (frozen >= 0) return frozen;
    this.run.sandbox.loopback.deliverDue();
    return this.variation?.below(this.members.length) ?? this.turn + 1;
  }

  private remove(member: Member): void {
    const { id, name, addedAs, node, station } = member;
    const { sandbox, engine, shells } = this.run;
    const { status = 0, slogan } = node.halt.value ?? {};
    this.willChange();
    this.members = this.members.filter((other) => other !== member);
    this.departures = [...this.departures, { id, name, addedAs, slogan }].slice(-KEPT_DEPARTURES);
    sandbox.group.remove(node);
    sandbox.loopback.leave(station);
    engine.lose(node);
    shells.closeThoseOf(node);
    tellParent(member, { kind: 'end' });
    tellParent(member, { kind: 'exited', status });
    for (const child of this.members) if (child.parent?.node === node) NodePrograms.release(child);
  }

  private hear(member: Member, shell: number, event: Term): Term {
    if (event !== BOOTED) this.run.shells.receive(shell || (this.consoleOf(member) ?? 0), event);
    else member.change({ boot: 'announced' });
    return OK;
  }

  private print(member: Member, kind: 'text' | 'error', bytes: Uint8Array): void {
    if (member.parent) tellParent(member, { kind: 'data', bytes });
    else this.run.shells.write(this.consoleOf(member), kind, strFromU8(bytes));
  }

  /** What the first node writes outside any shell shows in all of them. What another does shows in its own first one. */
  private consoleOf(member: Member): number | undefined {
    return member.id === 1 ? undefined : this.run.shells.all().find(({ node }) => node === member.node)?.id;
  }
}

const isInSlice = ({ node }: Member): boolean => node.scheduler.running !== undefined;
