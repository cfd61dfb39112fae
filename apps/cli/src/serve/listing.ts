import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { FILE_LIMITS } from '@beamscope/session/paths';
import { findOpenedFiles, type OpenedFile } from './opened-files.ts';

/** A look at the disk is kept for this many times as long as it took, so that a large project costs little. */
const REST_FACTOR = 10;

export interface ListedFile extends OpenedFile {
  readonly url: string;
  /** Changes with its contents, and not when a build only writes the same again. */
  readonly revision: string;
}

const digestOf = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex').slice(0, 20);

/**
 * The files at the paths that the command was given, as they are now. It looks when it is asked, since build tools
 * delete and replace whole folders, which a watcher does not survive.
 */
export class Listing {
  /** Tells a page that the command on its port has been started again, for other files. */
  readonly identity: string;
  private listed: readonly ListedFile[];
  private readonly revisions = new Map<string, { readonly stamp: string; readonly revision: string }>();
  private nextLook = 0;

  /** Throws a `ServeError` if a path gives nothing to open. */
  constructor(private readonly paths: readonly string[]) {
    this.identity = digestOf(JSON.stringify(paths.map((path) => resolve(path))));
    this.listed = this.look();
  }

  get files(): readonly ListedFile[] {
    return this.listed;
  }

  refresh(): void {
    const start = performance.now();
    if (start < this.nextLook) return;
    try {
      this.listed = this.look();
    } catch {
      // In the middle of a build there may be no files, or one may go while we look. The last list then stands.
    }
    this.nextLook = start + REST_FACTOR * (performance.now() - start);
  }

  private look(): ListedFile[] {
    return findOpenedFiles(this.paths).map((file) => ({
      ...file,
      url: `opened/${digestOf(file.path)}`,
      revision: this.revisionOf(file.path),
    }));
  }

  private revisionOf(path: string): string {
    const { size, mtimeMs, ctimeMs, ino } = statSync(path);
    const stamp = `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
    const known = this.revisions.get(path);
    if (known?.stamp === stamp) return known.revision;
    const revision = digestOf(contentsOf(path, size) ?? stamp);
    this.revisions.set(path, { stamp, revision });
    return revision;
  }
}

/** The page says what is wrong with a file that is too large, or cannot be read. */
function contentsOf(path: string, size: number): Uint8Array | undefined {
  try {
    return size > FILE_LIMITS.fileSize ? undefined : readFileSync(path);
  } catch {
    return undefined;
  }
}
