import { type Figure, leastOfRounds, ratio } from '../support/figures.ts';
import { footprintOf, onOtp, type Timing, timingsIn } from '../support/nodes.ts';

export const title = 'Growth from 50,000 to 500,000 elements, against that on ERTS';

const KINDS = ['maps', 'ets', 'mailbox', 'timers', 'binary_append', 'list_append', 'list_subtract'];
const SIZES = [50_000, 500_000];
/** The aim is 1. Caches and collectors move either side by this much, and a worse complexity would show as 10. */
const TARGET = 2;

/** By the figure's name: our cost and that on ERTS, at each size in turn. */
function costsOf(kind: string, baseMegabytes: number): [string, number[]][] {
  const time: number[] = [];
  const memory: number[] = [];
  for (const size of SIZES) {
    const expression = `growth:main(${kind}, ${size})`;
    const theirs = timingsIn(onOtp(expression)).get(kind) as Timing;
    const { output, heldMegabytes } = footprintOf(expression);
    time.push((timingsIn(output).get(kind) as Timing).milliseconds, theirs.milliseconds);
    memory.push(heldMegabytes - baseMegabytes, Number(theirs.checksum));
  }
  return [
    [`\`${kind}\`, time`, time],
    [`\`${kind}\`, memory`, memory],
  ];
}

export async function measure(): Promise<Figure[]> {
  const base = footprintOf('growth:main(nothing, 0)').heldMegabytes;
  const costs = await leastOfRounds(() => new Map(KINDS.flatMap((kind) => costsOf(kind, base))));
  return [...costs].map(([what, [ourSmall, theirSmall, ourLarge, theirLarge]]) =>
    ratio(what, ourLarge / ourSmall, theirLarge / theirSmall, '×', TARGET),
  );
}
