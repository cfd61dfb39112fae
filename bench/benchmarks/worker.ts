import { type Figure, geometricMean, percentile, ratio } from '../support/figures.ts';
import { BEAMSCOPE_ERL, evaluate, sourceOf, timingsIn } from '../support/nodes.ts';
import { Workbench, withPage } from '../support/page.ts';

export const title = 'Kernels and workloads in a Chromium worker with the journal on, against `beamscope erl`';

const MODULES = ['kernels', 'workloads'];
/** Each workload is repeated for this long, so that the shell's own delay counts for little. */
const MICROSECONDS = 400_000;

export async function measure(): Promise<Figure[]> {
  const timings = MODULES.map((module) =>
    timingsIn(evaluate(BEAMSCOPE_ERL, `clock:sustained(${module}, ${MICROSECONDS})`)),
  );
  const figures: Figure[] = [];
  for (const [at, module] of MODULES.entries()) {
    await withPage(async (page, address) => {
      await page.goto(address);
      const bench = new Workbench(page);
      await bench.open([module, 'clock'].map(sourceOf), 'compiled');
      await bench.time(`clock:prepare(${module})`);
      const delays: number[] = [];
      while (delays.length < 5) delays.push(await bench.time('ok'));
      for (const [name, { milliseconds, checksum }] of timings[at]) {
        const count = Number(checksum);
        await bench.time(`clock:repeat(${name}, 1)`);
        const inPage = (await bench.time(`clock:repeat(${name}, ${count})`)) - percentile(delays, 50);
        figures.push(ratio(`\`${name}\``, inPage / count, milliseconds / count, 'ms'));
      }
    });
  }
  return [geometricMean(figures, 1.25), ...figures];
}
