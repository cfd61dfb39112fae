// The blocks that ERTS would allocate for what a node holds.
import type { Term } from '@beamscope/term';
import type { LoadedModule } from '../code/loaded-module.ts';
import { objectOverheadWords, tableOverheadWords } from '../ets/info-bifs.ts';
import type { Table } from '../ets/table.ts';
import type { Node } from '../node.ts';
import { measureProcess, PROCESS_BYTES, QUEUED_MESSAGE_BYTES } from '../processes/memory.ts';
import { Process } from '../processes/process.ts';
import { type OffHeap, Tape } from './tape.ts';

/** The kinds of block, by the names that `instrument` has for them, each with its allocator. */
export const BLOCK_TYPES = {
  heap: 'eheap_alloc',
  heap_frag: 'eheap_alloc',
  proc: 'fix_alloc',
  msg_ref: 'fix_alloc',
  link: 'fix_alloc',
  monitor: 'fix_alloc',
  bif_timer: 'fix_alloc',
  db_tab: 'ets_alloc',
  db_term: 'ets_alloc',
  binary: 'binary_alloc',
  port: 'driver_alloc',
  code: 'll_alloc',
  atom_tab: 'll_alloc',
  literal: 'literal_alloc',
} as const;

export type BlockType = keyof typeof BLOCK_TYPES;

/** Told of `count` blocks of one size, which includes their headers. */
export type BlockVisitor = (type: BlockType, bytes: number, count: number, owner: Process | undefined) => void;

/** Of a 64-bit ERTS. An atom is its entry in the table and a name of ordinary length. */
const SIZES = { link: 40, monitor: 80, timer: 160, port: 440, atom: 48, binaryHeader: 48 };
const BLOCK_HEADER = 8;
const SMALLEST_BLOCK = 32;

const blockSize = (bytes: number): number => Math.max(Math.ceil((bytes + BLOCK_HEADER) / 8) * 8, SMALLEST_BLOCK);

export const moduleBytes = ({ file }: LoadedModule): number =>
  ['Code', 'StrT', 'LitT'].reduce((sum, name) => sum + (file.chunks.get(name)?.length ?? 0), 0);

const versionsOf = ({ code }: Node): LoadedModule[] =>
  code.all().flatMap((current) => [current, code.old(current.name) ?? []].flat());

export const codeBytes = (node: Node): number => versionsOf(node).reduce((sum, each) => sum + moduleBytes(each), 0);
export const atomBytes = ({ atoms }: Node): number => atoms.count * SIZES.atom;

export interface HeldBinary extends OffHeap {
  /** The first that was found. With none, it is a timer or `persistent_term`. */
  readonly holder: Process | Table | undefined;
  holderCount: number;
}

/** As `erlang:memory/0`. */
export interface MemoryTotals {
  readonly total: number;
  readonly processes: number;
  readonly binary: number;
  readonly ets: number;
  readonly code: number;
  readonly atom: number;
}

/** One walk over all that a node holds. It changes nothing, and every stack must be flat. */
export class Census {
  readonly bytesByType = Object.fromEntries(Object.keys(BLOCK_TYPES).map((type) => [type, 0])) as Record<
    BlockType,
    number
  >;
  /** As `ets:info(Table, memory)`, but in bytes. */
  readonly tableBytes = new Map<Table, number>();
  readonly binaries = new Map<object, HeldBinary>();

  constructor(
    private readonly node: Node,
    private readonly visit?: BlockVisitor,
    private readonly measure = measureProcess,
  ) {
    this.add('atom_tab', atomBytes(node));
    for (const version of versionsOf(node)) this.add('code', moduleBytes(version));
    for (const entry of node.persistentTerms.value.entries()) this.addTerm('literal', entry, undefined);
    for (const { driver } of node.ports.all()) this.add('port', SIZES.port + (driver.heldBytes ?? 0));
    for (const process of node.processes.all()) this.addProcess(process);
    for (const table of node.tables.all()) this.addTable(table);
    for (const { receiver, message } of node.timers.pending()) {
      if (message === undefined) continue;
      const owner = receiver instanceof Process ? receiver : undefined;
      this.add('bif_timer', SIZES.timer, 1, owner);
      this.addTerm('heap_frag', message, owner);
    }
  }

  /** What `erlang:memory/0` counts to processes, of the blocks that are no heaps. */
  get fixedProcessBytes(): number {
    const { proc, msg_ref, link, monitor, bif_timer } = this.bytesByType;
    return proc + msg_ref + link + monitor + bif_timer;
  }

  totals(): MemoryTotals {
    const { heap, heap_frag, binary, db_tab, db_term } = this.bytesByType;
    return {
      total: Object.values(this.bytesByType).reduce((sum, bytes) => sum + bytes),
      processes: heap + heap_frag + this.fixedProcessBytes,
      binary,
      ets: db_tab + db_term,
      code: codeBytes(this.node),
      atom: atomBytes(this.node),
    };
  }

  private add(type: BlockType, bytes: number, count = 1, owner?: Process): void {
    if (count === 0 || bytes === 0) return;
    this.bytesByType[type] += count * blockSize(bytes);
    this.visit?.(type, blockSize(bytes), count, owner);
  }

  private addTerm(type: BlockType, term: Term, owner: Process | undefined): void {
    const tape = new Tape(this.node.origin);
    tape.add(term);
    this.add(type, 8 * tape.words, 1, owner);
    this.addBinaries(tape.offHeap.values(), undefined, owner);
  }

  private addProcess(process: Process): void {
    const { heapSize, offHeap } = this.measure(process);
    this.add('proc', PROCESS_BYTES, 1, process);
    this.add('heap', 8 * heapSize, 1, process);
    this.add('msg_ref', QUEUED_MESSAGE_BYTES, process.mailbox.length, process);
    this.add('link', SIZES.link, process.links?.size ?? 0, process);
    this.add('monitor', SIZES.monitor, process.monitors?.size ?? 0, process);
    this.addBinaries(offHeap, process, process);
  }

  private addTable(table: Table): void {
    const tape = new Tape(this.node.origin);
    const overhead = objectOverheadWords(table);
    const addObject = (object: Term): void => {
      const before = tape.words;
      tape.addCopy(object);
      this.add('db_term', 8 * (overhead + tape.words - before), 1, table.owner);
    };
    this.add('db_tab', 8 * tableOverheadWords(table), 1, table.owner);
    table.store.visitAfter(undefined, (row) => {
      if (table.isBag) table.objectsOf(row).forEach(addObject);
      else addObject(row);
      return true;
    });
    this.tableBytes.set(table, 8 * (tableOverheadWords(table) + overhead * table.size + tape.words));
    this.addBinaries(tape.offHeap.values(), table, table.owner);
  }

  private addBinaries(blocks: Iterable<OffHeap>, holder: HeldBinary['holder'], owner: Process | undefined): void {
    for (const { identity, bytes, term } of blocks) {
      const known = this.binaries.get(identity);
      if (known !== undefined) {
        known.holderCount++;
        continue;
      }
      this.binaries.set(identity, { identity, bytes, term, holder, holderCount: 1 });
      this.add('binary', SIZES.binaryHeader + bytes, 1, owner);
    }
  }
}
