// Questions about the whole run that are asked afterwards. Each plays it from where the node is to the present.
import { type Breakpoint, joinLogMessage, type LogMessage, type Lookout } from '@beamscope/debugger';
import { formatTerm, type Term } from '@beamscope/term';
import type { Hindsight, HindsightLine, LineCount } from '../api.ts';
import { atBreakpoint, evaluateHere, frozenPid } from './hits.ts';
import type { Player } from './player.ts';

const MOST_LINES = 5000;

type Site = Parameters<Lookout['freezesAt']>[1];

/** A line with several expressions has run as often as the busiest of them. */
export async function countLines(player: Player): Promise<LineCount[]> {
  const passes = new Map<Site, { count: number }>();
  const freezesAt: Lookout['freezesAt'] = (_probe, site) => {
    const counter = passes.get(site);
    if (counter === undefined) passes.set(site, { count: 1 });
    else counter.count++;
    return false;
  };
  await player.play(player.present, { lookout: { after: 0, freezesAt } });
  const lines = new Map<string, LineCount>();
  for (const [{ at, layout }, { count }] of passes) {
    const module = layout.module.name.name;
    const line = layout.module.breakLineOf(at);
    const key = `${line} ${module}`;
    if (count > (lines.get(key)?.count ?? 0)) lines.set(key, { module, line, count });
  }
  return [...lines.values()];
}

export async function logInHindsight(
  player: Player,
  logpoint: Breakpoint,
  show: (value: Term) => string,
): Promise<Hindsight> {
  const { run } = player;
  const message = logpoint.log as LogMessage;
  const { mayBe, is } = atBreakpoint(run, [logpoint]);
  const lines: HindsightLine[] = [];

  function textHere(): string {
    const values = run.engine.inspection.logValues(frozenPid(run), message);
    const outcome = values ? ({ kind: 'value', value: values } as const) : evaluateHere(run, message.expressions);
    if (outcome.kind === 'value') return joinLogMessage(message, outcome.value as Term[], show);
    if (outcome.kind === 'raised') return `** exception ${outcome.exceptionClass.name}: ${show(outcome.reason)}`;
    return `* ${outcome.kind === 'refused' ? outcome.message : 'cancelled'}`;
  }

  const hasMore = await player.play(player.present, {
    lookout: { after: 0, freezesAt: mayBe },
    endsAtProbe() {
      if (!is?.()) return false;
      if (lines.length === MOST_LINES) return true;
      lines.push({ probe: run.moment.probes, pid: formatTerm(frozenPid(run)), text: textHere() });
      return false;
    },
  });
  return { lines, isComplete: !hasMore };
}
