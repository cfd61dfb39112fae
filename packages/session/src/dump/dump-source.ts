import { Bitstring, decodeLatin1, formatTerm, Reference } from '@beamscope/term';
import { PRIORITIES } from '@beamscope/vm/observing';
import type {
  AllocatorView,
  BinaryView,
  DumpFile,
  DumpView,
  MemoryView,
  Outcome,
  PidText,
  Rows,
  RunQueueView,
  SessionOptions,
} from '../api.ts';
import { sumsByKind } from '../observing/memory.ts';
import * as problems from '../observing/problems.ts';
import { largestOf, type Portrait, type Source, type Wait } from '../observing/source.ts';
import { CALLING_MODULES } from '../observing/waits.ts';
import { previewOf } from '../terms/preview.ts';
import { readBinary } from './decoder.ts';
import { type DumpedProcess, DumpIndex } from './dump-index.ts';
import { Heap, readSection } from './heap.ts';
import { linksIn, namedIn, Remains } from './portrait.ts';
import { summaryOf } from './summary.ts';
import { numberIn, readBytes } from './text.ts';

const FORMAT_VERSION = '0.5';
/** Each costs a few reads of the file. */
const MOST_CALLERS = 1000;
const PREVIEW_BYTES = 60;
const PREVIEW_ROOM = 40;

interface Settings {
  readonly options: SessionOptions;
}

export async function openDump(
  name: string,
  file: DumpFile,
  settings: Settings,
  onProgress: (share: number) => void,
): Promise<Outcome<DumpSource>> {
  const index = new DumpIndex(file);
  try {
    const version = /^=erl_crash_dump:([\d.]*)/.exec(decodeLatin1(await readBytes(file, 0, 30)))?.[1];
    if (version === undefined) return { kind: 'refused', problem: problems.notADump(name) };
    if (!FORMAT_VERSION.startsWith(version))
      return { kind: 'refused', problem: problems.otherDumpVersion(name, version) };
    await index.build(onProgress);
  } catch (error) {
    // A browser refuses to read a file that has changed since it was chosen.
    if (!(error instanceof Error && /^(NotReadable|NotFound|Security)Error$/.test(error.name))) throw error;
    return { kind: 'refused', problem: problems.unreadableDump(name, error) };
  }
  return { kind: 'done', value: new DumpSource(name, index, settings) };
}

/** A crash dump, as the windows see it. It keeps an index, and the sections of one process. */
export class DumpSource implements Source {
  readonly view: DumpView;
  private readonly lists: { readonly [List in keyof Rows]: readonly Rows[List][] };
  private literals: Promise<Heap> | undefined;
  private remains: { readonly pid: PidText; readonly read: Promise<Remains> } | undefined;
  private lastPortrait: { readonly question: string; readonly made: Promise<Portrait> } | undefined;
  private foundWaits: Promise<Wait[]> | undefined;
  private memoryView: Promise<MemoryView> | undefined;

  constructor(
    name: string,
    private readonly index: DumpIndex,
    private readonly settings: Settings,
  ) {
    const nameOf = (pid: PidText) => namedIn(index, pid).name;
    this.view = summaryOf(name, index);
    this.lists = {
      processes: [...index.processes.values()],
      tables: index.tables.map((table) => ({ ...table, ownerName: nameOf(table.owner) })),
      timers: index.timers.map((timer) => ({ ...timer, receiverName: nameOf(timer.receiver) })),
      ports: index.ports.map((port) => ({ ...port, ownerName: nameOf(port.owner) })),
    };
  }

  rows<List extends keyof Rows>(list: List): readonly Rows[List][] {
    return this.lists[list];
  }

  async portrait(pid: PidText, from: number, count: number): Promise<Portrait | undefined> {
    const process = this.index.processes.get(pid);
    if (process === undefined) return undefined;
    const { strings } = this.settings.options;
    const question = `${pid} ${from} ${count} ${strings}`;
    if (this.remains?.pid !== pid) this.remains = { pid, read: this.remainsOf(process) };
    if (this.lastPortrait?.question !== question)
      this.lastPortrait = {
        question,
        made: this.remains.read.then((remains) => remains.portrait(from, count, strings)),
      };
    return this.lastPortrait.made;
  }

  runQueues(): RunQueueView[] {
    return PRIORITIES.map((priority) => {
      const field = `Run Queue ${priority[0].toUpperCase()}${priority.slice(1)} Length`;
      return {
        priority,
        length: this.index.schedulers.reduce((sum, fields) => sum + numberIn(fields, field), 0),
        members: [],
      };
    });
  }

  waits(): Promise<readonly Wait[]> {
    this.foundWaits ??= this.findWaits();
    return this.foundWaits;
  }

  memory(): Promise<MemoryView> {
    this.memoryView ??= this.measure();
    return this.memoryView;
  }

  allocators(): Outcome<AllocatorView[]> {
    const value = [...this.index.carriers].map(([name, groups]) => ({
      name,
      histogram: undefined,
      carriers: sumsByKind(groups),
    }));
    return { kind: 'done', value };
  }

  private async remainsOf(process: DumpedProcess): Promise<Remains> {
    const { index } = this;
    this.literals ??= readSection(index.file, index.literals).then((bytes) => new Heap(bytes));
    return Remains.of(index, process, await this.literals);
  }

  private async findWaits(): Promise<Wait[]> {
    const { index } = this;
    const processes = [...index.processes.values()];
    const callers = processes.filter(
      ({ currentFunction, status }) => status === 'waiting' && currentFunction.startsWith('gen:do_call/'),
    );
    const waits: Wait[] = [];
    // Whoever is part of a deadlock has been called, so those with mail come first.
    for (const caller of callers.sort((left, right) => right.messageCount - left.messageCount).slice(0, MOST_CALLERS)) {
      const remains = await this.remainsOf(caller);
      const { frames } = await remains.stack();
      const held =
        frames[0]?.values.flatMap(([, value]) => (value instanceof Reference ? formatTerm(value) : [])) ?? [];
      const monitors = linksIn(remains.fields).filter(({ direction }) => direction === 'to');
      const callee = (monitors.length === 1 ? monitors[0] : monitors.find(({ reference }) => held.includes(reference)))
        ?.other;
      if (callee === undefined) continue;
      const from = frames.find(({ call }) => !CALLING_MODULES.test(call));
      const view = {
        caller: namedIn(index, caller.pid),
        callee: namedIn(index, callee),
        calleeStatus: index.processes.get(callee)?.status ?? '',
        isCall: true,
        from: from && { call: from.call, place: undefined },
        request: undefined,
        millisecondsLeft: undefined,
      };
      waits.push({ caller: caller.pid, callee, evidence: 'call', view: () => view });
    }
    return waits;
  }

  private async measure(): Promise<MemoryView> {
    const { index } = this;
    const [processes, binary, ets, code, atom, total] = ['processes', 'binary', 'ets', 'code', 'atom', 'total'].map(
      (name) => numberIn(index.memory, name),
    );
    const largest = largestOf(index.processes.values(), ({ memory, binaries }) => memory + binaries);
    const binaries = largestOf(index.binaries, ([, { start, end }]) => end - start);
    return {
      totals: { processes, binary, ets, code, atom, total },
      samples: [],
      time: undefined,
      processes: largest.map(({ pid, name, memory, binaries }) => ({ pid, name, memory, binaries })),
      tables: largestOf(this.lists.tables, ({ memory }) => memory),
      binaries: await Promise.all(binaries.map(([address, { start }]) => this.binaryView(address, start))),
    };
  }

  private async binaryView(address: number, start: number): Promise<BinaryView> {
    const size = decodeLatin1(await readBytes(this.index.file, start, start + 12));
    const memory = Math.max(Number.parseInt(size, 16) || 0, 0);
    const head = await readBinary(this.index, address, 0, Math.min(memory, PREVIEW_BYTES));
    const preview =
      head instanceof Bitstring ? previewOf(head, { strings: true, fieldsOf: () => undefined }, PREVIEW_ROOM) : [];
    return { memory, used: memory, preview, holder: undefined, table: undefined, holderCount: 0 };
  }
}
