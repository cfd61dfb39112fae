import { type Figure, ratio } from '../support/figures.ts';
import { footprintOf } from '../support/nodes.ts';

export const title = 'Memory';

export function measure(): Figure[] {
  const idle = footprintOf('growth:idle(1000000)', ['+P', '2000000']);
  const [few, many] = [1e6, 1e7].map((messages) => footprintOf(`growth:serve(${messages})`));
  return [
    { what: 'A million idle processes: held', value: idle.heldMegabytes, unit: 'MB', target: 1000 },
    {
      what: 'A million idle processes: peak of the whole command',
      value: idle.peakMegabytes,
      unit: 'MB',
      target: 1000,
    },
    ratio(
      'Held after a server has had ten million messages, against one million',
      many.heldMegabytes,
      few.heldMegabytes,
      'MB',
      1.05,
    ),
  ];
}
