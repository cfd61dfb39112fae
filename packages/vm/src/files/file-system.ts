/** A POSIX error by the name that Erlang gives it, such as `enoent`. */
export type PosixError = `e${string}`;

/** The contents are in a pack that has not arrived. Nothing has changed, so the call can be repeated. */
export type Pending = 'pending';

/** No successful result is a string, so this tells them from errors and from `'pending'`. */
export const isFailure = (result: unknown): result is PosixError | Pending => typeof result === 'string';

/** The fields of `#file_info{}`. Times are in seconds since 1970. */
export interface FileInfo {
  readonly size: number;
  readonly type: 'device' | 'directory' | 'regular' | 'symlink' | 'other';
  readonly access: 'read' | 'write' | 'read_write' | 'none';
  readonly accessedAt: number;
  readonly modifiedAt: number;
  readonly changedAt: number;
  /** The permissions and the bits of the type, as in `st_mode`. */
  readonly mode: number;
  readonly links: number;
  readonly majorDevice: number;
  readonly minorDevice: number;
  readonly inode: number;
  readonly uid: number;
  readonly gid: number;
}

/** The flags of `open(2)`. A file that is opened for writing is created if it is missing. */
export interface OpenMode {
  readonly read: boolean;
  readonly write: boolean;
  readonly append: boolean;
  readonly truncate: boolean;
  readonly exclusive: boolean;
  readonly sync: boolean;
  /** The path must be a directory. Without this it must not be one. */
  readonly directory: boolean;
}

/** An open file. Its position is state of the node, so each call is told where to work. */
export interface FileHandle {
  /** The number that the operating system knows it by, if there is one. */
  readonly descriptor: number | undefined;
  /** False for a pipe or a terminal, which ignores positions. */
  readonly seekable: boolean;
  /** Gives fewer bytes only at the end of the file. The caller owns them. */
  read(position: number, count: number): Uint8Array | PosixError;
  write(position: number, bytes: Uint8Array): undefined | PosixError;
  /** Cuts the file, or extends it with zeros. */
  resize(size: number): undefined | PosixError;
  info(): FileInfo | PosixError;
  sync(): undefined | PosixError;
  close(): undefined | PosixError;
}

/** The code loader needs no debug information, so a disk may leave it out of a `.beam` that it reads. */
export type ReadPurpose = 'contents' | 'loading';

/**
 * A disk. Paths are absolute and use `/`; they may hold `.`, `..` and symbolic links. A byte of a name
 * that is not UTF-8 appears as a lone surrogate (see file-names.ts). `undefined` means success.
 */
export interface FileSystem {
  /** The working directory that a node starts in. */
  readonly initialDirectory: string;

  /** The bytes may be shared, so nobody changes them. */
  readFile(path: string, purpose?: ReadPurpose): Uint8Array | PosixError | Pending;
  listDirectory(path: string): string[] | PosixError;
  open(path: string, mode: OpenMode): FileHandle | PosixError | Pending;
  /** A file that the operating system process already has open. */
  openDescriptor(descriptor: number): FileHandle | PosixError;

  info(path: string, followLinks: boolean): FileInfo | PosixError;
  readLink(path: string): { readonly target: string } | PosixError;
  /** The same place, without `.`, `..` or symbolic links. */
  realPath(path: string): { readonly path: string } | PosixError;

  makeDirectory(path: string): undefined | PosixError;
  makeHardLink(existing: string, path: string): undefined | PosixError;
  /** `target` is stored as it is, and may be relative. */
  makeSymbolicLink(target: string, path: string): undefined | PosixError;
  rename(from: string, to: string): undefined | PosixError;
  deleteFile(path: string): undefined | PosixError;
  deleteDirectory(path: string): undefined | PosixError;

  setPermissions(path: string, mode: number): undefined | PosixError;
  /** -1 leaves an id as it is. */
  setOwner(path: string, uid: number, gid: number): undefined | PosixError;
  setTimes(path: string, accessedAt: number, modifiedAt: number): undefined | PosixError;
}
