import { type Atom, atom, listOf, type Term, TRUE, UNDEFINED } from '@beamscope/term';
import { badarg, notImplemented } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Node } from '../../node.ts';
import type { Process } from '../../processes/process.ts';
import { monotonicTime, NANOSECONDS } from '../../time.ts';
import { anAtom, defineBifs, processBif } from '../define.ts';
import { inertFlag } from './system-flags.ts';

/** The time that the node has worked is reckoned from its reductions, so that it is the same in every run. */
const NANOSECONDS_PER_REDUCTION = 5;

const busyTime = (node: Node): number =>
  Math.min(node.reductions * NANOSECONDS_PER_REDUCTION, Number(monotonicTime(node, NANOSECONDS)));

/** A total, and how much it has grown since this item was last read. */
function sinceLastCall({ counters }: Node, item: Atom, total: number): Term {
  const last = counters.lastStatistics.get(item.name) ?? 0;
  counters.willChange();
  counters.lastStatistics.set(item.name, total);
  return [total, total - last];
}

function statistics(process: Process, item: Atom): Result {
  const { node } = process;
  const queued = node.scheduler.runQueue.length;
  // The lists have the one scheduler's queue, then those of dirty work, which are always empty.
  switch (item.name) {
    case 'reductions':
    case 'exact_reductions':
      return sinceLastCall(node, item, node.reductions);
    case 'wall_clock':
      return sinceLastCall(node, item, Number(monotonicTime(node, 1000)));
    case 'runtime':
      return sinceLastCall(node, item, Math.floor(busyTime(node) / 1e6));
    case 'context_switches':
      return [node.slices, 0];
    case 'garbage_collection':
      return [0, 0, 0];
    case 'io': {
      const ports = node.ports.all();
      return [
        [atom('input'), ports.reduce((sum, { bytesIn }) => sum + bytesIn, 0)],
        [atom('output'), ports.reduce((sum, { bytesOut }) => sum + bytesOut, 0)],
      ];
    }
    case 'run_queue':
    case 'total_run_queue_lengths':
    case 'total_run_queue_lengths_all':
      return queued;
    case 'run_queue_lengths':
      return listOf([queued, 0]);
    case 'run_queue_lengths_all':
      return listOf([queued, 0, 0]);
    case 'total_active_tasks':
    case 'total_active_tasks_all':
      return queued + 1;
    case 'active_tasks':
      return listOf([queued + 1, 0]);
    case 'active_tasks_all':
      return listOf([queued + 1, 0, 0]);
    case 'scheduler_wall_time':
    case 'scheduler_wall_time_all':
      return inertFlag(process, 'scheduler_wall_time') === TRUE
        ? listOf([[1, busyTime(node), monotonicTime(node, NANOSECONDS)]])
        : UNDEFINED;
    case 'microstate_accounting':
      return notImplemented('microstate accounting');
    default:
      return badarg();
  }
}

export const statisticsBifs = defineBifs('erlang', { 'statistics/1': processBif([anAtom], statistics) });
