import { type Figure, ratio } from '../support/figures.ts';
import { sourceOf } from '../support/nodes.ts';
import { Workbench, withPage } from '../support/page.ts';

export const title = 'A conditional breakpoint that is never true, against the same loop debugged without it';

const LINE = 7;
/** One million passes take too little time to measure through the shell. */
const MILLIONS = 20;

async function timeLoop(bench: Workbench): Promise<number> {
  const times: number[] = [];
  while (times.length < 3)
    times.push((await bench.time(`passing:loop(${MILLIONS}000000, 0)`)) - (await bench.time('ok')));
  return Math.min(...times) / MILLIONS;
}

export const measure = (): Promise<Figure[]> =>
  withPage(async (page, address) => {
    await page.goto(address);
    const bench = new Workbench(page);
    await bench.open([sourceOf('passing')], 'debugged');
    const without = await timeLoop(bench);
    await bench.addBreakpoint('passing', LINE, 'N < 0');
    const withCondition = await timeLoop(bench);
    // The figure would mean nothing if the breakpoint were not in force.
    await bench.enter('passing:loop(-1, 0).');
    await bench.attach.getByText(`Stopped at passing, line ${LINE}`).waitFor();
    return [ratio('A million passes', withCondition, without, 'ms', 3)];
  });
