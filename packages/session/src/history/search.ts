// Looking through the past for probes. Each search gives the number of one, and leaves the node anywhere.
import type { Lookout } from '@beamscope/debugger';
import type { Pid } from '@beamscope/term';
import type { Player } from './player.ts';

export interface Wanted {
  /** Without one, any process will do. */
  readonly pid?: Pid;
  readonly mayBe: Lookout['freezesAt'];
  /** A closer look, with the node frozen at the probe. */
  is?(): boolean;
}

export const atLevelUpTo = (pid: Pid, deepest: number): Wanted => ({
  pid,
  mayBe: (_probe, _site, level) => level <= deepest,
});

/** The last that is wanted, up to and including `latest`. It goes back one checkpoint at a time. */
export async function findLastProbe(player: Player, latest: number, wanted: Wanted): Promise<number | undefined> {
  const { run } = player;
  const { pid } = wanted;
  let found: number | undefined;
  let end = latest;
  while (found === undefined && end > 0 && player.rewind(({ probes }) => probes < end)) {
    // A process that has long been waiting lets us pass over all that time.
    const before = pid ? (run.engine.trailOf(pid)?.probe ?? 0) : run.moment.probes;
    const freezesAt: Lookout['freezesAt'] = (probe, site, level, debugged) => {
      if (probe > end || !wanted.mayBe(probe, site, level, debugged)) return false;
      if (wanted.is === undefined) found = probe;
      return wanted.is !== undefined;
    };
    await player.play(player.present, {
      lookout: { after: 0, process: pid?.number, freezesAt },
      endsAtProbe() {
        if (wanted.is?.()) found = run.moment.probes;
        return false;
      },
      isOver: () => run.engine.probes.count >= end,
    });
    end = before;
  }
  return found;
}

/** The first that is wanted from where the node is. If there is one, the node is left frozen there. */
export async function findNextProbe(player: Player, wanted: Wanted): Promise<number | undefined> {
  const lookout = { after: 0, process: wanted.pid?.number, freezesAt: wanted.mayBe };
  const isFound = await player.play(player.present, { lookout, endsAtProbe: wanted.is });
  return isFound ? player.run.moment.probes : undefined;
}
