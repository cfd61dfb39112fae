import { accessSync, constants, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { ServeError } from './options.ts';

export interface OpenedFile {
  /** Without its folder. */
  readonly name: string;
  readonly path: string;
}

/** What is taken from a folder. A file that is named by itself is always taken, and the page judges it. */
const WANTED = /\.(beam|erl|hrl|app)$/i;

export function findOpenedFiles(paths: readonly string[]): OpenedFile[] {
  const files = paths.flatMap((path) => {
    try {
      return filesAt(path);
    } catch (error) {
      const { code, path: failed = path } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      const cause = { ENOENT: 'it does not exist', EACCES: 'you may not read it' }[code] ?? code;
      throw new ServeError(`Cannot open ${failed}: ${cause}.`);
    }
  });
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

function filesAt(path: string): OpenedFile[] {
  const stats = statSync(path);
  if (stats.isFile()) {
    accessSync(path, constants.R_OK);
    return [{ name: basename(path), path: realpathSync(path) }];
  }
  if (!stats.isDirectory()) throw new ServeError(`Cannot open ${path}: it is neither a file nor a folder.`);
  const files = filesBelow(realpathSync(path));
  if (files.length === 0)
    throw new ServeError(`There are no .beam, .erl, .hrl or .app files in ${path.replace(/(?<=.)[/\\]$/, '')}${sep}.`);
  return files;
}

/** Links are not followed: they could lead out of the folder that the user gave, or in a circle. */
function filesBelow(folder: string): OpenedFile[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((left, right) => (left.name < right.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('.') || entry.name === 'node_modules') return [];
    if (entry.isDirectory()) return filesBelow(path);
    return entry.isFile() && WANTED.test(entry.name) ? [{ name: entry.name, path }] : [];
  });
}
