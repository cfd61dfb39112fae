import type { Clock } from '../host.ts';
import { LIMITS } from '../limits.ts';
import { Cell } from '../state/containers.ts';
import type { History } from '../state/history.ts';
import {
  type FileHandle,
  type FileInfo,
  type FileSystem,
  isFailure,
  type OpenMode,
  type Pending,
  type PosixError,
  type ReadPurpose,
} from './file-system.ts';
import {
  type Birth,
  Directory,
  type Inode,
  OWNER_READS,
  OWNER_WRITES,
  type PackedFile,
  ReadOnlyFile,
  SymbolicLink,
  USER_ID,
  WritableFile,
} from './inodes.ts';
import { type Place, walk } from './path-walk.ts';

/** Files in the read-only layer have one age in every session: the start of the year 2000. */
const READ_ONLY_TIME = 946_684_800;
const LARGEST_FILE = 2 ** 31 - 1;
/** The room that a name in a directory takes, with its inode. */
const ENTRY_BYTES = 1024;

type Existing = Place & { readonly inode: Inode };

/**
 * A disk in memory, which checkpoints bring back. It behaves as a Linux disk does for one user who
 * is not root. It starts with `/tmp` and its initial directory; OTP comes from `Packs.mountOn`.
 */
export class VirtualDisk implements FileSystem {
  private readonly inodeCount: Cell<number>;
  /** What the entries that programs made take, and the files that have an entry. */
  private readonly usedBytes: Cell<number>;
  private readonly root: Directory;

  constructor(
    private readonly history: History,
    private readonly clock: Pick<Clock, 'now' | 'startedAt'>,
    readonly initialDirectory: string,
    private readonly capacity: number = LIMITS.diskBytes,
  ) {
    this.usedBytes = new Cell(history, 0);
    this.inodeCount = new Cell(history, 0);
    this.root = new Directory(this.birth(false));
    this.root.links = 1;
    this.directoryAt(['tmp'], false);
    this.directoryAt(initialDirectory.split('/'), false);
  }

  /** Writes a whole file for the host, and makes the directories that lead to it. */
  writeFile(path: string, bytes: Uint8Array): undefined | PosixError {
    const parent = this.directoryAt(path.split('/').slice(0, -1), false);
    if (isFailure(parent)) return parent;
    const file = this.fileToWrite(path, false);
    if (isFailure(file)) return file;
    this.resize(file, 0);
    return this.write(file, 0, bytes);
  }

  /** Adds a file to the read-only layer, with read-only directories that lead to it. */
  addPackedFile(path: string, contents: PackedFile): undefined | PosixError {
    const names = path.split('/');
    const parent = this.directoryAt(names.slice(0, -1), true);
    if (isFailure(parent)) return parent;
    parent.link(names[names.length - 1], new ReadOnlyFile(this.birth(true), contents));
    return undefined;
  }

  readFile(path: string, purpose: ReadPurpose = 'contents'): Uint8Array | PosixError | Pending {
    const place = this.find(path, true);
    if (isFailure(place)) return place;
    const { inode } = place;
    if (!inode.allows(OWNER_READS)) return 'eacces';
    if (inode instanceof ReadOnlyFile) return inode.contents.read(purpose);
    return inode instanceof WritableFile ? inode.read(0, inode.size) : 'eisdir';
  }

  listDirectory(path: string): string[] | PosixError {
    const place = this.find(path, true);
    if (isFailure(place)) return place;
    if (!(place.inode instanceof Directory)) return 'enotdir';
    return place.inode.allows(OWNER_READS) ? place.inode.names() : 'eacces';
  }

  open(path: string, mode: OpenMode): FileHandle | PosixError | Pending {
    if (mode.write && !mode.directory) {
      const file = this.fileToWrite(path, mode.exclusive);
      if (isFailure(file)) return file;
      if (mode.read && !file.allows(OWNER_READS)) return 'eacces';
      if (mode.truncate) this.resize(file, 0);
      return this.handleOf(file, (position, count) => file.read(position, count));
    }
    const place = this.find(path, true);
    if (isFailure(place)) return place;
    const { inode } = place;
    if (!inode.allows(OWNER_READS)) return 'eacces';
    if (inode instanceof Directory) return mode.directory ? this.handleOf(inode, () => 'eisdir') : 'eisdir';
    if (mode.directory) return 'enotdir';
    if (inode instanceof WritableFile) return this.handleOf(inode, (position, count) => inode.read(position, count));
    const bytes = this.readFile(path);
    return isFailure(bytes)
      ? bytes
      : this.handleOf(inode, (position, count) => bytes.slice(position, position + count));
  }

  openDescriptor(): PosixError {
    return 'ebadf';
  }

  info(path: string, followLinks: boolean): FileInfo | PosixError {
    const place = this.find(path, followLinks);
    return isFailure(place) ? place : place.inode.info();
  }

  readLink(path: string): { readonly target: string } | PosixError {
    const place = this.find(path, false);
    if (isFailure(place)) return place;
    return place.inode instanceof SymbolicLink ? { target: place.inode.target } : 'einval';
  }

  realPath(path: string): { readonly path: string } | PosixError {
    const place = this.find(path, true);
    return isFailure(place) ? place : { path: place.realPath };
  }

  makeDirectory(path: string): undefined | PosixError {
    return this.create(withoutEndingSlash(path), new Directory(this.birth(false)));
  }

  makeHardLink(existing: string, path: string): undefined | PosixError {
    const source = this.find(existing, false);
    if (isFailure(source)) return source;
    if (source.inode.readOnly) return 'exdev';
    return this.create(path, source.inode);
  }

  makeSymbolicLink(target: string, path: string): undefined | PosixError {
    return this.create(path, new SymbolicLink(this.birth(false), target));
  }

  rename(from: string, to: string): undefined | PosixError {
    // A fault on the way to either name is reported before a missing source.
    const origin = walk(this.root, withoutEndingSlash(from), false);
    if (isFailure(origin)) return origin;
    const target = walk(this.root, withoutEndingSlash(to), false);
    if (isFailure(target)) return target;
    const source = this.findEntry(from);
    if (isFailure(source)) return source;
    if (endsInDots(from) || endsInDots(to)) return 'ebusy';
    if (source.inode === target.inode) return undefined;
    const refusal = refusalToMove(source, target, to) ?? refusalToChange(source) ?? refusalToChange(target);
    if (refusal) return refusal;
    this.setEntry(source, undefined);
    this.setEntry(target, source.inode);
    return undefined;
  }

  deleteFile(path: string): undefined | PosixError {
    const place = this.findEntry(path);
    if (isFailure(place)) return place;
    if (place.inode instanceof Directory) return 'eisdir';
    return refusalToChange(place) ?? this.setEntry(place, undefined);
  }

  deleteDirectory(path: string): undefined | PosixError {
    const place = this.findEntry(path);
    if (isFailure(place)) return place;
    if (!(place.inode instanceof Directory)) return 'enotdir';
    if (endsInDots(path)) return /\.\.\/*$/.test(path) ? 'enotempty' : 'einval';
    return refusalToChange(place) ?? (place.inode.isEmpty ? this.setEntry(place, undefined) : 'enotempty');
  }

  setPermissions(path: string, permissions: number): undefined | PosixError {
    return this.setAttributes(path, { permissions });
  }

  setOwner(path: string, uid: number, gid: number): undefined | PosixError {
    const givesAway = [uid, gid].some((id) => id !== -1 && id !== USER_ID);
    return this.setAttributes(path, {}) ?? (givesAway ? 'eperm' : undefined);
  }

  setTimes(path: string, accessedAt: number, modifiedAt: number): undefined | PosixError {
    return this.setAttributes(path, { accessedAt, modifiedAt });
  }

  private get time(): number {
    return Math.floor((this.clock.startedAt + this.clock.now() / 1e6) / 1000);
  }

  private birth(readOnly: boolean): Birth {
    const time = readOnly ? READ_ONLY_TIME : this.time;
    return { history: this.history, number: ++this.inodeCount.value, time, readOnly };
  }

  private find(path: string, followLastLink: boolean): Existing | PosixError {
    const place = walk(this.root, path, followLastLink);
    if (isFailure(place)) return place;
    return place.inode === undefined ? 'enoent' : (place as Existing);
  }

  /** For a call that takes an entry from its directory: not even a slash at the end makes it follow a link. */
  private findEntry(path: string): Existing | PosixError {
    const place = this.find(withoutEndingSlash(path), false);
    return isFailure(place) || !path.endsWith('/') || place.inode instanceof Directory ? place : 'enotdir';
  }

  private directoryAt(names: readonly string[], readOnly: boolean): Directory | PosixError {
    let directory = this.root;
    for (const name of names) {
      if (name === '' || name === '.') continue;
      if (name === '..') return 'einval';
      if (directory.get(name) === undefined) {
        if (directory.readOnly && !readOnly) return 'erofs';
        directory.link(name, new Directory(this.birth(readOnly)));
      }
      const next = directory.get(name);
      if (!(next instanceof Directory)) return 'enotdir';
      directory = next;
    }
    return directory;
  }

  private create(path: string, inode: Inode): undefined | PosixError {
    const place = walk(this.root, path, false);
    if (isFailure(place)) return place;
    if (place.inode !== undefined) return 'eexist';
    if (path.endsWith('/')) return 'enoent';
    if (inode instanceof Directory && inode.links > 0) return 'eperm';
    return refusalToChange(place) ?? this.refusalToGrow(ENTRY_BYTES) ?? this.setEntry(place, inode);
  }

  private setEntry({ ancestors, name }: Place, inode: Inode | undefined): undefined {
    const parent = ancestors[ancestors.length - 1];
    const concerned = [parent.get(name), inode];
    const usedByThem = (): number => concerned.reduce((sum, each) => sum + roomTakenBy(each), 0);
    const before = usedByThem();
    if (inode === undefined) parent.unlink(name);
    else parent.link(name, inode);
    this.usedBytes.value += usedByThem() - before;
    parent.touch(this.time);
  }

  private refusalToGrow(bytes: number): PosixError | undefined {
    return this.usedBytes.value + bytes > this.capacity ? 'enospc' : undefined;
  }

  private changeFile(file: WritableFile, change: () => void): undefined {
    const before = roomTakenBy(file);
    change();
    this.usedBytes.value += roomTakenBy(file) - before;
    file.touch(this.time);
  }

  private setAttributes(
    path: string,
    attributes: Partial<Pick<Inode, 'permissions' | 'accessedAt' | 'modifiedAt'>>,
  ): undefined | PosixError {
    const place = this.find(path, true);
    if (isFailure(place)) return place;
    if (place.inode.readOnly) return 'erofs';
    place.inode.willChange();
    Object.assign(place.inode, attributes, { changedAt: this.time });
    return undefined;
  }

  private fileToWrite(path: string, exclusive: boolean): WritableFile | PosixError {
    const place = walk(this.root, withoutEndingSlash(path), !exclusive);
    if (isFailure(place)) return place;
    if (path.endsWith('/')) return 'eisdir';
    const { inode } = place;
    if (inode === undefined) {
      const file = new WritableFile(this.birth(false));
      return refusalToChange(place) ?? this.refusalToGrow(ENTRY_BYTES) ?? this.setEntry(place, file) ?? file;
    }
    if (exclusive) return 'eexist';
    if (inode instanceof Directory) return 'eisdir';
    if (!(inode instanceof WritableFile)) return 'erofs';
    return inode.allows(OWNER_WRITES) ? inode : 'eacces';
  }

  private write(file: Inode, position: number, bytes: Uint8Array): undefined | PosixError {
    if (!(file instanceof WritableFile)) return 'ebadf';
    if (position + bytes.length > LARGEST_FILE) return 'efbig';
    // A file that is open but deleted counts only against itself.
    const growth = bytes.length + (file.links === 0 ? file.storedBytes : 0);
    return this.refusalToGrow(growth) ?? this.changeFile(file, () => file.write(position, bytes));
  }

  private resize(file: Inode, size: number): undefined | PosixError {
    if (!(file instanceof WritableFile)) return 'einval';
    if (size > LARGEST_FILE) return 'efbig';
    return this.changeFile(file, () => file.resize(size));
  }

  /** A handle has no state of its own, so it stays good across checkpoints. */
  private handleOf(inode: Inode, read: FileHandle['read']): FileHandle {
    return {
      descriptor: undefined,
      seekable: true,
      read,
      write: (position, bytes) => this.write(inode, position, bytes),
      resize: (size) => this.resize(inode, size),
      info: () => inode.info(),
      sync: () => undefined,
      close: () => undefined,
    };
  }
}

const roomTakenBy = (inode: Inode | undefined): number =>
  inode === undefined || inode.links === 0
    ? 0
    : inode.links * ENTRY_BYTES + (inode instanceof WritableFile ? inode.storedBytes : 0);

const withoutEndingSlash = (path: string): string => path.replace(/(?<=.)\/+$/, '');
const endsInDots = (path: string): boolean => /\/\.\.?\/*$/.test(path);

/** Why an entry may not be added to its directory, or taken from it. */
function refusalToChange({ ancestors, inode }: Place): PosixError | undefined {
  const parent = ancestors.at(-1);
  if (parent === undefined) return 'ebusy';
  if (parent.readOnly || inode?.readOnly) return 'erofs';
  return parent.allows(OWNER_WRITES) ? undefined : 'eacces';
}

function refusalToMove(source: Existing, target: Place, targetPath: string): PosixError | undefined {
  if (target.inode instanceof Directory && source.ancestors.includes(target.inode)) return 'enotempty';
  if (!(source.inode instanceof Directory)) {
    if (targetPath.endsWith('/')) return 'enotdir';
    return target.inode instanceof Directory ? 'eisdir' : undefined;
  }
  if (target.ancestors.includes(source.inode)) return 'einval';
  if (target.inode === undefined) return undefined;
  if (!(target.inode instanceof Directory)) return 'enotdir';
  return target.inode.isEmpty ? undefined : 'enotempty';
}
