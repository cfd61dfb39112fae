import { type Atom, formatTerm, listOf, type Pid, type Term } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import {
  type Awaiter,
  type CallObserver,
  type CallOutcome,
  FrameCursor,
  type FunctionName,
} from '@beamscope/vm/extension';
import type { TracePage, TraceRequest } from '../api.ts';
import { actOf } from '../history/acts.ts';
import type { Run } from '../run/run.ts';
import { isOfProgram, type Recorded, Recorder } from './events.ts';
import { type CallPattern, isNamedBy, type Patterns } from './patterns.ts';

const MOST_CALLERS = 30;

interface Common extends Recorded {
  readonly pid: Pid;
  /** The traced call that it lies within. */
  readonly parent: TracedCall | undefined;
  readonly depth: number;
}

export interface TracedCall extends Common {
  readonly kind: 'call';
  readonly name: FunctionName;
  readonly callArguments: readonly Term[];
  readonly showsReturn: boolean;
  readonly callers: readonly { readonly name: FunctionName; readonly line: number | undefined }[];
  outcome: CallOutcome | undefined;
  hasChildren: boolean;
  isFolded: boolean;
}

export interface TracedMessage extends Common {
  readonly kind: 'send' | 'receive';
  readonly message: Term;
  readonly receiver: Pid;
}

export type Traced = TracedCall | TracedMessage;

/** One use of the Trace window, from its start to its limit. */
export class CallTrace extends Recorder<Traced> implements CallObserver {
  status: TracePage['status'] = 'running';
  readonly modules: ReadonlySet<Atom>;
  /** The innermost traced call of each process that has not ended, by the number of its pid. */
  private readonly open = new Map<number, TracedCall | undefined>();
  private shown = { rows: [] as Traced[], eventCount: 0, removalCount: 0 };

  constructor(
    run: Run,
    newId: () => number,
    private readonly request: TraceRequest,
    readonly patterns: Patterns,
  ) {
    super(run, newId);
    this.modules = new Set(patterns.calls.map(({ module }) => module));
    run.sandbox.group.observeCalls(this);
    this.listen(run.timeline.branchListeners, () => this.open.clear());
    if (patterns.events.size > 0)
      this.listen(run.hooks.send, (receiver, message, from) => this.noteMessage(receiver, message, from));
  }

  /** The calls that are under way still get their results. */
  stop(why: TracePage['status']): void {
    if (this.status !== 'running') return;
    this.status = why;
    this.run.sandbox.group.observeCalls(undefined);
  }

  observes(name: FunctionName): boolean {
    return this.patterns.calls.some((pattern) => isNamedBy(pattern, name));
  }

  wants(process: Process, name: FunctionName, callArguments: readonly Term[]): boolean {
    return this.follows(process) && this.matching(process, name, callArguments).length > 0;
  }

  called(process: Process, name: FunctionName, callArguments: readonly Term[], isTailCall: boolean): Awaiter {
    const matching = this.matching(process, name, callArguments);
    const { number } = process.pid;
    const caller = this.open.get(number);
    const call: TracedCall = {
      ...this.common(process.pid, isTailCall ? caller?.parent : caller),
      kind: 'call',
      name,
      callArguments,
      showsReturn: matching.some(({ showsReturn }) => showsReturn),
      callers: matching.some(({ showsStack }) => showsStack) ? callersOf(process) : [],
      outcome: undefined,
      hasChildren: false,
      isFolded: false,
    };
    this.open.set(number, call);
    this.add(call);
    return (outcome) => {
      if (!this.isListening) return;
      call.outcome = outcome;
      this.open.set(number, call.parent);
    };
  }

  fold(id: number, isFolded: boolean): void {
    const call = this.find(id);
    if (call?.kind === 'call') call.isFolded = isFolded;
    this.removalCount++;
  }

  /** Those that no folded call hides. */
  rows(): readonly Traced[] {
    if (this.shown.removalCount !== this.removalCount)
      this.shown = { rows: [], eventCount: 0, removalCount: this.removalCount };
    const hidden = new Map<Traced | undefined, boolean>([[undefined, false]]);
    const hides = (call: TracedCall | undefined): boolean => {
      const unknown: TracedCall[] = [];
      let known = call;
      for (; known !== undefined && !hidden.has(known); known = known.parent) unknown.push(known);
      for (const each of unknown.reverse()) hidden.set(each, each.isFolded || hidden.get(each.parent) === true);
      return hidden.get(call) === true;
    };
    for (const event of this.events.slice(this.shown.eventCount)) if (!hides(event.parent)) this.shown.rows.push(event);
    this.shown.eventCount = this.events.length;
    return this.shown.rows;
  }

  private follows({ pid, name }: Process): boolean {
    const { processes } = this.request;
    if (this.status !== 'running' || !this.isListening) return false;
    if (typeof processes === 'string') return processes === 'all' || isOfProgram(this.run, pid);
    return processes.includes(formatTerm(pid)) || (name !== undefined && processes.includes(name.name));
  }

  private matching(process: Process, name: FunctionName, callArguments: readonly Term[]): CallPattern[] {
    return this.patterns.calls.filter(
      (pattern) => isNamedBy(pattern, name) && pattern.matchSpec.run(listOf(callArguments), { process }) !== undefined,
    );
  }

  private noteMessage(receiver: Process, message: Term, from: Term | undefined): void {
    const { running } = this.run.cluster;
    const sender = running?.pid === from ? running : undefined;
    for (const [kind, process] of [
      ['send', sender],
      ['receive', receiver],
    ] as const) {
      if (process === undefined || !this.patterns.events.has(kind) || !this.follows(process)) continue;
      this.add({
        ...this.common(process.pid, this.open.get(process.pid.number)),
        kind,
        message,
        receiver: receiver.pid,
      });
    }
  }

  private common(pid: Pid, parent: TracedCall | undefined): Common {
    if (parent) parent.hasChildren = true;
    return { id: this.newId(), act: actOf(this.run), pid, parent, depth: parent ? parent.depth + 1 : 0 };
  }

  private add(event: Traced): void {
    if (this.events.push(event) >= this.request.count) this.stop('count');
  }
}

function callersOf(process: Process): TracedCall['callers'] {
  const callers = [];
  for (const frames = new FrameCursor(process); callers.length < MOST_CALLERS && frames.next(); )
    if (frames.owner) callers.push({ name: frames.owner, line: frames.location?.line });
  return callers;
}
