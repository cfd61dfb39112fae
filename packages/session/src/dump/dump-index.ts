// One pass over a crash dump. It reads the small sections, and notes only where the terms are.
// https://www.erlang.org/doc/apps/erts/crash_dump.html
import { decodeLatin1 } from '@beamscope/term';
import type { CarrierView, DumpFile, PidText, PortRow, ProcessRow, TableRow, TimerRow } from '../api.ts';
import { type Fields, fieldsOf, functionAt, LINE_FEED, lookupIn, numberIn, readBytes, textOf } from './text.ts';

const CHUNK_SIZE = 2 ** 22;
/** A heading has at most an atom in it. */
const LONGEST_HEADING = 1200;
/** Of a section with fields. A supervisor's list of links can be long. */
export const MOST_TEXT = 2 ** 24;
const EQUALS = 61;
const MESSAGE_LENGTH = 200;
const HEADING = /^=([a-z_]+)(?::(.*?))?\r?$/;

/** The lines of a section, by their place in the file. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const TERM_SECTIONS = ['proc_messages', 'proc_dictionary', 'proc_stack', 'proc_heap'] as const;
type TermSection = (typeof TERM_SECTIONS)[number];

export interface DumpedProcess extends ProcessRow, Span, Record<TermSection, Span | undefined> {
  /** The bytes of large binaries that it refers to. */
  readonly binaries: number;
}

const STATUSES = new Map([
  ['Scheduled', 'running'],
  ['Garbing', 'collecting garbage'],
]);

export class DumpIndex {
  /** The text before the first section. */
  preamble = '';
  nodeName = '';
  memory: Fields = new Map();
  atomTable: Fields = new Map();
  readonly processes = new Map<PidText, DumpedProcess>();
  readonly tables: Omit<TableRow, 'ownerName'>[] = [];
  readonly timers: Omit<TimerRow, 'receiverName'>[] = [];
  readonly ports: Omit<PortRow, 'ownerName'>[] = [];
  readonly schedulers: Fields[] = [];
  readonly carriers = new Map<string, CarrierView[]>();
  /** By their addresses. */
  readonly binaries = new Map<number, Span>();
  literals: Span | undefined;
  /** The heading of the last section, and why ERTS gave up after it, if it did. */
  last = { tag: '', id: '' };
  abortReason: string | undefined;
  /** The same few texts come again and again, and a part of a string would keep all of it. */
  private readonly texts = new Map<string, string>();

  /** Of the system that wrote it, in bytes. */
  private wordSize = 8;

  constructor(readonly file: DumpFile) {}

  get isWhole(): boolean {
    return this.last.tag === 'end';
  }

  async build(onProgress: (share: number) => void): Promise<void> {
    const { file } = this;
    let open: { tag: string; id: string; start: number } | undefined;
    const close = async (end: number, chunk: Uint8Array, base: number): Promise<void> => {
      const { tag, id, start } = open as NonNullable<typeof open>;
      const stop = Math.min(end, start + MOST_TEXT);
      const bytes = start >= base ? chunk.subarray(start - base, stop - base) : await readBytes(file, start, stop);
      this.read(tag, id, textOf(bytes), { start, end });
    };
    for (let from = 0; from < file.size; from += CHUNK_SIZE) {
      const base = Math.max(from - 1, 0);
      const chunk = await readBytes(file, base, from + CHUNK_SIZE + LONGEST_HEADING);
      const limit = from + CHUNK_SIZE - base;
      for (let at = chunk.indexOf(EQUALS, from - base); at >= 0 && at < limit; at = chunk.indexOf(EQUALS, at + 1)) {
        if (at > 0 && chunk[at - 1] !== LINE_FEED) continue;
        const line = chunk.subarray(at, at + LONGEST_HEADING);
        const length = line.indexOf(LINE_FEED);
        const heading =
          length < 0 ? decodeLatin1(line).match(/^=(end)$/) : HEADING.exec(textOf(line.subarray(0, length)));
        if (heading === null) continue;
        if (open && !this.note(open, base + at)) await close(base + at, chunk, base);
        open = { tag: heading[1], id: heading[2] ?? '', start: length < 0 ? file.size : base + at + length + 1 };
        if (open.tag === 'abort') this.abortReason = open.id;
        else this.last = open;
      }
      onProgress(Math.min((from + CHUNK_SIZE) / file.size, 1));
    }
    if (open && !this.note(open, file.size)) await close(file.size, new Uint8Array(0), Number.POSITIVE_INFINITY);
  }

  /** Tells whether that is all there is to do for a section. */
  private note({ tag, id, start }: { tag: string; id: string; start: number }, end: number): boolean {
    if (tag === 'binary') this.binaries.set(Number.parseInt(id, 16), { start, end });
    else if (tag === 'literals') this.literals = { start, end };
    else if (TERM_SECTIONS.includes(tag as TermSection)) {
      const process = this.processes.get(id);
      if (process) process[tag as TermSection] = { start, end };
    } else return !/^(erl_crash_dump|proc|ets|timer|port|node|memory|scheduler|allocator|index_table)$/.test(tag);
    return true;
  }

  private read(tag: string, id: string, text: string, span: Span): void {
    const fields = lookupIn(text);
    const field = (name: string): string => this.shared(fields.get(name) ?? '');
    switch (tag) {
      case 'erl_crash_dump':
        this.preamble ||= text;
        if (/^System version:.*\[32-bit\]/m.test(text)) this.wordSize = 4;
        break;
      case 'proc':
        this.processes.set(id, {
          pid: id,
          name: field('Name') || field('Spawned as'),
          currentFunction: this.shared(functionAt(fields.get('Program counter') ?? '').replace('unknown function', '')),
          status: STATUSES.get(field('State')) ?? this.shared(field('State').toLowerCase()),
          reductions: numberIn(fields, 'Reductions'),
          memory: numberIn(fields, 'Memory'),
          messageCount: numberIn(fields, 'Message queue length'),
          binaries: this.wordSize * (numberIn(fields, 'BinVHeap') + numberIn(fields, 'OldBinVHeap')),
          start: span.start,
          end: span.end,
          proc_messages: undefined,
          proc_dictionary: undefined,
          proc_stack: undefined,
          proc_heap: undefined,
        });
        break;
      case 'ets':
        this.tables.push({
          id: this.tables.length,
          name: field('Name'),
          type: field('Type'),
          protection: field('Protection'),
          owner: id,
          size: numberIn(fields, 'Objects'),
          memory: this.wordSize * numberIn(fields, 'Words'),
        });
        break;
      case 'timer':
        this.timers.push({
          receiver: id,
          millisecondsLeft: numberIn(fields, 'Time left'),
          message: (fields.get('Message') ?? '?').slice(0, MESSAGE_LENGTH),
        });
        break;
      case 'port': {
        const description = this.shared([...fieldsOf(text)].find(([name]) => name.startsWith('Port '))?.[1] ?? '');
        const [input, output] = [numberIn(fields, 'Input'), numberIn(fields, 'Output')];
        this.ports.push({ port: id, description, owner: field('Connected'), input, output });
        break;
      }
      case 'allocator':
        this.readAllocator(id.replace(/\[.*/, ''), fieldsOf(text));
        break;
      case 'scheduler':
        this.schedulers.push(fieldsOf(text));
        break;
      case 'node':
        this.nodeName = id.replace(/^'(.*)'$/, '$1');
        break;
      case 'memory':
        this.memory = fieldsOf(text);
        break;
      default:
        if (id === 'atom_tab') this.atomTable = fieldsOf(text);
    }
  }

  private readAllocator(name: string, fields: Fields): void {
    if (!fields.has('mbcs carriers')) return;
    const groups = ['mbcs', 'mbcs_pool', 'sbcs'].map((group): CarrierView => {
      const blocks = (figure: string) =>
        [...fields.keys()]
          .filter((key) => key.startsWith(`${group} blocks`) && key.endsWith(figure))
          .reduce((sum, key) => sum + numberIn(fields, key), 0);
      return {
        kind: group === 'sbcs' ? 'singleblock' : 'multiblock',
        count: numberIn(fields, `${group} carriers`),
        size: numberIn(fields, `${group} carriers size`),
        blockCount: blocks('count'),
        blockBytes: blocks('size'),
      };
    });
    this.carriers.set(name, [...(this.carriers.get(name) ?? []), ...groups]);
  }

  private shared(text: string): string {
    const known = this.texts.get(text);
    if (known !== undefined) return known;
    this.texts.set(text, text);
    return text;
  }
}
