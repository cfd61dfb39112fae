import { posix } from 'node:path';
import type { FileSystem } from '@beamscope/vm';

/** One disk, with another in the place of one of its folders. */
export class MountedDisk implements FileSystem {
  readonly initialDirectory: string;

  constructor(
    private readonly base: FileSystem,
    private readonly mountPoint: string,
    private readonly mounted: FileSystem,
  ) {
    this.initialDirectory = base.initialDirectory;
  }

  readFile: FileSystem['readFile'] = (path, purpose) => this.at(path, (disk, own) => disk.readFile(own, purpose));
  listDirectory: FileSystem['listDirectory'] = (path) => this.at(path, (disk, own) => disk.listDirectory(own));
  open: FileSystem['open'] = (path, mode) => this.at(path, (disk, own) => disk.open(own, mode));
  openDescriptor: FileSystem['openDescriptor'] = (descriptor) => this.base.openDescriptor(descriptor);
  info: FileSystem['info'] = (path, followLinks) => this.at(path, (disk, own) => disk.info(own, followLinks));
  readLink: FileSystem['readLink'] = (path) => this.at(path, (disk, own) => disk.readLink(own));
  realPath: FileSystem['realPath'] = (path) => this.at(path, (disk, own) => disk.realPath(own));
  makeDirectory: FileSystem['makeDirectory'] = (path) => this.at(path, (disk, own) => disk.makeDirectory(own));
  deleteFile: FileSystem['deleteFile'] = (path) => this.at(path, (disk, own) => disk.deleteFile(own));
  deleteDirectory: FileSystem['deleteDirectory'] = (path) => this.at(path, (disk, own) => disk.deleteDirectory(own));
  makeSymbolicLink: FileSystem['makeSymbolicLink'] = (target, path) =>
    this.at(path, (disk, own) => disk.makeSymbolicLink(target, own));
  setPermissions: FileSystem['setPermissions'] = (path, mode) =>
    this.at(path, (disk, own) => disk.setPermissions(own, mode));
  setOwner: FileSystem['setOwner'] = (path, uid, gid) => this.at(path, (disk, own) => disk.setOwner(own, uid, gid));
  setTimes: FileSystem['setTimes'] = (path, accessedAt, modifiedAt) =>
    this.at(path, (disk, own) => disk.setTimes(own, accessedAt, modifiedAt));
  makeHardLink: FileSystem['makeHardLink'] = (existing, path) => this.between('makeHardLink', existing, path);
  rename: FileSystem['rename'] = (from, to) => this.between('rename', from, to);

  /** Calls the disk that a path leads to, with the path as that disk can follow it. */
  private at<Outcome>(path: string, action: (disk: FileSystem, path: string) => Outcome): Outcome {
    const plain = posix.normalize(path);
    if (this.isMounted(plain)) return action(this.mounted, plain);
    // A path that leaves the mounted folder by `..` passes through folders that the base lacks.
    return action(this.base, this.isMounted(path) ? plain : path);
  }

  private between(operation: 'makeHardLink' | 'rename', from: string, to: string): ReturnType<FileSystem['rename']> {
    return this.at(from, (source, ownFrom) =>
      this.at(to, (target, ownTo) => (source === target ? source[operation](ownFrom, ownTo) : 'exdev')),
    );
  }

  private isMounted(path: string): boolean {
    return path === this.mountPoint || path.startsWith(`${this.mountPoint}/`);
  }
}
