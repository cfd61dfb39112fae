import { existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));
export const inProject = (...names: string[]): string => join(projectRoot, ...names);

export const beamscopeCommand = inProject('apps/cli/bin/beamscope.js');

/** For what this checkout can make again. */
export const buildCache = inProject('node_modules/.cache/beamscope');

/** For downloads, which all checkouts share. */
export const userCache = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'beamscope');

export const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).sort() : []);

/** The file itself, or all the files below a folder, in a fixed order. Broken links are left out. */
export function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory())
    return namesIn(path).flatMap((name) => (name === 'node_modules' ? [] : filesAt(join(path, name))));
  return stats?.isFile() ? [path] : [];
}

/** The folders in an environment variable that is written like the PATH. */
export const foldersInSetting = (name: string): string[] =>
  (process.env[name] ?? '').split(delimiter).flatMap((folder) => (folder === '' ? [] : resolve(folder)));

export function findOnPath(program: string): string | undefined {
  const name = process.platform === 'win32' ? `${program}.exe` : program;
  return foldersInSetting('PATH')
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}
