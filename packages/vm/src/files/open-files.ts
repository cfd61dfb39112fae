import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { Cell, VersionedMap } from '../state/containers.ts';
import { Versioned } from '../state/history.ts';
import type { FileHandle, OpenMode, PosixError } from './file-system.ts';

/** What the reference in a raw file descriptor stands for. */
export class OpenFile extends Versioned {
  position = 0;
  closed = false;

  constructor(
    readonly owner: Process,
    readonly handle: FileHandle,
    readonly mode: OpenMode,
  ) {
    super(owner.node.history);
  }

  moveTo(position: number): void {
    this.willChange();
    this.position = position;
  }
}

/** A node's side of the disk: its working directory, and the files that its processes have open. */
export class OpenFiles {
  readonly workingDirectory: Cell<string>;
  private readonly byOwner: VersionedMap<Process, readonly OpenFile[]>;

  constructor(node: Node) {
    this.workingDirectory = new Cell(node.history, node.host.files.initialDirectory);
    this.byOwner = new VersionedMap(node.history);
  }

  absolutePath(path: string): string {
    return path.startsWith('/') ? path : `${this.workingDirectory.value.replace(/\/$/, '')}/${path}`;
  }

  add(owner: Process, handle: FileHandle, mode: OpenMode): OpenFile {
    const file = new OpenFile(owner, handle, mode);
    this.byOwner.set(owner, [...(this.byOwner.get(owner) ?? []), file]);
    return file;
  }

  close(file: OpenFile): undefined | PosixError {
    const others = this.byOwner.get(file.owner)?.filter((other) => other !== file) ?? [];
    if (others.length > 0) this.byOwner.set(file.owner, others);
    else this.byOwner.delete(file.owner);
    file.willChange();
    file.closed = true;
    return file.handle.close();
  }

  ownerExited(process: Process): void {
    for (const file of this.byOwner.get(process) ?? []) this.close(file);
  }
}
