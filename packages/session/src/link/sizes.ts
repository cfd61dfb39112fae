import { deflateSync } from 'fflate';
import type { LinkPart } from '../api.ts';
import { headerOf } from './codec.ts';
import type { Link } from './format.ts';

const LISTED_FILES = 4;

/** What takes the room in a link, largest first. All is compressed together, so the shares are estimates. */
export function partsOf(link: Link, characters: number): LinkPart[] {
  const sizeOf = (bytes: Uint8Array) => deflateSync(bytes, { level: 1 }).length;
  const byName = new Map<string, number>();
  for (const { name, bytes } of link.files) byName.set(name, (byName.get(name) ?? 0) + sizeOf(bytes));
  const files = [...byName].sort(([, left], [, right]) => right - left);
  const rest = files.length > LISTED_FILES + 1 ? files.splice(LISTED_FILES) : [];
  const commands = link.commands.filter(({ command }) => command.kind !== 'traffic');
  const withoutTraffic = sizeOf(headerOf({ ...link, commands }));
  const sizes: [string, number][] = [...files, ['Commands and timing', withoutTraffic]];
  if (commands.length < link.commands.length)
    sizes.push(['What real nodes sent', sizeOf(headerOf(link)) - withoutTraffic]);
  if (rest.length > 0) sizes.push([`${rest.length} more files`, rest.reduce((sum, [, size]) => sum + size, 0)]);
  const total = sizes.reduce((sum, [, size]) => sum + size, 0);
  return sizes
    .map(([name, size]) => ({ name, characters: Math.round((characters * size) / total) }))
    .sort((left, right) => right.characters - left.characters);
}
