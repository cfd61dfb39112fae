import { type History, Versioned } from '../state/history.ts';
import type { FileInfo, Pending, ReadPurpose } from './file-system.ts';

/** The contents of a file of the read-only layer. They are no state of a run, whenever they arrive. */
export interface PackedFile {
  readonly size: number;
  read(purpose: ReadPurpose): Uint8Array | Pending;
}

/** What an inode is given when it is made. */
export interface Birth {
  readonly history: History;
  readonly number: number;
  readonly time: number;
  /** Part of the read-only layer. */
  readonly readOnly: boolean;
}

/** The one user of a virtual disk. */
export const USER_ID = 1000;
export const OWNER_READS = 0o400;
export const OWNER_WRITES = 0o200;
const TYPE_BITS = { directory: 0o040000, regular: 0o100000, symlink: 0o120000 };

export abstract class Inode extends Versioned {
  abstract readonly type: keyof typeof TYPE_BITS;
  abstract get size(): number;
  readonly number: number;
  readonly readOnly: boolean;
  links = 0;
  accessedAt: number;
  modifiedAt: number;
  changedAt: number;

  constructor(
    birth: Birth,
    public permissions: number,
  ) {
    super(birth.history);
    this.number = birth.number;
    this.readOnly = birth.readOnly;
    this.accessedAt = this.modifiedAt = this.changedAt = birth.time;
  }

  allows(permission: number): boolean {
    return (this.permissions & permission) !== 0;
  }

  touch(time: number): void {
    this.willChange();
    this.modifiedAt = this.changedAt = time;
  }

  info(): FileInfo {
    const { size, type, accessedAt, modifiedAt, changedAt, links } = this;
    const readable = this.allows(OWNER_READS);
    const writable = this.allows(OWNER_WRITES);
    const access = readable ? (writable ? 'read_write' : 'read') : writable ? 'write' : 'none';
    const identity = { majorDevice: 1, minorDevice: 0, inode: this.number, uid: USER_ID, gid: USER_ID };
    return {
      size,
      type,
      access,
      accessedAt,
      modifiedAt,
      changedAt,
      mode: TYPE_BITS[type] | this.permissions,
      links,
      ...identity,
    };
  }
}

export class Directory extends Inode {
  readonly type = 'directory';
  private readonly entries = new Map<string, Inode>();

  constructor(birth: Birth) {
    super(birth, birth.readOnly ? 0o555 : 0o755);
  }

  get size(): number {
    return 4096;
  }

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  names(): string[] {
    return [...this.entries.keys()].sort();
  }

  get(name: string): Inode | undefined {
    return this.entries.get(name);
  }

  link(name: string, inode: Inode): void {
    this.unlink(name);
    this.willChange();
    this.entries.set(name, inode);
    inode.willChange();
    inode.links++;
  }

  unlink(name: string): void {
    const inode = this.entries.get(name);
    if (inode === undefined) return;
    this.willChange();
    this.entries.delete(name);
    inode.willChange();
    inode.links--;
  }

  override snapshot(): object {
    return { ...this, entries: new Map(this.entries) };
  }
}

export class SymbolicLink extends Inode {
  readonly type = 'symlink';

  constructor(
    birth: Birth,
    readonly target: string,
  ) {
    super(birth, 0o777);
  }

  get size(): number {
    return this.target.length;
  }
}

export class ReadOnlyFile extends Inode {
  readonly type = 'regular';

  constructor(
    birth: Birth,
    readonly contents: PackedFile,
  ) {
    super(birth, 0o444);
  }

  get size(): number {
    return this.contents.size;
  }
}

const PAGE_SIZE = 16 * 1024;

/** A part of a file. Bytes past the end of `bytes` are zero, so a small file takes little room. */
class Page extends Versioned {
  bytes = new Uint8Array(0);

  write(offset: number, bytes: Uint8Array): void {
    this.willChange();
    const end = offset + bytes.length;
    if (end > this.bytes.length) {
      const larger = new Uint8Array(Math.min(PAGE_SIZE, Math.max(end, 2 * this.bytes.length)));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytes, offset);
  }

  clearFrom(offset: number): void {
    this.willChange();
    this.bytes.fill(0, offset);
  }

  override snapshot(): object {
    return { ...this, bytes: this.bytes.slice() };
  }
}

/** Kept in pages, so that a checkpoint copies only those that were written. */
export class WritableFile extends Inode {
  readonly type = 'regular';
  private length = 0;
  /** By index. A page that was never written is a hole. */
  private readonly pages = new Map<number, Page>();

  constructor(birth: Birth) {
    super(birth, 0o644);
  }

  get size(): number {
    return this.length;
  }

  /** Holes take no room. */
  get storedBytes(): number {
    return this.pages.size * PAGE_SIZE;
  }

  read(position: number, count: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(count, this.length - position)));
    for (const { index, offset, from, to } of piecesOf(position, bytes.length)) {
      const page = this.pages.get(index);
      if (page) bytes.set(page.bytes.subarray(offset, offset + to - from), from);
    }
    return bytes;
  }

  write(position: number, bytes: Uint8Array): void {
    this.willChange();
    for (const { index, offset, from, to } of piecesOf(position, bytes.length)) {
      const page = this.pages.get(index) ?? new Page(this.history);
      this.pages.set(index, page);
      page.write(offset, bytes.subarray(from, to));
    }
    this.length = Math.max(this.length, position + bytes.length);
  }

  resize(size: number): void {
    this.willChange();
    for (const [index, page] of this.pages) {
      const start = index * PAGE_SIZE;
      if (start >= size) this.pages.delete(index);
      else if (start + PAGE_SIZE > size) page.clearFrom(size - start);
    }
    this.length = size;
  }

  override snapshot(): object {
    return { ...this, pages: new Map(this.pages) };
  }
}

/** The bytes `from` to `to` of a transfer lie at `offset` in the page `index`. */
interface Piece {
  readonly index: number;
  readonly offset: number;
  readonly from: number;
  readonly to: number;
}

function piecesOf(position: number, count: number): Piece[] {
  const pieces: Piece[] = [];
  for (let from = 0; from < count; ) {
    const offset = (position + from) % PAGE_SIZE;
    const to = Math.min(count, from + PAGE_SIZE - offset);
    pieces.push({ index: Math.floor((position + from) / PAGE_SIZE), offset, from, to });
    from = to;
  }
  return pieces;
}
