import { accessSync, constants, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { FILE_LIMITS, isWantedFile, isWantedFolder } from '@beamscope/session/paths';
import { ServeError } from './options.ts';

export interface OpenedFile {
  /** Its path from the folder that was given, with that folder's name. A file that was given by itself has no folder. */
  readonly name: string;
  readonly path: string;
}

/** A file that is named by itself is always taken, and the page judges it. */
export function findOpenedFiles(paths: readonly string[]): OpenedFile[] {
  const folders = paths
    .filter((path) => existsSync(path) && statSync(path).isDirectory())
    .map((path) => realpathSync(path));
  const files = paths.flatMap((path) => {
    try {
      return filesAt(path, commonParent(folders));
    } catch (error) {
      const { code, path: failed = path } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      const cause = { ENOENT: 'it does not exist', EACCES: 'you may not read it' }[code] ?? code;
      throw new ServeError(`Cannot open ${failed}: ${cause}.`);
    }
  });
  if (files.length > FILE_LIMITS.fileCount)
    throw new ServeError(`There are ${files.length} files, and up to ${FILE_LIMITS.fileCount} can be opened at once.`);
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

/** Names start below it, so that `a/ebin` and `b/ebin` stay apart. */
function commonParent([first = '.', ...others]: readonly string[]): string {
  let parent = dirname(first);
  const isOutside = (folder: string) => relative(parent, dirname(folder)).split(sep)[0] === '..';
  while (others.some(isOutside) && dirname(parent) !== parent) parent = dirname(parent);
  return parent;
}

function filesAt(path: string, parent: string): OpenedFile[] {
  const stats = statSync(path);
  if (stats.isFile()) {
    accessSync(path, constants.R_OK);
    return [{ name: basename(path), path: realpathSync(path) }];
  }
  if (!stats.isDirectory()) throw new ServeError(`Cannot open ${path}: it is neither a file nor a folder.`);
  const folder = realpathSync(path);
  const files = filesBelow(folder, basename(folder) || 'root').map((file) => ({
    name: relative(parent, file).replaceAll(sep, '/'),
    path: file,
  }));
  if (files.length === 0)
    throw new ServeError(`There are no .beam, .erl or .ex files in ${path.replace(/(?<=.)[/\\]$/, '')}${sep}.`);
  return files;
}

/** Links are not followed: they could lead out of the folder that the user gave, or in a circle. */
function filesBelow(folder: string, name: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((left, right) => (left.name < right.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const [path, inner] = [join(folder, entry.name), `${name}/${entry.name}`];
    if (entry.isDirectory()) return isWantedFolder(inner) ? filesBelow(path, inner) : [];
    return entry.isFile() && isWantedFile(inner) ? [path] : [];
  });
}
