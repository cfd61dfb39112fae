import { atom, ERROR, OK, type Term } from '@beamscope/term';
import { retryAfterFreeze } from '../execution/control.ts';
import type { Result } from '../execution/machine.ts';
import { type FileInfo, isFailure, type Pending, type PosixError } from './file-system.ts';

export const errorReply = (error: PosixError): Term => [ERROR, atom(error)];

export const statusReply = (outcome: undefined | PosixError): Term =>
  outcome === undefined ? OK : errorReply(outcome);

/** What a NIF answers for the outcome of a call to the disk. */
export function reply<Value>(outcome: Value | PosixError | Pending, toTerm: (value: Value) => Term): Result {
  if (!isFailure(outcome)) return toTerm(outcome);
  return outcome === 'pending' ? retryAfterFreeze() : errorReply(outcome);
}

/** `#file_info{}`, as file.hrl declares it. */
export const fileInfoRecord = (info: FileInfo): Term => [
  atom('file_info'),
  info.size,
  atom(info.type),
  atom(info.access),
  info.accessedAt,
  info.modifiedAt,
  info.changedAt,
  info.mode,
  info.links,
  info.majorDevice,
  info.minorDevice,
  info.inode,
  info.uid,
  info.gid,
];
