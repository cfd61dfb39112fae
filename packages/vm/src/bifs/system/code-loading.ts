import { BeamFileError, type Chunks, moduleDigest, readBeamFile, readChunks } from '@beamscope/beam';
import {
  type Atom,
  atom,
  type Bitstring,
  binaryOf,
  booleanAtom,
  bytesOf,
  charlistOf,
  ERROR,
  elementsOf,
  FALSE,
  listOf,
  OK,
  Reference,
  type Term,
  TRUE,
  textOf,
  UNDEFINED,
} from '@beamscope/term';
import type { LoadedModule } from '../../code/loaded-module.ts';
import { isTrusted, verify } from '../../code/verification.ts';
import { trap, withFlatStack } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import { chargeReductions, type Result } from '../../execution/machine.ts';
import { FrameCursor } from '../../execution/stack.ts';
import { logError } from '../../processes/exit.ts';
import type { Process } from '../../processes/process.ts';
import { Cell } from '../../state/containers.ts';
import {
  aBinary,
  aBoolean,
  anAtom,
  anyTerm,
  aPid,
  aReference,
  aTuple,
  bif,
  defineBifs,
  processBif,
} from '../define.ts';

/** What `prepare_loading` gives. It is empty once it has been loaded. */
class PreparedCode extends Cell<LoadedModule | undefined> {}

const preparedOf = (term: Term): PreparedCode | undefined =>
  term instanceof Reference && term.resource instanceof PreparedCode && term.resource.value !== undefined
    ? term.resource
    : undefined;

function prepareLoading(process: Process, module: Atom, code: Bitstring): Term {
  const { node } = process;
  const refuse = (why: string): Term => {
    logError(process, 'Error loading module ~tp:~n  ~ts~n', [module, charlistOf(why)]);
    return [ERROR, atom('badfile')];
  };
  try {
    const file = readBeamFile(bytesOf(code));
    chargeReductions(code.bitSize / 800);
    if (file.name !== module) return refuse(`module name in object code is ${file.name.name}`);
    if (!isTrusted(bytesOf(code))) verify(node, file);
    return node.makeReference(new PreparedCode(node.history, node.code.makeVersion(file)));
  } catch (error) {
    if (error instanceof BeamFileError) return refuse(error.message);
    throw error;
  }
}

/** Loads all of the modules or none. */
function finishLoading({ node }: Process, list: Term): Result {
  const prepared = elementsOf(list)?.map(preparedOf);
  if (prepared === undefined || prepared.includes(undefined)) return badarg();
  const versions = prepared.map((cell) => cell?.value as LoadedModule);
  if (versions.length > 1 && versions.some(({ file }) => file.onLoad !== undefined)) return badarg();
  const names = versions.map(({ name }) => name);
  const duplicated = names.filter((name, at) => names.indexOf(name) !== at);
  if (duplicated.length > 0) return [atom('duplicated'), listOf([...new Set(duplicated)])];
  const unpurged = names.filter((name) => node.code.current(name) !== undefined && node.code.old(name) !== undefined);
  if (unpurged.length > 0) return [atom('not_purged'), listOf(unpurged)];

  for (const cell of prepared as PreparedCode[]) cell.value = undefined;
  if (versions[0]?.file.onLoad !== undefined) {
    node.code.setAwaitingOnLoad(names[0], versions[0]);
    return [atom('on_load'), listOf(names)];
  }
  for (const version of versions) node.code.install(version);
  return OK;
}

/** Whether a process is in the old version of a module, or will return to it. Its stack must be flat. */
function runsOldCode(process: Process, module: Atom): boolean {
  const old = process.node.code.old(module);
  if (old === undefined) return false;
  for (const frames = new FrameCursor(process); frames.next(); )
    if (frames.owner?.version?.forms === old.forms) return true;
  return false;
}

/** `erts_code_purger` prepares, looks at every process, and then completes or aborts. */
function purgeModule({ node }: Process, module: Atom, phase: Atom): Result {
  switch (phase.name) {
    case 'prepare':
      return booleanAtom(node.code.old(module) !== undefined);
    case 'prepare_on_load':
      node.code.setAwaitingOnLoad(module, undefined);
      return FALSE;
    case 'complete':
      node.code.purge(module);
      return TRUE;
    case 'abort':
      return FALSE;
    default:
      return badarg();
  }
}

function requestSystemTask(requester: Process, pid: Term, [task, requestId, subject]: readonly Term[]): Result {
  const target =
    aPid(pid) && pid.origin.name === requester.node.origin.name
      ? (requester.node.processes.find(pid) ?? 'dead')
      : undefined;
  const checksCode = task === atom('check_process_code');
  if (
    target === undefined ||
    subject === undefined ||
    !anAtom(subject) ||
    !(checksCode || task === atom('garbage_collect'))
  )
    return badarg();
  return withFlatStack(() => {
    if (!checksCode && target !== 'dead') {
      requester.node.counters.noteCollection();
      target.tracee?.noteCollection(subject.name === 'major');
    }
    requester.deliver([
      task,
      requestId,
      booleanAtom(target !== 'dead' && (!checksCode || runsOldCode(target, subject))),
    ]);
    return OK;
  });
}

function fromChunks(code: Bitstring, read: (chunks: Chunks) => Uint8Array | undefined): Term {
  try {
    const bytes = read(readChunks(bytesOf(code)));
    return bytes === undefined ? UNDEFINED : binaryOf(bytes);
  } catch (error) {
    if (error instanceof BeamFileError) return UNDEFINED;
    throw error;
  }
}

/** A NIF of ours already stands in its function's place, so there is nothing to load. */
const loadNif = (process: Process, path: Term): Result =>
  withFlatStack(() => {
    const frames = new FrameCursor(process);
    const caller = frames.next() ? frames.owner : undefined;
    if (caller?.version?.hasNatives) return OK;
    const why = `Failed to load NIF library '${textOf(path) ?? caller?.module.name}': Beamscope cannot run native code`;
    return [ERROR, [atom('load_failed'), charlistOf(why)]];
  });

export const codeLoadingBifs = [
  ...defineBifs('erlang', {
    'finish_loading/1': processBif([anyTerm], finishLoading),
    'has_prepared_code_on_load/1': bif([aReference], (reference) => {
      const prepared = preparedOf(reference);
      return prepared === undefined ? badarg() : booleanAtom(prepared.value?.file.onLoad !== undefined);
    }),
    'call_on_load_function/1': processBif([anAtom], ({ node }, module) => {
      const version = node.code.awaitingOnLoad(module);
      return version?.file.onLoad === undefined ? badarg() : trap(version.callableOf(version.file.onLoad), []);
    }),
    'finish_after_on_load/2': processBif([anAtom, aBoolean], ({ node }, module, keep) => {
      const version = node.code.awaitingOnLoad(module);
      if (version === undefined) return badarg();
      if (keep === TRUE) node.code.install(version);
      return TRUE;
    }),
    'delete_module/1': processBif([anAtom], ({ node }, module) => {
      if (node.code.old(module) !== undefined) return badarg();
      if (node.code.current(module) === undefined) return UNDEFINED;
      node.code.retire(module);
      node.tracing.breakpoints.forget(module);
      return TRUE;
    }),
    'check_old_code/1': processBif([anAtom], ({ node }, module) => booleanAtom(node.code.old(module) !== undefined)),
    'load_nif/2': processBif([anyTerm, anyTerm], loadNif),
  }),
  ...defineBifs('erts_internal', {
    'prepare_loading/2': processBif([anAtom, aBinary], prepareLoading),
    'purge_module/2': processBif([anAtom, anAtom], purgeModule),
    'check_process_code/1': processBif([anAtom], (process, module) =>
      withFlatStack(() => booleanAtom(runsOldCode(process, module))),
    ),
    'request_system_task/3': processBif([anyTerm, anAtom, aTuple], (process, pid, _priority, request) =>
      requestSystemTask(process, pid, request),
    ),
    'beamfile_chunk/2': bif([aBinary, anyTerm], (code, name) => {
      const chunkName = textOf(name);
      return chunkName?.length === 4 ? fromChunks(code, (chunks) => chunks.get(chunkName)) : badarg();
    }),
    'beamfile_module_md5/1': bif([aBinary], (code) => fromChunks(code, moduleDigest)),
  }),
];
