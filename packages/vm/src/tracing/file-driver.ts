import { atom, listOf, type Term } from '@beamscope/term';
import { retryAfterFreeze } from '../execution/control.ts';
import type { Result } from '../execution/machine.ts';
import { isFailure, type OpenMode, type Pending, type PosixError } from '../files/file-system.ts';
import type { OpenFile } from '../files/open-files.ts';
import type { Driver, OpenPort } from '../ports/port.ts';
import type { Process } from '../processes/process.ts';
import { Versioned } from '../state/history.ts';
import { tracePortOpening } from './port-events.ts';

const DRIVER_NAME = 'trace_file_drv';
const FLUSH = 'f'.charCodeAt(0);
/** A record is a zero, its length in four bytes, and a term in the external format. */
const HEADER_SIZE = 5;

const WRITING: OpenMode = {
  read: false,
  write: true,
  append: false,
  truncate: true,
  exclusive: false,
  sync: false,
  directory: false,
};

/** A wrap log: files that are numbered in a ring, of which the latest `count` are kept. */
interface Wrapping {
  /** A file is left once it has this many bytes, or, if there is a period, at the first event after that. */
  readonly size: number;
  readonly periodMilliseconds: number;
  readonly count: number;
  /** Where the number goes in the name. */
  readonly numberAt: number;
}

class TraceFile extends Versioned implements Driver {
  private file: OpenFile | undefined = undefined;
  private openedCount = 0;
  private openedAt = 0;

  constructor(
    private readonly owner: Process,
    private readonly name: string,
    private readonly wrapping: Wrapping | undefined,
  ) {
    super(owner.history);
  }

  openNext(): undefined | PosixError | Pending {
    const { host, openFiles } = this.owner.node;
    const handle = host.files.open(this.pathOf(this.openedCount), WRITING);
    if (isFailure(handle)) return handle;
    this.stop();
    const { count = Number.POSITIVE_INFINITY } = this.wrapping ?? {};
    if (this.openedCount >= count) host.files.deleteFile(this.pathOf(this.openedCount - count));
    this.willChange();
    this.file = openFiles.add(this.owner, handle, WRITING);
    this.openedCount++;
    this.openedAt = host.clock.now();
    return undefined;
  }

  output(port: OpenPort, bytes: Uint8Array): void {
    const { size = Number.POSITIVE_INFINITY, periodMilliseconds = 0 } = this.wrapping ?? {};
    const isOld = periodMilliseconds > 0 && port.node.host.clock.now() - this.openedAt >= periodMilliseconds * 1e6;
    let failure = (isOld ? this.openNext() : undefined) ?? this.append(bytes);
    if (periodMilliseconds === 0 && (this.file?.position ?? 0) >= size) failure ??= this.openNext();
    if (failure !== undefined) port.close(atom(failure));
  }

  // Nothing is buffered.
  control(_port: OpenPort, operation: number): Term | undefined {
    return operation === FLUSH ? listOf([0]) : undefined;
  }

  stop(): void {
    if (this.file?.closed === false) this.owner.node.openFiles.close(this.file);
  }

  private append(bytes: Uint8Array): undefined | PosixError {
    const { file } = this;
    if (file === undefined || file.closed) return 'ebadf';
    const record = new Uint8Array(HEADER_SIZE + bytes.length);
    new DataView(record.buffer).setUint32(1, bytes.length);
    record.set(bytes, HEADER_SIZE);
    const failure = file.handle.write(file.position, record);
    if (failure === undefined) file.moveTo(file.position + record.length);
    return failure;
  }

  /** The ring has one number more than it has files, and the gap shows a reader where it begins. */
  private pathOf(index: number): string {
    const { name, wrapping } = this;
    const numbered =
      wrapping && `${name.slice(0, wrapping.numberAt)}${index % (wrapping.count + 1)}${name.slice(wrapping.numberAt)}`;
    return this.owner.node.openFiles.absolutePath(numbered ?? name);
  }
}

export const namesTraceFileDriver = (command: string): boolean => command.startsWith(`${DRIVER_NAME} `);

/** The port that `dbg:trace_port(file, Name)` and `fprof` trace to. Gives an atom for an error. */
export function openTraceFile(process: Process, command: string): Result {
  const [, numbers, name] = /^\S+ (?:w ((?:\d+ ){4}))?n (.+)$/s.exec(command) ?? [];
  if (name === undefined) return atom('badarg');
  const [size, count, periodMilliseconds, numberAt] = numbers?.split(' ').map(Number) ?? [];
  const driver = new TraceFile(process, name, numbers ? { size, count, periodMilliseconds, numberAt } : undefined);
  const failure = driver.openNext();
  if (failure !== undefined) return failure === 'pending' ? retryAfterFreeze() : atom(failure);
  const port = process.node.ports.open(command, driver, { binary: false, eof: true }, process.pid);
  process.link(port);
  tracePortOpening(process, port);
  return port.id;
}
