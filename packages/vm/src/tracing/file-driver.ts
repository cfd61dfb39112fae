import { atom, listOf, type Term } from '@beamscope/term';
import { retryAfterFreeze } from '../execution/control.ts';
import { notImplemented } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { isFailure, type OpenMode } from '../files/file-system.ts';
import type { OpenFile } from '../files/open-files.ts';
import type { Driver } from '../ports/port.ts';
import type { Process } from '../processes/process.ts';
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

const driverFor = (file: OpenFile): Driver => ({
  output(port, bytes) {
    const record = new Uint8Array(HEADER_SIZE + bytes.length);
    new DataView(record.buffer).setUint32(1, bytes.length);
    record.set(bytes, HEADER_SIZE);
    const failure = file.closed ? 'ebadf' : file.handle.write(file.position, record);
    if (failure === undefined) file.moveTo(file.position + record.length);
    else port.close(atom(failure));
  },
  // Nothing is buffered.
  control: (_port, operation): Term | undefined => (operation === FLUSH ? listOf([0]) : undefined),
  stop({ node }) {
    if (!file.closed) node.openFiles.close(file);
  },
});

export const namesTraceFileDriver = (command: string): boolean => command.startsWith(`${DRIVER_NAME} `);

/** The port that `dbg:trace_port(file, Name)` and `fprof` trace to. Gives an atom for an error. */
export function openTraceFile(process: Process, command: string): Result {
  const { node } = process;
  const name = /^\S+ n (.+)$/s.exec(command)?.[1];
  if (name === undefined) return notImplemented(`wrap logs in ${DRIVER_NAME}`);
  const handle = node.host.files.open(node.openFiles.absolutePath(name), WRITING);
  if (handle === 'pending') return retryAfterFreeze();
  if (isFailure(handle)) return atom(handle);
  const driver = driverFor(node.openFiles.add(process, handle, WRITING));
  const port = node.ports.open(command, driver, { binary: false, eof: true }, process.pid);
  process.link(port);
  tracePortOpening(process, port);
  return port.id;
}
