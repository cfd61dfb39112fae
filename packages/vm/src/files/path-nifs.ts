import { binaryOf, bytesOf, isBinary, listOf, OK, type Term } from '@beamscope/term';
import { aCount, anyTerm, aSmallInteger, bif, defineNifs, type Native, processBif } from '../bifs/define.ts';
import { functionOf } from '../code/native-function.ts';
import { noteFileRead } from '../code/verification.ts';
import { savePendingCall, withFlatStack } from '../execution/control.ts';
import type { Result } from '../execution/machine.ts';
import { LIMITS } from '../limits.ts';
import { chargeForBytes } from '../memory/allocation.ts';
import type { Process } from '../processes/process.ts';
import { nameFromBytes, nameToBytes } from './file-names.ts';
import { type FileSystem, isFailure, type PosixError } from './file-system.ts';
import { purposeOfRead } from './read-purpose.ts';
import { errorReply, fileInfoRecord, reply, statusReply } from './replies.ts';

const LONGEST_PATH = 4095;

/** A name as `prim_file:internal_name2native/1` gives it, with a zero at its end. */
function decodeName(name: Term): { readonly text: string } | PosixError {
  if (!isBinary(name) || name.bitSize === 0) return 'einval';
  const bytes = bytesOf(name).subarray(0, -1);
  if (bytes.length > LONGEST_PATH) return 'enametoolong';
  return bytes.length === 0 ? 'enoent' : { text: nameFromBytes(bytes) };
}

/** Calls the disk with the absolute path that a name stands for. */
export function atPath<Outcome>(
  { node }: Process,
  name: Term,
  action: (disk: FileSystem, path: string) => Outcome,
): Outcome | PosixError {
  const decoded = decodeName(name);
  return isFailure(decoded) ? decoded : action(node.host.files, node.openFiles.absolutePath(decoded.text));
}

const atPaths = <Outcome>(
  process: Process,
  [first, second]: readonly Term[],
  action: (disk: FileSystem, first: string, second: string) => Outcome,
): Outcome | PosixError =>
  atPath(process, first, (_, firstPath) => atPath(process, second, (disk, path) => action(disk, firstPath, path)));

const nameBinary = (name: string): Term => binaryOf(nameToBytes(name));

/** The functions of `prim_file` that take a path. */
export const pathNifs: Native[] = defineNifs('prim_file', {
  'read_file_nif/1': processBif([anyTerm], (process, name) => withFlatStack(() => readFile(process, name))),
  'list_dir_nif/1': processBif([anyTerm], (process, name) =>
    reply(
      atPath(process, name, (disk, path) => disk.listDirectory(path)),
      (names) => [OK, listOf(names.map(nameBinary))],
    ),
  ),
  'read_info_nif/2': processBif([anyTerm, aSmallInteger], (process, name, followLinks) =>
    reply(
      atPath(process, name, (disk, path) => disk.info(path, followLinks !== 0)),
      fileInfoRecord,
    ),
  ),
  'read_link_nif/1': processBif([anyTerm], (process, name) =>
    reply(
      atPath(process, name, (disk, path) => disk.readLink(path)),
      ({ target }) => [OK, nameBinary(target)],
    ),
  ),

  'make_dir_nif/1': processBif([anyTerm], (process, name) =>
    statusReply(atPath(process, name, (disk, path) => disk.makeDirectory(path))),
  ),
  'make_hard_link_nif/2': processBif([anyTerm, anyTerm], (process, ...names) =>
    statusReply(atPaths(process, names, (disk, existing, path) => disk.makeHardLink(existing, path))),
  ),
  'make_soft_link_nif/2': processBif([anyTerm, anyTerm], (process, targetName, name) => {
    const target = decodeName(targetName);
    if (isFailure(target)) return errorReply(target);
    return statusReply(atPath(process, name, (disk, path) => disk.makeSymbolicLink(target.text, path)));
  }),
  'rename_nif/2': processBif([anyTerm, anyTerm], (process, ...names) => statusReply(atPaths(process, names, rename))),
  'del_file_nif/1': processBif([anyTerm], (process, name) => {
    const outcome = atPath(process, name, (disk, path) => disk.deleteFile(path));
    return statusReply(outcome === 'eisdir' ? 'eperm' : outcome);
  }),
  'del_dir_nif/1': processBif([anyTerm], (process, name) =>
    statusReply(
      atPath(process, name, (disk, path) => deleteDirectory(disk, path, process.node.openFiles.workingDirectory.value)),
    ),
  ),

  'set_permissions_nif/2': processBif([anyTerm, aCount], (process, name, mode) =>
    statusReply(atPath(process, name, (disk, path) => disk.setPermissions(path, mode & 0o7777))),
  ),
  'set_owner_nif/3': processBif([anyTerm, aSmallInteger, aSmallInteger], (process, name, uid, gid) =>
    statusReply(atPath(process, name, (disk, path) => disk.setOwner(path, uid, gid))),
  ),
  'set_time_nif/4': processBif(
    [anyTerm, aSmallInteger, aSmallInteger, aSmallInteger],
    (process, name, accessedAt, modifiedAt) =>
      statusReply(atPath(process, name, (disk, path) => disk.setTimes(path, accessedAt, modifiedAt))),
  ),

  'get_cwd_nif/0': processBif([], ({ node }) => [OK, nameBinary(node.openFiles.workingDirectory.value)]),
  'set_cwd_nif/1': processBif([anyTerm], (process, name) =>
    // The slash at the end makes the disk refuse anything but a directory.
    reply(
      atPath(process, name, (disk, path) => disk.realPath(`${path}/`)),
      ({ path }) => {
        process.node.openFiles.workingDirectory.value = path;
        return OK;
      },
    ),
  ),

  // These two are for Windows.
  'get_device_cwd_nif/1': bif([aSmallInteger], () => errorReply('enotsup')),
  'altname_nif/1': bif([anyTerm], () => errorReply('enotsup')),
});

function readFile(process: Process, name: Term): Result {
  const outcome = atPath(process, name, (disk, path) => {
    const bytes = disk.readFile(path, purposeOfRead(process));
    if (bytes instanceof Uint8Array) noteFileRead(process.node, path, bytes);
    return bytes;
  });
  // The NIF has returned by now, so nothing else would see to it that it is called again.
  if (outcome === 'pending') savePendingCall(functionOf(readFileNif), [name]);
  return reply(outcome, (bytes) => {
    chargeForBytes(bytes.length);
    return bytes.length > LIMITS.bitstringBytes ? errorReply('enomem') : [OK, binaryOf(bytes)];
  });
}

const [readFileNif] = pathNifs.filter(({ name }) => name === 'read_file_nif');

/** ERTS gives the same error on every system for each of these mistakes. */
function rename(disk: FileSystem, from: string, to: string): undefined | PosixError {
  const outcome = disk.rename(from, to);
  if (outcome !== undefined && from === '/') return 'einval';
  return outcome === 'enotempty' ? 'eexist' : outcome;
}

function deleteDirectory(disk: FileSystem, path: string, workingDirectory: string): undefined | PosixError {
  const outcome = disk.deleteDirectory(path);
  if (outcome !== 'enotempty' && outcome !== 'eexist') return outcome;
  const real = disk.realPath(path);
  return !isFailure(real) && real.path === workingDirectory ? 'einval' : 'eexist';
}
