// The sections of a crash dump that are plain fields. `erlang:system_info/1` gives some of them too.
// https://www.erlang.org/doc/apps/erts/crash_dump.html
import { Atom, formatAtom, formatTerm, isTuple, type Term } from '@beamscope/term';
import type { Placement } from '../allocators/carriers.ts';
import { UNLIMITED } from '../allocators/flags.ts';
import { CARRIER_GROUPS, usageOf } from '../allocators/statistics.ts';
import { type FunctionName, functionText } from '../code/callable.ts';
import type { Table } from '../ets/table.ts';
import { slotCount } from '../ets/traversal-bifs.ts';
import { FrameCursor } from '../execution/stack.ts';
import { LIMITS } from '../limits.ts';
import { type Census, moduleBytes } from '../memory/census.ts';
import type { Node } from '../node.ts';
import type { OpenPort } from '../ports/port.ts';
import { measureProcess } from '../processes/memory.ts';
import { type Process, Status } from '../processes/process.ts';
import { PRIORITIES } from '../processes/run-queue.ts';
import { NANOSECONDS_PER_MILLISECOND } from '../time.ts';

const LONGEST_TIMER_MESSAGE = 10_000;

/** A field without a value is left out. */
type Fields = Readonly<Record<string, string | number | boolean | undefined>>;

const linesOf = (fields: Fields): string =>
  Object.entries(fields)
    .map(([name, value]) => (value === undefined ? '' : `${name}: ${value}\n`))
    .join('');

export const section = (heading: string, fields: Fields = {}): string => `=${heading}\n${linesOf(fields)}`;

const shown = (term: Term): string => formatTerm(term, { strings: true, maxLength: LONGEST_TIMER_MESSAGE });

function stateOf(process: Process): string {
  if (process === process.node.scheduler.running) return 'Running';
  if (!process.isAlive) return 'Exiting';
  if (process.status === Status.Waiting) return 'Waiting';
  return process.canRun ? 'Scheduled' : 'Suspended';
}

function linkList({ links, monitors, monitoredBy }: Process): string | undefined {
  const entries = [
    ...[...(links ?? [])].map(({ id }) => shown(id)),
    ...[...(monitors?.values() ?? [])].map(({ item, target, reference }) => {
      // Readers look a name up only on a node that has one.
      const watched = isTuple(item) && target ? target.id : item;
      return `{to,${shown(watched)},${shown(reference)}}`;
    }),
    ...[...(monitoredBy ?? [])].map(({ watcher, reference }) => `{from,${shown(watcher.pid)},${shown(reference)}}`),
  ];
  return entries.length === 0 ? undefined : `[${entries.join(', ')}]`;
}

/** Its stack must be flat. */
export function processSection(process: Process): string {
  const { name, parent } = process;
  const { words, heapSize, bytes, offHeap } = measureProcess(process);
  const frames = new FrameCursor(process);
  let current: FunctionName | undefined;
  while (current === undefined && frames.next()) current = frames.owner;
  const priority = process.priority.toUpperCase();
  return section(`proc:${shown(process.pid)}`, {
    State: stateOf(process),
    Name: name && formatAtom(name),
    'Spawned as': functionText(process.initialCall),
    'Spawned by': parent ? shown(parent) : '[]',
    'Message queue length': process.mailbox.length,
    'Number of heap fragments': 0,
    'Heap fragment data': 0,
    'Link list': linkList(process),
    Reductions: process.reductions,
    'Stack+heap': heapSize,
    OldHeap: 0,
    'Heap unused': heapSize - words,
    'OldHeap unused': 0,
    BinVHeap: Math.ceil(offHeap.reduce((sum, block) => sum + block.bytes, 0) / 8),
    OldBinVHeap: 0,
    Memory: bytes,
    'Program counter': `0x0000000000000000 (${current ? `${functionText(current)} + 0` : 'unknown function'})`,
    'Internal State': `ACT_PRIO_${priority} | USR_PRIO_${priority}${process.trapsExits ? ' | TRAP_EXIT' : ''}`,
  });
}

export function schedulerSection(node: Node): string {
  const queued = node.processes.all().filter(({ isQueued }) => isQueued);
  const lengths = PRIORITIES.map((name) => [
    `Run Queue ${name[0].toUpperCase()}${name.slice(1)} Length`,
    queued.filter(({ priority }) => priority === name).length,
  ]);
  return section('scheduler:1', { ...Object.fromEntries(lengths), 'Run Queue Port Length': 0 });
}

export function memorySection(census: Census): string {
  const { total, processes, atom, binary, code, ets } = census.totals();
  const system = total - processes;
  return section('memory', {
    total,
    processes,
    processes_used: processes,
    system,
    atom,
    atom_used: atom,
    binary,
    code,
    ets,
  });
}

export const indexSections = (node: Node): string =>
  section('index_table:atom_tab', { limit: LIMITS.atoms, entries: node.atoms.count }) +
  section('index_table:module_code', { entries: node.code.all().length });

export function allocatorSections({ arenas }: Placement): string[] {
  const thrice = (figure: number): string => `${figure} ${figure} ${figure}`;
  return [...arenas].map(([name, arena]) => {
    const options = Object.entries(arena.options).map(([option, value]) => [
      `option ${option}`,
      value === UNLIMITED ? String(2n ** 64n - 1n) : value,
    ]);
    const usages = CARRIER_GROUPS.flatMap((group) => {
      const usage = usageOf(arena, group);
      return Object.entries({
        [`blocks[${name}] count`]: thrice(usage.blockCount),
        [`blocks[${name}] size`]: thrice(usage.blockBytes),
        carriers: thrice(usage.carrierCount),
        'mseg carriers': usage.segmentCount,
        'sys_alloc carriers': usage.carrierCount - usage.segmentCount,
        'carriers size': thrice(usage.carrierBytes),
        'mseg carriers size': usage.segmentBytes,
        'sys_alloc carriers size': usage.carrierBytes - usage.segmentBytes,
      }).map(([figure, value]) => [`${group} ${figure}`, value]);
    });
    return section(`allocator:${name}[0]`, Object.fromEntries([...options, ...usages]));
  });
}

export function portSection({ id, owner, links, name, description, bytesIn, bytesOut }: OpenPort): string {
  return section(`port:${shown(id)}`, {
    State: 'CONNECTED',
    Slot: id.number,
    Connected: shown(owner),
    Links: links?.size ? [...links].map((linked) => shown(linked.id)).join('') : undefined,
    'Registered as': name && formatAtom(name),
    'Port controls linked-in driver': description.replace(/[\r\n]/g, ' '),
    Input: bytesIn,
    Output: bytesOut,
    Queue: 0,
  });
}

export function tableSection(table: Table, bytes: number): string {
  const { pid } = table.owner;
  const { type, compressed, readConcurrency } = table.options;
  return section(`ets:${shown(pid)}`, {
    Slot: table.number,
    Table: shown(table.identifier),
    Name: formatAtom(table.name),
    ...(type === 'ordered_set' ? { 'Ordered set (AVL tree), Elements': table.size } : { Buckets: slotCount(table) }),
    Objects: table.size,
    Words: bytes / 8,
    Type: type,
    Protection: table.protection,
    Compressed: compressed,
    'Write Concurrency': false,
    'Read Concurrency': readConcurrency,
  });
}

export function timerSections(node: Node): string[] {
  const now = node.host.clock.now() / NANOSECONDS_PER_MILLISECOND;
  return node.timers.pending().flatMap(({ receiver, message, deadline }) => {
    if (message === undefined || !(receiver instanceof Atom || receiver.isAlive)) return [];
    const fields = { Message: shown(message), 'Time left': Math.max(Math.ceil(deadline - now), 0) };
    return section(`timer:${shown(receiver instanceof Atom ? receiver : receiver.id)}`, fields);
  });
}

function codeSizes({ code }: Node) {
  const modules = code.all().map((current) => {
    const old = code.old(current.name);
    return { name: formatAtom(current.name), current: moduleBytes(current), old: old && moduleBytes(old) };
  });
  const sum = (version: 'current' | 'old') => modules.reduce((total, sizes) => total + (sizes[version] ?? 0), 0);
  return { modules, totals: { 'Current code': sum('current'), 'Old code': sum('old') } };
}

export function moduleSections(node: Node): string[] {
  const { modules, totals } = codeSizes(node);
  const each = modules.map(({ name, current, old }) =>
    section(`mod:${name}`, { 'Current size': current, 'Old size': old }),
  );
  return [section('loaded_modules', totals), ...each];
}

/** As `erlang:system_info(loaded)`. */
export function loadedReport(node: Node): string {
  const { modules, totals } = codeSizes(node);
  const lines = modules.map(({ name, current, old }) => `${name} ${current}${old ? ` (${old} old)` : ''}\n`);
  return linesOf(totals) + lines.join('');
}
