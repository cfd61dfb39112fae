import type { Line } from './breakpoints.ts';
import { type DebuggedProcess, RUN_FREELY, STOP_ANYWHERE } from './debugged-process.ts';
import { cancelExcursion } from './excursion.ts';
import { SKIP } from './stopping.ts';

export const ORDERS = ['step', 'next', 'finish', 'continue', 'skip', 'stop', 'timeout'] as const;
export type Order = (typeof ORDERS)[number];

/** As in OTP's Debugger, an order that makes no sense in the present status is ignored. */
export function giveOrder(debugged: DebuggedProcess, order: Order): void {
  const { status, place, process } = debugged;
  if (order === 'stop') {
    if (debugged.isEvaluating && process !== process.node.scheduler.running) cancelExcursion(debugged);
    else if (status === 'running' || status === 'waiting') debugged.setStopLevel(STOP_ANYWHERE);
  } else if (order === 'timeout') {
    if (status === 'waiting' && place?.hasTimeout) process.timeOut();
  } else if (status === 'waiting' && order === 'continue') {
    debugged.setStopLevel(RUN_FREELY);
  } else if (status === 'break' && place !== undefined) {
    const stopLevels = {
      step: STOP_ANYWHERE,
      skip: STOP_ANYWHERE,
      next: place.level,
      finish: place.level - 1,
      continue: RUN_FREELY,
    };
    const skips = order === 'skip' && debugged.canSkip;
    debugged.resume(stopLevels[order]);
    if (skips) process.pendingValue = SKIP;
  }
}

/** Continues, and stops on that line unless something else stops it first. */
export function runTo(debugged: DebuggedProcess, goal: Line): void {
  if (debugged.status !== 'break') return;
  giveOrder(debugged, 'continue');
  debugged.engine.breakpoints.setGoal(debugged, goal);
}

/** Makes it stop at its next probe, also if it is outside debugged code now. */
export function pause(debugged: DebuggedProcess): void {
  if (debugged.status !== 'exit') debugged.setStopLevel(STOP_ANYWHERE);
}

/** Takes back a `pause`, or the last step, of a process that has not stopped yet. */
export function unpause(debugged: DebuggedProcess): void {
  if (debugged.isStopping) debugged.setStopLevel(RUN_FREELY);
}
