import { atom, charlistOf, type Term, type TermMap, TRUE } from '@beamscope/term';
import { formatFunctionName } from '../code/callable.ts';
import { chargeReductions } from '../execution/machine.ts';
import { FrameCursor } from '../execution/stack.ts';
import { logError } from './exit.ts';
import { heapWords } from './memory.ts';
import type { Process } from './process.ts';

export const KILLED = atom('killed');
const MAX_HEAP_SIZE = atom('max_heap_size');

/** Kills a process that has passed one of our limits, and logs why. */
export function stopRunaway(process: Process, why: string): void {
  if (!process.isAlive) return;
  const { scheduler, hooks } = process.node;
  // It is stopped at its next call.
  if (scheduler.running === process) chargeReductions(scheduler.sliceLength);
  if (hooks.sparesRunaway?.(process, why)) return;
  process.exit(KILLED);
  const frames = new FrameCursor(process);
  const place = frames.next() && frames.owner !== undefined ? ` in ${formatFunctionName(frames.owner)}` : '';
  logError(process, 'Beamscope killed process ~p~ts, because ~ts.~n', [
    process.pid,
    charlistOf(place),
    charlistOf(why),
  ]);
}

const HEAP_REPORT = [
  '     Process:            ~p~n',
  '     Context:            maximum heap size reached~n',
  '     Max Heap Size:      ~p~n',
  '     Total Heap Size:    ~p~n',
  '     Kill:               ~p~n',
  '     Error Logger:       ~p~n',
  '     Message Queue Len:  ~p~n',
].join('');

/**
 * ERTS checks `max_heap_size` at each collection. We measure the live terms between slices, and
 * let as many reductions pass before the next time as there were words, so that measuring stays cheap.
 */
export function checkHeapLimit(process: Process, isForced = false): void {
  const limit = process.tuning.get(MAX_HEAP_SIZE) as TermMap | undefined;
  if (limit === undefined || !process.isAlive || (!isForced && process.reductions < process.nextHeapCheck)) return;
  const [size, kills, logs] = ['size', 'kill', 'error_logger'].map((key) => limit.get(atom(key)) as Term);
  if (size === 0) return;
  const words = heapWords(process);
  process.nextHeapCheck = process.reductions + words / 4;
  if (words <= (size as number)) return;
  if (logs === TRUE) logError(process, HEAP_REPORT, [process.pid, size, words, kills, logs, process.mailbox.length]);
  if (kills === TRUE) process.exit(KILLED);
}
