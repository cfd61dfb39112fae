import { atom, listOf, type Term } from '@beamscope/term';
import { heapSizeFor, knobOf } from '../bifs/processes/tuning.ts';
import { nameTuple } from '../code/callable.ts';
import { FrameCursor, PENDING_CALL } from '../execution/stack.ts';
import { heapWords } from '../processes/memory.ts';
import { type Process, Status } from '../processes/process.ts';
import { Flag } from './flags.ts';
import { monitorHeap, monitorSlice } from './system-monitor.ts';
import { profileProcess, profileScheduler } from './system-profile.ts';
import type { Tracee } from './tracee.ts';

const RUNNING = Flag.running | Flag.running_procs;
const HIBERNATE = [atom('erlang'), atom('hibernate'), 3];

/** The function that a process is in. Its stack must be flat. */
export function placeOf(process: Process): Term | undefined {
  for (const frames = new FrameCursor(process); frames.next(); ) {
    if (frames.site === PENDING_CALL && process.status === Status.Waiting) return HIBERNATE;
    if (frames.owner !== undefined) return nameTuple(frames.owner);
  }
  return undefined;
}

export function traceScheduledIn(tracee: Tracee): void {
  const { process, node } = tracee;
  const time = node.host.clock.now();
  const place = tracee.lastSwitch?.place === HIBERNATE ? HIBERNATE : placeOf(process);
  profileScheduler(node, true);
  tracee.willChange();
  tracee.lastSwitch = { place, time };
  for (const stopwatch of tracee.stopwatches) stopwatch.resume();
  tracee.report(RUNNING, 'in', place ?? 0);
}

export function traceScheduledOut(tracee: Tracee): void {
  const { process, node, lastSwitch } = tracee;
  for (const stopwatch of tracee.stopwatches) stopwatch.settle();
  if (!process.isAlive) {
    profileProcess(process, 'inactive');
    tracee.report(Flag.exiting, 'out_exited', 0);
    return;
  }
  const time = node.host.clock.now();
  const place = placeOf(process);
  tracee.willChange();
  tracee.lastSwitch = { place, time };
  tracee.report(RUNNING, 'out', place ?? 0);
  if (!process.canRun) profileProcess(process, 'inactive');
  if (lastSwitch !== undefined) monitorSlice(process, time - lastSwitch.time, lastSwitch.place, place);
  if (process.reductions >= tracee.nextHeapCheck) checkForLargeHeap(tracee);
}

/** How many words we are willing to measure for each reduction that a monitored process uses. */
const WORDS_PER_REDUCTION = 32;
const MONITORED_SIZES = /^(old_heap|heap|mbuf|stack)_/;

/** The engine collects when it sees fit, so the heap is measured as its live terms. */
function heapSizes(process: Process): Record<string, number> {
  const words = heapWords(process);
  const binaryLimit = knobOf(process, atom('min_bin_vheap_size')) as number;
  return {
    wordsize: 0,
    old_heap_block_size: 0,
    heap_block_size: heapSizeFor(Math.max(words, knobOf(process, atom('min_heap_size')) as number)),
    mbuf_size: 0,
    recent_size: 0,
    stack_size: process.stackSize,
    old_heap_size: 0,
    heap_size: words - process.stackSize,
    bin_vheap_size: 0,
    bin_vheap_block_size: binaryLimit,
    bin_old_vheap_size: 0,
    bin_old_vheap_block_size: binaryLimit,
  };
}

const rowsOf = (sizes: [string, number][]): Term => listOf(sizes.map(([name, size]) => [atom(name), size]));

function checkForLargeHeap(tracee: Tracee): void {
  const { process, node } = tracee;
  if (!node.tracing.sessions.some(({ monitor }) => monitor?.limits.large_heap !== undefined)) return;
  const sizes = heapSizes(process);
  tracee.willChange();
  tracee.nextHeapCheck = process.reductions + sizes.heap_size / WORDS_PER_REDUCTION;
  monitorHeap(
    process,
    sizes.heap_block_size,
    rowsOf(Object.entries(sizes).filter(([name]) => MONITORED_SIZES.test(name))),
  );
}

export function traceCollection(tracee: Tracee, isMajor: boolean): void {
  if (tracee.flags & Flag.garbage_collection) {
    const rows = rowsOf(Object.entries(heapSizes(tracee.process)));
    for (const end of ['start', 'end'])
      tracee.report(Flag.garbage_collection, `gc_${isMajor ? 'major' : 'minor'}_${end}`, rows);
  }
  checkForLargeHeap(tracee);
}
