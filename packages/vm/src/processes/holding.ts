import type { Term } from '@beamscope/term';
import type { Process } from './process.ts';

/** Suspends the running process until a port or a connection is ready for it. Its BIF must then switch out. */
export function hold(process: Process): void {
  process.willChange();
  process.suspendCount++;
}

/** Ends a `hold`. If a result is given, the BIF returns that. */
export function release(process: Process, result?: Term): void {
  if (!process.isAlive) return;
  process.willChange();
  process.suspendCount--;
  if (result !== undefined) process.pendingValue = result;
  process.schedule();
}
