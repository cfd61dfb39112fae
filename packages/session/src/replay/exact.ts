import { valuesAtStops } from '../history/stop-here.ts';
import type { Replay } from './replay.ts';

/** Gives each input at the very moment at which it was given. Tells whether every digest came out the same. */
export async function replayExactly({ link, driver, inputOf, onProgress }: Replay): Promise<boolean> {
  const { run } = driver;
  const total = link.journal.reduce((sum, entry) => sum + entry.slices, 0);
  let moment = 0;
  let commandCount = 0;
  for (const entry of link.journal) {
    moment += entry.slices;
    await driver.runWhile(() => {
      onProgress(run.journal.slices, total);
      return run.journal.slices < moment;
    });
    if (!driver.isUsable || run.journal.slices !== moment) return false;
    if (entry.probe !== undefined) {
      const lookout = { after: entry.probe - 1, freezesAt: () => true };
      await driver.runWhile(
        () => !run.isAtProbe && run.journal.slices === moment,
        () => lookout,
      );
      if (!run.isAtProbe || run.moment.probes !== entry.probe) return false;
    }
    if (entry.digest === undefined) {
      run.jump(entry.jump);
      continue;
    }
    if (entry.digest !== run.journal.digest) return false;
    if (commandCount === link.commands.length) return (link.end.values ?? valuesAtStops(run)) === valuesAtStops(run);
    const input = await inputOf(link.commands[commandCount++].command);
    if (input === undefined || driver.apply(input, entry.jump) !== undefined) return false;
  }
  return false;
}
