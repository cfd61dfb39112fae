// The page and the command import this file alone, as `@beamscope/session/paths`, so it must not pull the runtime in.

/** What may be opened at once. An archive counts as what it holds. */
export const FILE_LIMITS = {
  fileSize: 32 * 2 ** 20,
  totalSize: 256 * 2 ** 20,
  fileCount: 20_000,
  pathLength: 1024,
} as const;

const TEXT = /\.(?:erl|hrl|ex|exs|app|app\.src|config)$/i;
const BUILD_FOLDER = /(?:^|\/)_build\/[^/]+\/([^/]+)$/;

export const baseNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
export const folderOf = (path: string): string => path.slice(0, Math.max(path.lastIndexOf('/'), 0));
export const inFolder = (folder: string, name: string): string => (folder === '' ? name : `${folder}/${name}`);

export const isTextName = (path: string): boolean => TEXT.test(path);
/** An application's own data, which may be anything. */
export const isPrivate = (path: string): boolean => /(?:^|\/)priv\//.test(path);

/** Any atom can name a module, but not a file. */
export const fileNameOf = (module: string, extension: 'beam' | 'erl'): string =>
  `${module.replace(/[/\\\0]/g, '_')}.${extension}`;

/** A relative path with plain slashes. One that would leave its folder has none. */
export function safePath(path: string): string | undefined {
  const names = path
    .normalize('NFC')
    .split(/[/\\]/)
    .filter((name) => name !== '' && name !== '.');
  const leaves = /^(?:[/\\]|[a-z]:[/\\])/i.test(path) || names.includes('..');
  return leaves || names.length === 0 || path.includes('\0') || path.length > FILE_LIMITS.pathLength
    ? undefined
    : names.join('/');
}

/** Whether a folder inside a project is worth looking into. Of `_build`, only the compiled applications are. */
export function isWantedFolder(path: string): boolean {
  const name = baseNameOf(path);
  if (name.startsWith('.') || ['node_modules', '__MACOSX', '_rel', 'consolidated'].includes(name)) return false;
  return (BUILD_FOLDER.exec(path)?.[1] ?? 'lib').match(/^(?:lib|checkouts)$/) !== null;
}

/** Whether a file is taken from a folder or an archive. The first folder of its path is the one that was chosen. */
export function isWantedFile(path: string): boolean {
  const names = path.split('/');
  // A folder is judged by its own name and the two before it.
  const folders = names.slice(1, -1).map((_, index) => names.slice(Math.max(index - 1, 0), index + 2).join('/'));
  if (names[0] === '__MACOSX' || baseNameOf(path).startsWith('.') || !folders.every(isWantedFolder)) return false;
  return /\.beam$/i.test(path) || isTextName(path) || isPrivate(path);
}
