import { type Atom, atom, listOf, type Term } from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Node } from '../../node.ts';
import type { Process } from '../../processes/process.ts';
import { monotonicTime } from '../../time.ts';
import { anAtom, defineBifs, processBif } from '../define.ts';
import { busyTime, microstates, schedulerWallTime } from './scheduler-time.ts';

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
      return [node.counters.collections, 0, 0];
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
      return schedulerWallTime(node, 2);
    case 'scheduler_wall_time_all':
      return schedulerWallTime(node, 3);
    case 'microstate_accounting':
      return microstates(node);
    default:
      return badarg();
  }
}

export const statisticsBifs = defineBifs('erlang', { 'statistics/1': processBif([anAtom], statistics) });
