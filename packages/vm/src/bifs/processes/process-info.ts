import {
  Atom,
  atom,
  binaryOfText,
  booleanAtom,
  elementsOf,
  encodeUtf8,
  isTuple,
  listOf,
  NIL,
  type Pid,
  type Term,
  TRUE,
  UNDEFINED,
} from '@beamscope/term';
import { type FunctionName, formatFunctionName, nameTuple } from '../../code/callable.ts';
import { withFlatStack } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { FrameCursor, PENDING_CALL } from '../../execution/stack.ts';
import { callSites, locationList, stacktraceEntry } from '../../execution/stacktrace.ts';
import { measureProcess } from '../../processes/memory.ts';
import { type Process, Status } from '../../processes/process.ts';
import { TRACE_PROCESS_INFO } from '../../tracing/settings.ts';
import { anyTerm, aPid, defineBifs, processBif } from '../define.ts';
import { isLocalPid } from './scheduling.ts';
import { knobOf } from './tuning.ts';

/** The innermost frame that belongs to a function. */
function currentFrame(process: Process): FrameCursor | undefined {
  const frames = new FrameCursor(process);
  while (frames.next()) if (frames.owner !== undefined) return frames;
  return undefined;
}

const HIBERNATE = { module: atom('erlang'), name: atom('hibernate'), arity: 3 };

function currentLocation(process: Process): Term[] | undefined {
  const frame = currentFrame(process);
  if (frame?.site === PENDING_CALL && process.status === Status.Waiting) return [...nameTuple(HIBERNATE), NIL];
  return frame && [...nameTuple(frame.owner as FunctionName), locationList(frame.location)];
}

function currentStacktrace(process: Process): Term {
  const frames = new FrameCursor(process);
  const entries = callSites(frames, process.node.settings.backtraceDepth).map(({ owner, location }) =>
    stacktraceEntry(owner as FunctionName, location),
  );
  const isEntering = currentFrame(process)?.site === PENDING_CALL && process.status !== Status.Waiting;
  return listOf(isEntering ? [currentLocation(process) as Term, ...entries] : entries);
}

function statusOf(process: Process): string {
  if (process.node.scheduler.running === process) return 'running';
  if (process.suspendCount > 0) return 'suspended';
  return process.status === Status.Waiting || process.isParked ? 'waiting' : 'runnable';
}

const heapSize = (process: Process): number => measureProcess(process).heapSize;
const knob = (name: string) => (process: Process) => knobOf(process, atom(name));

const LONGEST_BACKTRACE = 10_000;

function backtraceOf(process: Process): string {
  const lines: string[] = [];
  for (const frames = new FrameCursor(process); frames.next() && lines.length < LONGEST_BACKTRACE; ) {
    if (frames.owner === undefined) continue;
    lines.push(`${lines.length === 0 ? 'Program counter:' : 'Return addr'} (${formatFunctionName(frames.owner)})\n`);
  }
  return lines.join('');
}

const HEAP_FIGURES = `old_heap_block_size heap_block_size mbuf_size recent_size stack_size old_heap_size heap_size
  bin_vheap_size bin_vheap_block_size bin_old_vheap_size bin_old_vheap_block_size`.split(/\s+/);

const ITEMS: Readonly<Record<string, (process: Process) => Term>> = {
  ...TRACE_PROCESS_INFO,
  async_dist: knob('async_dist'),
  backtrace: (process) => binaryOfText(backtraceOf(process)),
  // The engine does not tell how many references a buffer has, or where it is.
  binary: (process) => listOf(measureProcess(process).offHeap.map(({ bytes }, index) => [index + 1, bytes, 1])),
  garbage_collection_info(process) {
    const { words, heapSize, offHeap } = measureProcess(process);
    const used = {
      heap_block_size: heapSize,
      bin_vheap_size: Math.ceil(offHeap.reduce((sum, { bytes }) => sum + bytes, 0) / 8),
      stack_size: process.stackSize,
      heap_size: words - process.stackSize,
    };
    return listOf(HEAP_FIGURES.map((name) => [atom(name), used[name as keyof typeof used] ?? 0]));
  },
  catchlevel(process) {
    let level = 0;
    for (const frames = new FrameCursor(process); frames.next(); ) if (frames.site.handler !== undefined) level++;
    return level;
  },
  current_function: (process) => currentLocation(process)?.slice(0, 3) ?? UNDEFINED,
  current_location: (process) => currentLocation(process) ?? UNDEFINED,
  current_stacktrace: currentStacktrace,
  dictionary: ({ dictionary }) => listOf(dictionary.entries()),
  error_handler: ({ errorHandler }) => errorHandler,
  fullsweep_after: knob('fullsweep_after'),
  garbage_collection: (process) =>
    listOf([
      ...['max_heap_size', 'min_bin_vheap_size', 'min_heap_size', 'fullsweep_after'].map((name) => [
        atom(name),
        knobOf(process, atom(name)),
      ]),
      [atom('minor_gcs'), 0],
    ]),
  group_leader: ({ groupLeader }) => groupLeader,
  heap_size: heapSize,
  initial_call: ({ initialCall }) => nameTuple(initialCall),
  label: ({ dictionary }) => dictionary.get(atom('$process_label')) ?? UNDEFINED,
  magic_ref: () => NIL,
  priority_messages: ({ prioritized, monitors }) =>
    booleanAtom(prioritized.size > 0 || [...(monitors?.values() ?? [])].some(({ hasPriority }) => hasPriority)),
  links: ({ links }) => listOf([...(links ?? [])].map(({ id }) => id)),
  max_heap_size: knob('max_heap_size'),
  memory: (process) => measureProcess(process).bytes,
  message_queue_data: knob('message_queue_data'),
  message_queue_len: ({ mailbox }) => mailbox.length,
  messages: ({ mailbox }) => listOf(mailbox.messages()),
  min_bin_vheap_size: knob('min_bin_vheap_size'),
  min_heap_size: knob('min_heap_size'),
  monitored_by: ({ monitoredBy }) => listOf([...(monitoredBy ?? [])].map(({ watcher }) => watcher.pid)),
  monitors: ({ monitors }) => listOf([...(monitors?.values() ?? [])].map(({ type, item }) => [type, item])),
  parent: ({ parent }) => parent ?? UNDEFINED,
  priority: ({ priority }) => atom(priority),
  reductions(process) {
    const { scheduler } = process.node;
    return process.reductions + (scheduler.running === process ? scheduler.sliceReductions : 0);
  },
  registered_name: ({ name }) => name ?? NIL,
  stack_size: ({ stackSize }) => stackSize,
  status: (process) => atom(statusOf(process)),
  suspending: ({ suspending }) => listOf([...(suspending ?? [])].map(([{ pid }, count]) => [pid, count, 0])),
  total_heap_size: heapSize,
  trap_exit: ({ trapsExits }) => booleanAtom(trapsExits),
};

const DEFAULT_ITEMS = `current_function initial_call status message_queue_len links dictionary trap_exit error_handler
  priority group_leader total_heap_size heap_size stack_size reductions garbage_collection suspending`
  .split(/\s+/)
  .map(atom);

const REGISTERED_NAME = atom('registered_name');
const READS_THE_STACK = /^(current_|backtrace|binary|garbage_collection_info|catchlevel|stack_size|memory|.*heap_size)/;

function readerOf({ node }: Process, item: Term): ((process: Process) => Term) | undefined {
  if (node.release.absentProcessItems.includes(item instanceof Atom ? item.name : 'dictionary/1')) return undefined;
  if (isTuple(item) && item.length === 2 && item[0] === atom('dictionary'))
    return ({ dictionary }) => dictionary.get(item[1]) ?? UNDEFINED;
  return item instanceof Atom && Object.hasOwn(ITEMS, item.name) ? ITEMS[item.name] : undefined;
}

function inspect(
  caller: Process,
  pid: Pid,
  items: readonly Term[],
  answer: (rows: Term[], target: Process) => Term,
): Result {
  const readers = items.map((item) => readerOf(caller, item));
  if (!isLocalPid(caller, pid) || readers.includes(undefined)) return badarg();
  const target = caller.node.processes.find(pid);
  if (target === undefined) return UNDEFINED;
  const read = (): Term =>
    answer(
      readers.map((reader, at) => [items[at], reader?.(target) as Term]),
      target,
    );
  return target === caller && items.some((item) => item instanceof Atom && READS_THE_STACK.test(item.name))
    ? withFlatStack(read)
    : read();
}

const infoBifs = defineBifs('erlang', {
  'process_info/1': processBif([aPid], (caller, pid) =>
    inspect(caller, pid, DEFAULT_ITEMS, (rows, { name }) =>
      listOf(name === undefined ? rows : [[REGISTERED_NAME, name], ...rows]),
    ),
  ),
  'process_info/2': processBif([aPid, anyTerm], (caller, pid, request) => {
    const items = elementsOf(request);
    if (items !== undefined) return inspect(caller, pid, items, (rows) => listOf(rows));
    return inspect(caller, pid, [request], ([row], { name }) =>
      request === REGISTERED_NAME && name === undefined ? NIL : row,
    );
  }),
});

const displayBifs = defineBifs('erts_internal', {
  'process_display/2': processBif([anyTerm, anyTerm], ({ node }, pid, type) => {
    if (type !== atom('backtrace')) return atom('badopt');
    const target = aPid(pid) ? node.processes.find(pid) : undefined;
    if (target === undefined) return atom('badarg');
    return withFlatStack(() => {
      node.host.streams.write('stderr', encodeUtf8(backtraceOf(target)));
      return TRUE;
    });
  }),
});

export const processInfoBifs = [...infoBifs, ...displayBifs];
