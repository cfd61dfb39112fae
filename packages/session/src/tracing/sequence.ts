import { Atom, atom, Cons, exactEqual, formatTerm, isTuple, NIL, Pid, Reference, type Term } from '@beamscope/term';
import { Process } from '@beamscope/vm';
import type { SequenceRow } from '../api.ts';
import { type Act, actOf } from '../history/acts.ts';
import type { Run } from '../run/run.ts';
import { isOfProgram, type Recorded, Recorder } from './events.ts';

/** Beyond it, the oldest quarter is let go. */
const MOST_EVENTS = 200_000;

/** By then a process has said what it is. */
const SETTLED_REDUCTIONS = 10_000;

const MOST_UNDER_WAY = 100;

const [CALL, CAST, INITIAL_CALL, NORMAL] = ['$gen_call', '$gen_cast', '$initial_call', 'normal'].map((name) =>
  atom(name),
);

export interface Party {
  readonly pid: Pid;
  /** Set if the session has had several. */
  node: string | undefined;
  name: string;
  /** Whether it has had a registered name, which it then keeps here. */
  isNamed: boolean;
  isOfProgram: boolean;
}

export interface SequenceEvent extends Recorded {
  readonly kind: SequenceRow['kind'];
  readonly from: Party | undefined;
  readonly to: Party;
  readonly term: Term;
  /** Of a reply. */
  readonly call?: SequenceEvent;
}

/** Who sent what to whom, and who started and ended whom. */
export class Sequence extends Recorder<SequenceEvent> {
  droppedCount = 0;
  private readonly parties = new Map<number, Party>();
  /** The latest unanswered call of each process, with the tag that its reply will have. */
  private readonly calls = new Map<Party, { readonly event: SequenceEvent; readonly tag: Reference }>();
  /** The latest messages that each process has sent to other nodes. An arrow is drawn when one arrives. */
  private readonly departures = new Map<Party, { readonly message: Term; readonly act: Act }[]>();

  constructor(run: Run, newId: () => number) {
    super(run, newId);
    const { hooks, cluster } = run;
    const find = (pid: Term | undefined) =>
      pid instanceof Pid && cluster.isOurs(pid)
        ? (this.parties.get(pid.number) ?? this.partyOf(cluster.processOf(pid)))
        : undefined;
    const hear = <Details extends unknown[]>(
      listeners: ((...details: Details) => void)[],
      listener: (...details: Details) => void,
    ) => this.listen(listeners, (...details) => void (this.isListening && listener(...details)));
    hear(hooks.send, (receiver, message, from) => this.noteMessage(find(from), receiver, message));
    hear(hooks.sendAway, (sender, message) => this.noteDeparture(sender, message));
    hear(hooks.spawn, (child) => this.add('spawn', find(child.parent), child, NIL));
    hear(
      hooks.link,
      (from, to) => from instanceof Process && to instanceof Process && this.add('link', this.partyOf(from), to, NIL),
    );
    hear(hooks.fatalSignal, (receiver, from, reason) => this.add('signal', find(from), receiver, reason));
    hear(hooks.exit, (process, reason) =>
      this.add(reason === NORMAL ? 'exit' : 'crash', undefined, process, reason, actOf(this.run, process.pid)),
    );
    hear(hooks.slice, (process) => process.isAlive && this.parties.has(process.pid.number) && this.partyOf(process));
    this.listen(run.timeline.branchListeners, () => {
      this.calls.clear();
      this.departures.clear();
    });
  }

  get version(): number {
    return this.removalCount;
  }

  private noteDeparture(sender: Process, message: Term): void {
    const party = this.partyOf(sender) as Party;
    const earlier = this.departures.get(party)?.slice(1 - MOST_UNDER_WAY) ?? [];
    this.departures.set(party, [...earlier, { message, act: actOf(this.run, sender.pid) }]);
  }

  /** Where a message from another node was sent, which is some time before it arrives. */
  private takeDeparture(from: Party | undefined, message: Term): Act | undefined {
    const underWay = from && this.run.cluster.running === undefined ? (this.departures.get(from) ?? []) : [];
    const position = underWay.findIndex((departure) => exactEqual(departure.message, message));
    return position < 0 ? undefined : underWay.splice(position, 1)[0].act;
  }

  private noteMessage(from: Party | undefined, receiver: Process, message: Term): void {
    const [first, second, third] = isTuple(message) ? message : [];
    const awaited = this.calls.get(this.partyOf(receiver) as Party);
    const tag = first === CALL && third !== undefined && isTuple(second) ? referenceIn(second[1]) : undefined;
    const sending = this.takeDeparture(from, message);
    const act = sending && { ...sending, moment: this.run.moment };
    if (tag && from) this.calls.set(from, { event: this.add('call', from, receiver, third, act), tag });
    else if (first === CAST && second !== undefined) this.add('cast', from, receiver, second, act);
    else if (
      awaited &&
      second !== undefined &&
      third === undefined &&
      exactEqual(referenceIn(first) ?? NIL, awaited.tag)
    )
      this.calls.delete(this.add('reply', from, receiver, second, act, awaited.event).to);
    else this.add('message', from, receiver, message, act);
  }

  private add(
    kind: SequenceEvent['kind'],
    from: Party | undefined,
    to: Process,
    term: Term,
    act = actOf(this.run, from?.pid),
    call?: SequenceEvent,
  ): SequenceEvent {
    const event = {
      id: this.newId(),
      act,
      kind,
      from,
      to: this.partyOf(to) as Party,
      term,
      call,
    };
    if (this.events.push(event) > MOST_EVENTS) {
      this.keep((_, position) => position >= MOST_EVENTS / 4);
      this.droppedCount += MOST_EVENTS / 4;
    }
    if (kind === 'exit' || kind === 'crash') this.calls.delete(event.to);
    return event;
  }

  /** A process gets its name, and may turn out to be the program's, some time after it starts. */
  private partyOf(process: Process | undefined): Party | undefined {
    if (process === undefined) return undefined;
    const { pid } = process;
    const party = this.parties.get(pid.number) ?? {
      pid,
      node: undefined,
      name: '',
      isNamed: false,
      isOfProgram: false,
    };
    this.parties.set(pid.number, party);
    if (!this.run.cluster.isSingle) party.node = pid.origin.name.name;
    const wasOfProgram = party.isOfProgram;
    party.isOfProgram ||= isOfProgram(this.run, pid);
    party.isNamed ||= process.name !== undefined;
    const isSettled =
      party.name !== '' && process.reductions > SETTLED_REDUCTIONS && wasOfProgram === party.isOfProgram;
    party.name = process.name?.name ?? (party.isNamed || isSettled ? party.name : this.originOf(process));
    return party;
  }

  private originOf({ pid, dictionary, initialCall }: Process): string {
    if (/^shell \d+ command \d+$/.test(this.run.ancestry.nameOf(pid) ?? '')) return 'shell';
    const declared = dictionary.get(INITIAL_CALL);
    const { module, name } = this.run.engine.process(pid)?.initialCall ?? initialCall;
    const parts = declared !== undefined && isTuple(declared) ? declared.slice(0, 2) : [module, name];
    return parts
      .map((part) => (part instanceof Atom ? part.name.replace(/^-(.*)\/\d+-fun-\d+-$/, '$1 fun') : formatTerm(part)))
      .join(':');
  }
}

/** The tag of a call is a reference, or `[alias | Reference]`. */
function referenceIn(tag: Term | undefined): Reference | undefined {
  const reference = tag instanceof Cons ? tag.tail : tag;
  return reference instanceof Reference ? reference : undefined;
}
