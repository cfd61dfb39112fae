import { Atom, atom, formatAtom, formatTerm, Pid, type Term } from '@beamscope/term';
import { type Node, Process, Status } from '@beamscope/vm';
import { measureProcess, PRIORITIES, type ProcessMemory } from '@beamscope/vm/observing';
import type { MemoryView, Named, PidText, ProcessRow, Rows, RunQueueView, TimerRow } from '../api.ts';
import type { Member } from '../cluster/member.ts';
import { MILLISECOND } from '../run/clock.ts';
import type { Driver } from '../run/driver.ts';
import type { Run } from '../run/run.ts';
import type { Session } from '../session.ts';
import { notationAround, notationIn } from '../terms/notation.ts';
import type { Notation } from '../terms/preview.ts';
import {
  briefly,
  currentFunctionOf,
  framesOf,
  frameView,
  initialCallOf,
  named,
  namedPid,
  nameOf,
  notedCallOf,
  pidText,
  statusOf,
  variablesOf,
} from './describe.ts';
import { allocatorViews, MemoryWatch } from './memory.ts';
import { Pacer } from './pacer.ts';
import { firstOf, MOST, type Portrait, type Source, type Wait } from './source.ts';
import { findWaits } from './waits.ts';

const COMMON_RECORDS: readonly Term[] = ['state', 'data', 'st', 's'].map(atom);
const MESSAGE_LENGTH = 200;
const COUNTDOWN_MILLISECONDS = 250;
/** Measuring takes about a tenth of this. */
const WORDS_PER_MILLISECOND_OF_REST = 2000;
/** A deeper stack is not counted to its end. */
const MOST_COUNTED_FRAMES = 1_000_000;

/** Of very many processes, only those in view or under a filter need their texts. */
class LivingRow implements ProcessRow {
  readonly reductions: number;
  readonly messageCount: number;

  constructor(
    private readonly process: Process,
    private readonly source: NodeSource,
  ) {
    this.reductions = process.reductions;
    this.messageCount = process.mailbox.length;
  }

  get pid(): PidText {
    return pidText(this.process.pid);
  }

  get name(): string {
    return nameOf(this.process);
  }

  get currentFunction(): string {
    return currentFunctionOf(this.process);
  }

  get status(): string {
    return statusOf(this.process);
  }

  get memory(): number {
    return this.source.measure(this.process).bytes;
  }
}

export function plainRow({
  pid,
  name,
  currentFunction,
  status,
  reductions,
  memory,
  messageCount,
}: ProcessRow): ProcessRow {
  return { pid, name, currentFunction, status, reductions, memory, messageCount };
}

/** Reads one node of a run, between two slices. */
export class NodeSource implements Source {
  readonly run: Run;
  readonly pacer: Pacer;
  readonly memoryWatch: MemoryWatch;
  private measured = new WeakMap<Process, { stamp: string; freshUntil: number; memory: ProcessMemory }>();
  private rewindCount = 0;

  constructor(
    readonly driver: Driver,
    private readonly session: Session,
    readonly nodeId: number,
  ) {
    this.run = driver.run;
    this.pacer = new Pacer(driver, () => session.host.now());
    this.memoryWatch = new MemoryWatch(this);
  }

  /** A replay makes the node anew, so nobody keeps it. */
  get member(): Member {
    return this.run.cluster.find(this.nodeId) ?? this.run.cluster.first;
  }

  get node(): Node {
    return this.member.node;
  }

  /** A process is measured again when it has run or got mail, and a very large one only now and then. */
  readonly measure = (process: Process): ProcessMemory => {
    const { rewindCount } = this.driver.travel;
    if (rewindCount !== this.rewindCount) [this.measured, this.rewindCount] = [new WeakMap(), rewindCount];
    const probes = process.status === Status.Waiting ? 0 : this.run.moment.probes;
    const stamp = `${process.reductions} ${process.mailbox.receivedCount} ${probes}`;
    const last = this.measured.get(process);
    if (last && (last.stamp === stamp || this.session.host.now() < last.freshUntil)) return last.memory;
    const memory = measureProcess(process);
    const rest = memory.words / WORDS_PER_MILLISECOND_OF_REST;
    this.measured.set(process, {
      stamp,
      memory,
      freshUntil: rest < COUNTDOWN_MILLISECONDS ? 0 : this.session.host.now() + rest,
    });
    return memory;
  };

  notation(process?: Process): Notation {
    const { engine } = this.run;
    const [module, name] = (process && notedCallOf(process)) ?? [process?.initialCall.module];
    const home = module === atom('supervisor') ? name : module;
    const own = home && engine.module(home);
    const { strings } = this.session.options;
    const [around, inOwn] = [notationAround(engine, own, strings), notationIn([own], strings)];
    // Every other module has a record by one of these names, so a tuple of the right size proves nothing.
    return { ...around, fieldsOf: (tuple) => (COMMON_RECORDS.includes(tuple[0]) ? inOwn : around).fieldsOf(tuple) };
  }

  millisecondsUntil(deadline: number): number {
    return Math.max(Math.round(deadline - (this.driver.pacedTime - this.member.startTime) / MILLISECOND), 0);
  }

  rows<List extends keyof Rows>(list: List): readonly Rows[List][] {
    const { node } = this;
    const makers: { [Each in keyof Rows]: () => readonly Rows[Each][] } = {
      processes: () => node.processes.all().map((process) => new LivingRow(process, this)),
      tables: () => this.memoryWatch.tableRows(),
      timers: () => this.timerRows(),
      ports: () =>
        node.ports.all().map(({ id, description, owner, bytesIn, bytesOut }) => {
          const { pid, name } = namedPid(node, owner);
          return { port: formatTerm(id), description, owner: pid, ownerName: name, input: bytesIn, output: bytesOut };
        }),
    };
    const tick = list === 'timers' ? Math.floor(this.driver.pacedTime / MILLISECOND / COUNTDOWN_MILLISECONDS) : 0;
    // The census that tables come from keeps its own pace.
    return list === 'tables' ? makers[list]() : this.pacer.get(list, '', makers[list], tick);
  }

  async portrait(text: PidText, from: number, count: number): Promise<Portrait | undefined> {
    const pid = this.run.pidOf(text);
    const process = pid && this.run.cluster.processOf(pid);
    if (process === undefined) return undefined;
    const { node } = process;
    const related = (id: Term): Named => (id instanceof Pid ? namedPid(node, id) : { pid: briefly(id), name: '' });
    return {
      row: plainRow(new LivingRow(process, this)),
      parent: process.parent && namedPid(node, process.parent),
      facts: [
        ['Initial call', initialCallOf(process)],
        ['Priority', process.priority],
        ['Traps exits', String(process.trapsExits)],
      ],
      hasState: notedCallOf(process) !== undefined,
      links: firstOf([...(process.links ?? [])], MOST.related, ({ id }) => related(id)),
      monitors: firstOf([...(process.monitors?.values() ?? [])], MOST.related, ({ target, item }) =>
        related(target?.id ?? item),
      ),
      monitoredBy: firstOf([...(process.monitoredBy ?? [])], MOST.related, ({ watcher }) => related(watcher.pid)),
      ...this.stackOf(process),
      dictionary: process.dictionary.entries().slice(0, MOST.entries),
      messages: process.mailbox.messages().slice(from, from + count),
      notation: this.notation(process),
      lack: undefined,
    };
  }

  runQueues(): readonly RunQueueView[] {
    return this.pacer.get('queues', '', () => {
      const queued = this.node.processes.all().filter(({ isQueued, canRun }) => isQueued && canRun);
      return PRIORITIES.map((priority) => {
        const { rows, total } = firstOf(
          queued.filter((process) => process.priority === priority),
          MOST.related,
          named,
        );
        return { priority, length: total, members: rows };
      });
    });
  }

  async waits(): Promise<readonly Wait[]> {
    return this.pacer.get('waits', '', () => findWaits(this));
  }

  async memory(): Promise<MemoryView> {
    return this.memoryWatch.view();
  }

  allocators(flags: string): ReturnType<Source['allocators']> {
    return this.pacer.get('allocators', flags, () => allocatorViews(this, flags));
  }

  private stackOf(process: Process): Pick<Portrait, 'frames' | 'frameCount'> {
    const frames: Portrait['frames'][number][] = [];
    let frameCount = 0;
    for (const frame of framesOf(process)) {
      if (++frameCount >= MOST_COUNTED_FRAMES) break;
      if (frames.length === MOST.frames) continue;
      frames.push({ ...frameView(frame), values: variablesOf(frame) });
    }
    return { frames, frameCount };
  }

  private timerRows(): TimerRow[] {
    const pending = this.node.timers.pending().filter(({ receiver }) => receiver instanceof Atom || receiver.isAlive);
    return pending
      .sort((left, right) => left.deadline - right.deadline || left.sequence - right.sequence)
      .map(({ receiver, deadline, message }) => ({
        receiver:
          receiver instanceof Process
            ? pidText(receiver.pid)
            : receiver instanceof Atom
              ? formatAtom(receiver)
              : `#Port<0.${receiver.id.number}>`,
        receiverName: receiver instanceof Process ? nameOf(receiver) : '',
        millisecondsLeft: this.millisecondsUntil(deadline),
        message: message === undefined ? '' : briefly(message, MESSAGE_LENGTH),
      }));
  }
}
