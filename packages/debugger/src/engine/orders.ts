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
    debugged.setStopLevel(stopLevels[order]);
    debugged.setStatus('running');
    process.park(false);
    if (order === 'skip') process.pendingValue = SKIP;
  }
}
