import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Figure, percentile } from '../support/figures.ts';
import { scratchFolder } from '../support/nodes.ts';
import { timeUntil, Workbench, withPage } from '../support/page.ts';

export const title = 'From a click on Step to the painted line, at the 95th percentile';

const STEPS = 60;

interface Load {
  readonly what: string;
  readonly lines: number;
  readonly processes: number;
  readonly elements: number;
}

const LOADS: readonly Load[] = [
  { what: 'A small program', lines: 0, processes: 0, elements: 10 },
  {
    what: '100,000 processes, a 10,000-line module and a million-element list',
    lines: 10_000,
    processes: 100_000,
    elements: 1_000_000,
  },
];

/** A module that ends in a function with a line for each step. */
function writeModule({ lines: leastLines }: Load): { source: string; firstLine: number } {
  const lines = ['-module(stepped).', '-compile([export_all, nowarn_export_all]).'];
  while (lines.length < leastLines) lines.push(`filler${lines.length}(X) ->`, '    Y = {X, 1},', '    [Y].', '');
  lines.push('walk(List, N0) ->');
  const firstLine = lines.length + 1;
  for (let step = 0; step <= STEPS; step++) lines.push(`    N${step + 1} = N${step} + 1,`);
  lines.push(`    {hd(List), N${STEPS + 1}}.`);
  const source = join(scratchFolder, 'stepped.erl');
  writeFileSync(source, lines.join('\n'));
  return { source, firstLine };
}

const measureUnder = (load: Load): Promise<Figure> =>
  withPage(async (page, address) => {
    const { source, firstLine } = writeModule(load);
    await page.goto(address);
    const bench = new Workbench(page);
    await bench.open([source], 'debugged');
    await bench.time(`[spawn(timer, sleep, [infinity]) || _ <- lists:seq(1, ${load.processes})]`);
    await bench.addBreakpoint('stepped', firstLine);
    await bench.enter(`stepped:walk(lists:seq(1, ${load.elements}), 0).`);
    await bench.attach.getByText(`Stopped at stepped, line ${firstLine}`).waitFor();
    await bench.attach.getByText('walk', { exact: false }).first().waitFor();
    await page.waitForLoadState('networkidle');
    const step = bench.attach.getByRole('button', { name: 'Step', exact: true });
    const times: number[] = [];
    for (let line = firstLine + 1; times.length < STEPS; line++)
      times.push(await timeUntil(bench.attach, 'click', `Stopped at stepped, line ${line}`, () => step.click(), line));
    return { what: load.what, value: percentile(times, 95), unit: 'ms', target: 50 };
  });

export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const load of LOADS) figures.push(await measureUnder(load));
  return figures;
}
