import { formatAtom, formatIdentifier } from '@beamscope/term';
import type { Node } from '../node.ts';

/** The part of a crash dump that is also `system_info(dist)`. */
export function describeDistribution({ origin, distribution }: Node): string {
  const sections = distribution.known().map(({ state, type, id, name, controller }) => {
    if (state !== 'up' || controller === undefined) return `=not_connected:${id}\nName: ${formatAtom(name)}\n`;
    const carrier = formatIdentifier(controller.id);
    return `=${type}_node:${id}\nName: ${formatAtom(name)}\nController: ${carrier}\n`;
  });
  return `=node:'${origin.name.name}'\n${distribution.isAlive ? sections.join('') : '=no_distribution\n'}`;
}
