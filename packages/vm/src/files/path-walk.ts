import type { PosixError } from './file-system.ts';
import { Directory, type Inode, SymbolicLink } from './inodes.ts';

const MOST_LINKS = 40;
const LONGEST_NAME = 255;

/** Where a path leads. Only its last name may be missing. */
export interface Place {
  /** The directories from the root down to the one that holds the name. Empty for the root. */
  readonly ancestors: readonly Directory[];
  readonly name: string;
  readonly inode: Inode | undefined;
  /** Without `.`, `..` or symbolic links. */
  readonly realPath: string;
}

/** Resolves an absolute path as POSIX does. A slash at its end asks for a directory. */
export function walk(root: Directory, path: string, followLastLink: boolean): Place | PosixError {
  const wantsDirectory = path.endsWith('/');
  const remaining = namesOf(path);
  const ancestors: Directory[] = [];
  const names: string[] = [];
  let inode: Inode | undefined = root;
  let linksFollowed = 0;

  const goUp = (): Directory => {
    names.pop();
    return ancestors.pop() ?? root;
  };

  for (let name = remaining.pop(); name !== undefined; name = remaining.pop()) {
    if (inode === undefined) return 'enoent';
    if (!(inode instanceof Directory)) return 'enotdir';
    if (name.length > LONGEST_NAME) return 'enametoolong';
    if (name === '.') continue;
    if (name === '..') {
      inode = goUp();
      continue;
    }
    ancestors.push(inode);
    names.push(name);
    inode = inode.get(name);
    if (inode instanceof SymbolicLink && (remaining.length > 0 || followLastLink || wantsDirectory)) {
      if (++linksFollowed > MOST_LINKS) return 'eloop';
      remaining.push(...namesOf(inode.target));
      if (inode.target.startsWith('/')) ancestors.length = names.length = 0;
      inode = goUp();
    }
  }
  if (wantsDirectory && inode !== undefined && !(inode instanceof Directory)) return 'enotdir';
  return { ancestors, name: names.at(-1) ?? '', inode, realPath: `/${names.join('/')}` };
}

/** Last name first. */
const namesOf = (path: string): string[] =>
  path
    .split('/')
    .filter((name) => name !== '')
    .reverse();
