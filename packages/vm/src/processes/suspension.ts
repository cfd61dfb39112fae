import type { Process } from './process.ts';

export const timesSuspended = (suspender: Process, target: Process): number => suspender.suspending?.get(target) ?? 0;

export function suspend(suspender: Process, target: Process): void {
  adjust(suspender, target, 1);
}

export function resume(suspender: Process, target: Process, times: number): void {
  adjust(suspender, target, -times);
  target.schedule();
}

function adjust(suspender: Process, target: Process, change: number): void {
  const count = timesSuspended(suspender, target) + change;
  suspender.willChange();
  target.willChange();
  target.suspendCount += change;
  suspender.suspending ??= new Map();
  if (count > 0) suspender.suspending.set(target, count);
  else suspender.suspending.delete(target);
}
