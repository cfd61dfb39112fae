import { Atom, atom, binaryOf, bytesOf, elementsOf, OK, Reference, type Term } from '@beamscope/term';
import {
  type ArgumentType,
  aList,
  aNumber,
  anyTerm,
  aSmallInteger,
  bif,
  defineNifs,
  type Implementation,
  processBif,
} from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { LIMITS } from '../limits.ts';
import { chargeForBytes } from '../memory/allocation.ts';
import type { Process } from '../processes/process.ts';
import { type FileHandle, isFailure, type OpenMode, type PosixError } from './file-system.ts';
import { OpenFile } from './open-files.ts';
import { atPath } from './path-nifs.ts';
import { binariesOf } from './prim-buffer.ts';
import { errorReply, fileInfoRecord, reply, statusReply } from './replies.ts';

const EOF = atom('eof');
const ADVICE = ['normal', 'random', 'sequential', 'will_need', 'dont_need', 'no_reuse'];
const POINTER_SIZE = 8;

const aFile = (term: Term): term is Reference & { readonly resource: OpenFile } =>
  term instanceof Reference && term.resource instanceof OpenFile;

/** A NIF whose first argument is a file that is still open. */
const fileNif = (
  others: readonly ArgumentType<Term>[],
  body: (file: OpenFile, ...others: Term[]) => Result,
): Implementation =>
  bif([aFile, ...others], ({ resource: file }, ...rest) => (file.closed ? errorReply('einval') : body(file, ...rest)));

/** The functions of `prim_file` that open a file or work on an open one. */
export const descriptorNifs = defineNifs('prim_file', {
  'open_nif/2': processBif([anyTerm, aList], (process, name, modes) => {
    const mode = openModeOf(elementsOf(modes) ?? []);
    return reply(
      atPath(process, name, (disk, path) => disk.open(path, mode)),
      (handle) => opened(process, handle, mode),
    );
  }),
  'file_desc_to_ref_nif/1': processBif([aSmallInteger], (process, descriptor) =>
    reply(process.node.host.files.openDescriptor(descriptor), (handle) =>
      opened(process, handle, openModeOf([atom('read'), atom('write')])),
    ),
  ),
  'close_nif/1': fileNif([], close),
  'delayed_close_nif/1': fileNif([], close),

  'read_nif/2': fileNif([aNumber], (file, count) => {
    if (!aPosition(count)) return errorReply('einval');
    return reply(read(file, file.position, count), (bytes) => {
      file.moveTo(file.position + bytes.length);
      return dataReply(bytes);
    });
  }),
  'pread_nif/3': fileNif([aNumber, aNumber], (file, position, count) => {
    if (!aPosition(position) || !aPosition(count)) return errorReply('einval');
    return reply(file.handle.seekable ? read(file, position, count) : 'espipe', dataReply);
  }),
  'ipread_s32bu_p32bu_nif/3': fileNif([aNumber, aNumber], (file, position, largestSize) =>
    aPosition(position) && aSmallInteger(largestSize) && largestSize < 2 ** 31
      ? readThroughPointer(file, position, largestSize)
      : errorReply('einval'),
  ),

  'write_nif/2': fileNif([anyTerm], (file, iovec) => {
    const bytes = joined(iovec);
    if (bytes === undefined) return badarg();
    return reply(write(file, file.position, bytes), (end) => {
      file.moveTo(end);
      return OK;
    });
  }),
  'pwrite_nif/3': fileNif([aNumber, anyTerm], (file, position, iovec) => {
    const bytes = joined(iovec);
    if (bytes === undefined) return badarg();
    if (!aPosition(position)) return errorReply('einval');
    return reply(file.handle.seekable ? write(file, position, bytes) : 'espipe', () => OK);
  }),

  'seek_nif/3': fileNif([anyTerm, anyTerm], (file, mark, offset) => {
    const base = positionOfMark(file, mark);
    if (base === undefined || !aSmallInteger(offset)) return badarg();
    if (isFailure(base)) return errorReply(base);
    const position = base + offset;
    if (position < 0 || !Number.isSafeInteger(position)) return errorReply('einval');
    file.moveTo(position);
    return [OK, position];
  }),
  'truncate_nif/1': fileNif([], (file) => statusReply(file.mode.write ? file.handle.resize(file.position) : 'einval')),
  // ERTS reserves the room without changing the size, so nothing shows but the checks.
  'allocate_nif/3': fileNif([aNumber, aNumber], (file, position, count) => {
    if (!aPosition(position) || !aPosition(count) || count === 0) return errorReply('einval');
    return file.mode.write ? OK : errorReply('ebadf');
  }),
  'advise_nif/4': fileNif([aNumber, aNumber, anyTerm], (_file, position, count, advice) =>
    aPosition(position) && aPosition(count) && advice instanceof Atom && ADVICE.includes(advice.name)
      ? OK
      : errorReply('einval'),
  ),
  'sync_nif/2': fileNif([aSmallInteger], (file) => statusReply(file.handle.sync())),
  'read_handle_info_nif/1': fileNif([], (file) => reply(file.handle.info(), fileInfoRecord)),
  'get_handle_nif/1': fileNif([], ({ handle: { descriptor } }) =>
    descriptor === undefined ? errorReply('enotsup') : binaryOf(new Uint8Array(Int32Array.of(descriptor).buffer)),
  ),
});

function aPosition(term: Term): term is number {
  return typeof term === 'number' && term >= 0;
}

function openModeOf(modes: readonly Term[]): OpenMode {
  const has = (name: string): boolean => modes.includes(atom(name));
  const append = has('append');
  const exclusive = has('exclusive');
  const write = has('write') || append || exclusive;
  const read = has('read') || !write;
  return { read, write, append, exclusive, truncate: !read && !append, sync: has('sync'), directory: has('directory') };
}

function opened(process: Process, handle: FileHandle, mode: OpenMode): Term {
  return [OK, process.node.makeReference(process.node.openFiles.add(process, handle, mode))];
}

function close(file: OpenFile): Term {
  return statusReply(file.owner.node.openFiles.close(file));
}

function dataReply(bytes: Uint8Array): Term {
  return bytes.length === 0 ? EOF : [OK, binaryOf(bytes)];
}

function read(file: OpenFile, position: number, count: number): Uint8Array | PosixError {
  if (!file.mode.read) return 'ebadf';
  const bytes = file.handle.read(position, Math.min(count, LIMITS.bitstringBytes + 1));
  if (isFailure(bytes)) return bytes;
  chargeForBytes(bytes.length);
  return bytes.length > LIMITS.bitstringBytes ? 'enomem' : bytes;
}

/** Gives the position after the bytes. As on Linux, a file in append mode takes every write at its end. */
function write(file: OpenFile, position: number, bytes: Uint8Array): number | PosixError {
  if (bytes.length === 0) return position;
  if (!file.mode.write) return 'ebadf';
  const start = file.mode.append ? sizeOf(file) : position;
  if (isFailure(start)) return start;
  return file.handle.write(start, bytes) ?? start + bytes.length;
}

function sizeOf(file: OpenFile): number | PosixError {
  const info = file.handle.info();
  return isFailure(info) ? info : info.size;
}

function positionOfMark(file: OpenFile, mark: Term): number | PosixError | undefined {
  if (mark !== atom('bof') && mark !== atom('cur') && mark !== EOF) return undefined;
  if (!file.handle.seekable) return 'espipe';
  if (mark === EOF) return sizeOf(file);
  return mark === atom('cur') ? file.position : 0;
}

function joined(iovec: Term): Uint8Array | undefined {
  const parts = binariesOf(iovec)?.map((binary) => bytesOf(binary));
  if (parts === undefined) return undefined;
  if (parts.length === 1) return parts[0];
  const bytes = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** For dets: reads `<<Size:32, Position:32>>`, and then the bytes that it points to. */
function readThroughPointer(file: OpenFile, position: number, largestSize: number): Result {
  const pointer = read(file, position, POINTER_SIZE);
  if (isFailure(pointer)) return errorReply(pointer);
  if (pointer.length < POINTER_SIZE) return EOF;
  const view = new DataView(pointer.buffer, pointer.byteOffset);
  const size = view.getUint32(0);
  const target = view.getUint32(4);
  if (size > largestSize) return EOF;
  return reply(read(file, target, size), (bytes) => [OK, [size, target, bytes.length === 0 ? EOF : binaryOf(bytes)]]);
}
