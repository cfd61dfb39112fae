import { type Figure, ratio } from '../support/figures.ts';
import { footprintOf, onOtp, type Timing, timingsIn } from '../support/nodes.ts';

export const title = 'Growth from 50,000 to 500,000 elements, against that on ERTS';

const KINDS = ['maps', 'ets', 'mailbox', 'timers', 'binary_append', 'list_append', 'list_subtract'];
const SIZES = [50_000, 500_000];
/** The aim is 1. Caches and collectors move either side by this much, and a worse complexity would show as 10. */
const TARGET = 2;

export function measure(): Figure[] {
  const base = footprintOf('growth:main(nothing, 0)').heldMegabytes;
  return KINDS.flatMap((kind) => {
    const [small, large] = SIZES.map((size) => {
      const expression = `growth:main(${kind}, ${size})`;
      const theirs = timingsIn(onOtp(expression)).get(kind) as Timing;
      const { output, heldMegabytes } = footprintOf(expression);
      const { milliseconds } = timingsIn(output).get(kind) as Timing;
      return { time: [milliseconds, theirs.milliseconds], memory: [heldMegabytes - base, Number(theirs.checksum)] };
    });
    return (['time', 'memory'] as const).map((cost) => {
      const [ours, theirs] = [0, 1].map((side) => large[cost][side] / small[cost][side]);
      return ratio(`\`${kind}\`, ${cost}`, ours, theirs, '×', TARGET);
    });
  });
}
