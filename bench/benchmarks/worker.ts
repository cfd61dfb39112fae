import { type Figure, geometricMean, leastOfRounds, percentile, ratio } from '../support/figures.ts';
import { BEAMSCOPE_ERL, evaluate, sourceOf, timingsIn } from '../support/nodes.ts';
import { Workbench, withPage } from '../support/page.ts';

export const title = 'Kernels and workloads in a Chromium worker with the journal on, against `beamscope erl`';

const MODULES = ['kernels', 'workloads'];
/** Each workload is repeated for this long, so that the shell's own delay counts for little. */
const MICROSECONDS = 400_000;

/** The milliseconds of each workload in the page, and in the terminal. */
function timesOf(module: string): Promise<Map<string, number[]>> {
  const timings = timingsIn(evaluate(BEAMSCOPE_ERL, `clock:sustained(${module}, ${MICROSECONDS})`));
  return withPage(async (page, address) => {
    await page.goto(address);
    const bench = new Workbench(page);
    await bench.open([module, 'clock'].map(sourceOf), 'compiled');
    await bench.time(`clock:prepare(${module})`);
    const delays: number[] = [];
    while (delays.length < 5) delays.push(await bench.time('ok'));
    const times = new Map<string, number[]>();
    for (const [name, { milliseconds, checksum }] of timings) {
      const count = Number(checksum);
      await bench.time(`clock:repeat(${name}, 1)`);
      const inPage = (await bench.time(`clock:repeat(${name}, ${count})`)) - percentile(delays, 50);
      times.set(name, [inPage / count, milliseconds / count]);
    }
    return times;
  });
}

export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const module of MODULES)
    for (const [name, [inPage, inTerminal]] of await leastOfRounds(() => timesOf(module)))
      figures.push(ratio(`\`${name}\``, inPage, inTerminal, 'ms'));
  return [geometricMean(figures, 1.25), ...figures];
}
