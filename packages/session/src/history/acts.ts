import type { Pid } from '@beamscope/term';
import type { Moment } from '../run/journal.ts';
import type { Run } from '../run/run.ts';
import type { Player } from './player.ts';
import { goToStatement } from './steps.ts';
import type { Statement } from './timeline.ts';

/** Who was running when something came about, and so where to go to see it. */
export interface Act {
  readonly moment: Moment;
  readonly pid: Pid | undefined;
  readonly statement: Statement | undefined;
  /** Whether it had left debugged code by then, which a tail call does too. */
  readonly isAfterReturn: boolean;
}

export function actOf({ cluster, engine, moment }: Run, pid = cluster.running?.pid): Act {
  const trail = pid && engine.trailOf(pid);
  const isAfterReturn = pid !== undefined && engine.process(pid)?.status === 'idle';
  const statement = pid && trail?.probe ? { pid, probe: trail.probe, level: trail.callerLevel } : undefined;
  return { moment, pid, statement, isAfterReturn };
}

/** Tells whether it found a statement. Otherwise the node is just before the time slice. */
export async function goToAct(player: Player, { statement, moment }: Act): Promise<boolean> {
  if (statement && (await goToStatement(player, statement))) return true;
  await player.goToSlice(moment.slices);
  return false;
}
