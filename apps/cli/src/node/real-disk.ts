import * as fs from 'node:fs';
import {
  type FileHandle,
  type FileInfo,
  type FileSystem,
  isFailure,
  isRawName,
  nameFromBytes,
  nameToBytes,
  type OpenMode,
  type PosixError,
} from '@beamscope/vm';

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY, R_OK, W_OK } = fs.constants;
/** A read of any size is made in parts, so that asking for far more than the file holds costs nothing. */
const LARGEST_READ = 1 << 20;

/** The disk of the machine that the command runs on. */
export class RealDisk implements FileSystem {
  readonly initialDirectory = process.cwd();

  readFile(path: string): Uint8Array | PosixError {
    return attempt(() => {
      // The code loader misses far more often than it hits, and a thrown error is slow.
      if (fs.statSync(native(path), { throwIfNoEntry: false }) === undefined) return whyMissing(path);
      return plainBytes(fs.readFileSync(native(path)));
    });
  }

  listDirectory(path: string): string[] | PosixError {
    return attempt(() => fs.readdirSync(native(path), 'buffer').map(nameFromBytes));
  }

  open(path: string, mode: OpenMode): FileHandle | PosixError {
    const descriptor = attempt(() => fs.openSync(native(path), flagsOf(mode), 0o666));
    if (isFailure(descriptor)) return descriptor;
    const stats = fs.fstatSync(descriptor);
    if (stats.isDirectory() === mode.directory) return new RealFile(descriptor, stats);
    fs.closeSync(descriptor);
    return mode.directory ? 'enotdir' : 'eisdir';
  }

  openDescriptor(descriptor: number): FileHandle | PosixError {
    return descriptor < 0 ? 'ebadf' : attempt(() => new RealFile(descriptor, fs.fstatSync(descriptor)));
  }

  info(path: string, followLinks: boolean): FileInfo | PosixError {
    return attempt(() => {
      const stats = (followLinks ? fs.statSync : fs.lstatSync)(native(path), { throwIfNoEntry: false });
      if (stats === undefined) return whyMissing(path);
      const allows = (mode: number): boolean => attempt(() => fs.accessSync(native(path), mode)) === undefined;
      return infoOf(stats, allows(R_OK), allows(W_OK));
    });
  }

  readLink(path: string): { readonly target: string } | PosixError {
    return attempt(() => ({ target: nameFromBytes(fs.readlinkSync(native(path), 'buffer')) }));
  }

  realPath(path: string): { readonly path: string } | PosixError {
    return attempt(() => ({ path: nameFromBytes(fs.realpathSync.native(native(path), 'buffer')) }));
  }

  makeDirectory(path: string): undefined | PosixError {
    return perform(() => fs.mkdirSync(native(path)));
  }

  makeHardLink(existing: string, path: string): undefined | PosixError {
    return perform(() => fs.linkSync(native(existing), native(path)));
  }

  makeSymbolicLink(target: string, path: string): undefined | PosixError {
    return perform(() => fs.symlinkSync(native(target), native(path)));
  }

  rename(from: string, to: string): undefined | PosixError {
    return perform(() => fs.renameSync(native(from), native(to)));
  }

  deleteFile(path: string): undefined | PosixError {
    return perform(() => fs.unlinkSync(native(path)));
  }

  deleteDirectory(path: string): undefined | PosixError {
    return perform(() => fs.rmdirSync(native(path)));
  }

  setPermissions(path: string, mode: number): undefined | PosixError {
    return perform(() => fs.chmodSync(native(path), mode));
  }

  setOwner(path: string, uid: number, gid: number): undefined | PosixError {
    return perform(() => fs.chownSync(native(path), uid, gid));
  }

  setTimes(path: string, accessedAt: number, modifiedAt: number): undefined | PosixError {
    return perform(() => fs.utimesSync(native(path), new Date(accessedAt * 1000), new Date(modifiedAt * 1000)));
  }
}

class RealFile implements FileHandle {
  readonly seekable: boolean;

  constructor(
    readonly descriptor: number,
    stats: fs.Stats,
  ) {
    this.seekable = !(stats.isFIFO() || stats.isSocket() || stats.isCharacterDevice());
  }

  read(position: number, count: number): Uint8Array | PosixError {
    return attempt(() => {
      const parts: Uint8Array[] = [];
      for (let done = 0; done < count; ) {
        const part = new Uint8Array(Math.min(count - done, LARGEST_READ));
        const length = fs.readSync(this.descriptor, part, 0, part.length, this.seekable ? position + done : null);
        if (length === 0) break;
        parts.push(length === part.length ? part : part.slice(0, length));
        done += length;
      }
      return parts.length === 1 ? parts[0] : plainBytes(Buffer.concat(parts));
    });
  }

  write(position: number, bytes: Uint8Array): undefined | PosixError {
    return perform(() => {
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(this.descriptor, bytes, done, bytes.length - done, this.seekable ? position + done : null);
    });
  }

  resize(size: number): undefined | PosixError {
    return perform(() => fs.ftruncateSync(this.descriptor, size));
  }

  info(): FileInfo | PosixError {
    return attempt(() => {
      const stats = fs.fstatSync(this.descriptor);
      return infoOf(stats, (stats.mode & 0o400) !== 0, (stats.mode & 0o200) !== 0);
    });
  }

  sync(): undefined | PosixError {
    return perform(() => fs.fsyncSync(this.descriptor));
  }

  close(): undefined | PosixError {
    return perform(() => fs.closeSync(this.descriptor));
  }
}

const native = (path: string): fs.PathLike => (isRawName(path) ? Buffer.from(nameToBytes(path)) : path);

/** A Buffer's `slice` does not copy, and a second kind of array would slow the code that reads binaries. */
const plainBytes = (buffer: Buffer): Uint8Array => new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);

/** `throwIfNoEntry` hides the difference between a missing file and a file in the middle of its path. */
function whyMissing(path: string): PosixError {
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) {
    const stats = fs.statSync(native(path.slice(0, end)), { throwIfNoEntry: false });
    if (stats !== undefined) return stats.isDirectory() ? 'enoent' : 'enotdir';
  }
  return 'enoent';
}

function attempt<Value>(action: () => Value): Value | PosixError {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_OUT_OF_RANGE') return 'einval';
    if (code === 'ERR_FS_FILE_TOO_LARGE') return 'enomem';
    if (code !== undefined && /^E[A-Z0-9]+$/.test(code)) return code.toLowerCase() as PosixError;
    throw error;
  }
}

const perform = (action: () => unknown): undefined | PosixError => attempt(() => void action());

function flagsOf(mode: OpenMode): number {
  if (!mode.write || mode.directory) return O_RDONLY;
  const options = (mode.append ? O_APPEND : 0) | (mode.truncate ? O_TRUNC : 0) | (mode.exclusive ? O_EXCL : 0);
  return (mode.read ? O_RDWR : O_WRONLY) | O_CREAT | options | (mode.sync ? O_SYNC : 0);
}

function typeOf(stats: fs.Stats): FileInfo['type'] {
  if (stats.isFile()) return 'regular';
  if (stats.isDirectory()) return 'directory';
  if (stats.isSymbolicLink()) return 'symlink';
  return stats.isCharacterDevice() || stats.isBlockDevice() ? 'device' : 'other';
}

const infoOf = (stats: fs.Stats, readable: boolean, writable: boolean): FileInfo => ({
  size: stats.size,
  type: typeOf(stats),
  access: readable ? (writable ? 'read_write' : 'read') : writable ? 'write' : 'none',
  accessedAt: Math.floor(stats.atimeMs / 1000),
  modifiedAt: Math.floor(stats.mtimeMs / 1000),
  changedAt: Math.floor(stats.ctimeMs / 1000),
  mode: stats.mode,
  links: stats.nlink,
  majorDevice: stats.dev,
  minorDevice: stats.rdev,
  // ERTS keeps the low 32 bits.
  inode: stats.ino % 2 ** 32,
  uid: stats.uid,
  gid: stats.gid,
});
