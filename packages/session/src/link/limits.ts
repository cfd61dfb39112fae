import { FILE_LIMITS } from '../files/paths.ts';
import type { Link } from './format.ts';

/** What a link may hold. Sizes are in bytes, once it is inflated. */
export const LINK_LIMITS = {
  bodySize: 64 * 2 ** 20,
  headerSize: 16 * 2 ** 20,
  nesting: 16,
  breakpointCount: 2000,
  watchCount: 200,
  shellCount: 200,
  noteLength: 2000,
} as const;

const moreThan = (limit: number, what: string): string => `more than ${limit.toLocaleString('en')} ${what}`;

export const LARGE_BODY = moreThan(LINK_LIMITS.bodySize / 2 ** 20, 'MB');
export const LARGE_HEADER = moreThan(LINK_LIMITS.headerSize / 2 ** 20, 'MB of commands and drafts');

/** The first limit that a link is past, in words. The page draws each of these things, and must not freeze. */
export function excessIn({ files, drafts, breakpoints, debugging, commands, options, note }: Link): string | undefined {
  const all = commands.map(({ command }) => command);
  const standing = new Set<string>();
  let mostStanding = breakpoints.length + (debugging?.catchpoints.length ?? 0);
  for (const command of all) {
    if (command.kind === 'setBreakpoint') standing.add(`${command.module}:${command.line}`);
    else if (command.kind === 'deleteBreakpoint') standing.delete(`${command.module}:${command.line}`);
    else if (command.kind === 'setCatchpoint') standing.add(String(command.id));
    mostStanding = Math.max(mostStanding, standing.size);
  }
  const counts = [
    [new Set([...files, ...(drafts ?? [])].map(({ name }) => name)).size, FILE_LIMITS.fileCount, 'files'],
    [mostStanding, LINK_LIMITS.breakpointCount, 'breakpoints'],
    [options.watches?.length ?? 0, LINK_LIMITS.watchCount, 'watches'],
    [all.filter(({ kind }) => kind === 'startShell').length, LINK_LIMITS.shellCount, 'shells'],
    [note?.length ?? 0, LINK_LIMITS.noteLength, 'characters in its note'],
  ] as const;
  const passed = counts.find(([count, limit]) => count > limit);
  return passed && moreThan(passed[1], passed[2]);
}

/** The engine's parser would first build all of it. */
export function nestsTooDeep(json: string): boolean {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < json.length && depth <= LINK_LIMITS.nesting; at++) {
    const character = json[at];
    if (character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (isInString) continue;
    else if (character === '[' || character === '{') depth++;
    else if (character === ']' || character === '}') depth--;
  }
  return depth > LINK_LIMITS.nesting;
}
