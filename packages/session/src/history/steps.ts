// Steps through the past, in both directions. Forwards they repeat what happened.
import type { Pid } from '@beamscope/term';
import { formatTerm } from '@beamscope/term';
import type { Place, WayBack } from '../api.ts';
import { compareMoments, type Moment } from '../run/journal.ts';
import { atStoppingBreakpoint } from './hits.ts';
import type { Player } from './player.ts';
import * as problems from './problems.ts';
import { atLevelUpTo, findLastProbe, findNextProbe } from './search.ts';
import type { Statement } from './timeline.ts';
import type { Ending, Present } from './travel.ts';

const ANY_LEVEL = Number.POSITIVE_INFINITY;

export async function stepBack(player: Player, present: Present, pid: Pid, way: WayBack): Promise<Ending> {
  const { engine } = player.run;
  // From the middle of a statement, as after a crash, the first step back is to its start.
  const isAtStart = engine.process(pid)?.status === 'break' && engine.isAtProbe(pid);
  const own = engine.trailOf(pid)?.probe ?? 0;
  const level = engine.frames(pid, 1).at(0)?.level ?? ANY_LEVEL;
  const deepest = { over: level, into: ANY_LEVEL, out: level - 1 };
  const probe =
    way === 'toBreakpoint'
      ? await findLastProbe(
          player,
          isAtStart ? own - 1 : engine.probes.count,
          atStoppingBreakpoint(player.run, present.breakpoints),
        )
      : await findLastProbe(player, own - Number(isAtStart), atLevelUpTo(pid, deepest[way]));
  if (probe !== undefined && (await player.goToProbe(probe))) return { at: 'here' };
  return {
    at: 'back',
    remark: way === 'toBreakpoint' ? problems.noEarlierHit : problems.nothingEarlier(formatTerm(pid)),
  };
}

export type WayForward = 'step' | 'next' | 'finish' | 'continue';

/** A process that never got that far leads to the present. */
export async function stepForward(
  player: Player,
  present: Present,
  from: Moment,
  { pid, way, goal }: { pid: Pid | undefined; way: WayForward; goal: Place | undefined },
): Promise<Ending> {
  const only = { kind: 'lineage', name: '', pid } as const;
  const goals = goal ? [{ ...goal, active: true, action: 'enable', condition: undefined, only } as const] : [];
  const level = (pid && player.run.engine.frames(pid, 1).at(0)?.level) ?? ANY_LEVEL;
  const deepest = { step: ANY_LEVEL, next: level, finish: level - 1 };
  const wanted =
    way === 'continue' || pid === undefined
      ? atStoppingBreakpoint(player.run, [...goals, ...present.breakpoints])
      : atLevelUpTo(pid, deepest[way]);
  player.rewind((moment) => compareMoments(moment, from) <= 0);
  return (await findNextProbe(player, wanted)) === undefined ? { at: 'present', pid } : { at: 'here' };
}

/** Tells whether it got there. */
export async function goToStatement(player: Player, { pid, probe, level }: Statement): Promise<boolean> {
  const start = await findLastProbe(player, probe, atLevelUpTo(pid, level));
  return player.goToProbe(start ?? probe);
}
