// `erl_ddll` on a node whose drivers are all built in. No other can be loaded.
import {
  Atom,
  atom,
  booleanAtom,
  charlistOf,
  decodeUtf8,
  ERROR,
  elementsOf,
  iodataToBytes,
  isTuple,
  listOf,
  OK,
  type Term,
  TRUE,
} from '@beamscope/term';
import { anyTerm, aReference, aTuple, bif, defineBifs, processBif } from '../bifs/define.ts';
import { flagsOf, oneOf, optionsOf } from '../bifs/options.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import { RAM_FILE_DRIVER } from './ram-file.ts';

const LINKED_IN = ['tcp_inet', 'udp_inet', RAM_FILE_DRIVER];
const LINKED_IN_DRIVER = atom('linked_in_driver');
const NOT_LOADED = [ERROR, atom('not_loaded')];
/** The number that ERTS gives the first message from the system's loader. */
const CANNOT_OPEN = -10;

const MESSAGES = new Map<Term, string>([
  [-1, 'No driver init in dynamic library'],
  [CANNOT_OPEN, 'Beamscope cannot run native code'],
  ...Object.entries({
    already_loaded: 'DDLL driver is already loaded successfully',
    bad_driver_name: 'Bad driver name',
    driver_incorrect_version: 'Driver compiled with incorrect version of erl_driver.h',
    driver_init_failed: 'Driver init failed',
    inconsistent: 'Driver name and/or driver options are inconsistent with currently loaded driver',
    linked_in_driver: 'Driver is statically linked and cannot be loaded/unloaded',
    no_driver_init: 'No driver init in dynamic library',
    not_loaded: 'DDLL driver is not loaded',
    not_loaded_by_this_process: 'DDLL driver was not loaded by this process',
    not_pending: 'DDLL load not pending for this driver name',
    pending_process: 'Driver is loaded by others when attempting option {reload, pending_driver}',
    pending_reload: 'Driver reloading is already pending',
    permanent: 'DDLL driver is permanent an cannot be unloaded/loaded',
  }).map(([name, message]) => [atom(name), message] as const),
]);

const ITEMS = ['processes', 'driver_options', 'port_count', 'awaiting_load', 'awaiting_unload'] as const;

function nameOf(term: Term): string | undefined {
  if (term instanceof Atom) return term.name;
  const bytes = iodataToBytes(term);
  return bytes && decodeUtf8(bytes);
}

const isPendingKind = (value: Term | undefined): boolean => oneOf(value, ['pending', 'pending_driver']) !== undefined;

function tryLoad(path: Term, driver: Term, optionList: Term): Result {
  const name = nameOf(driver);
  const options = optionsOf(optionList);
  const isValid = options?.every(([option, value]) =>
    option === 'driver_options'
      ? value !== undefined && flagsOf(value, 'kill_ports') !== undefined
      : (option === 'monitor' || option === 'reload') && isPendingKind(value),
  );
  if (!isValid || name === undefined || iodataToBytes(path) === undefined) return badarg();
  if (LINKED_IN.includes(name)) return [ERROR, LINKED_IN_DRIVER];
  return options?.some(([option]) => option === 'reload') ? NOT_LOADED : [ERROR, [atom('open_error'), CANNOT_OPEN]];
}

function tryUnload(driver: Term, options: Term): Result {
  const name = nameOf(driver);
  const isValid = elementsOf(options)?.every((option) =>
    isTuple(option)
      ? option.length === 2 && option[0] === atom('monitor') && isPendingKind(option[1])
      : option === atom('kill_ports'),
  );
  if (!isValid || name === undefined) return badarg();
  return LINKED_IN.includes(name) ? [ERROR, LINKED_IN_DRIVER] : NOT_LOADED;
}

function info(driver: Term, item: Term): Result {
  if (!LINKED_IN.includes(nameOf(driver) ?? '')) return badarg();
  if (oneOf(item, ['linked_in_driver', 'permanent'])) return booleanAtom(item === LINKED_IN_DRIVER);
  return oneOf(item, ITEMS) ? LINKED_IN_DRIVER : badarg();
}

/** No driver will ever come or go, so the answer comes at once. */
function monitor(process: Process, type: Term, item: readonly Term[]): Result {
  const name = item.length === 2 ? nameOf(item[0]) : undefined;
  if (type !== atom('driver') || name === undefined || !oneOf(item[1], ['loaded', 'unloaded', 'unloaded_only']))
    return badarg();
  const reference = process.node.makeReference();
  const [tag, state] = LINKED_IN.includes(name) ? ['UP', 'permanent'] : ['DOWN', 'unloaded'];
  process.deliver([atom(tag), reference, type, item[0], atom(state)]);
  return reference;
}

export const ddllBifs = defineBifs('erl_ddll', {
  'loaded_drivers/0': bif([], () => [OK, listOf(LINKED_IN.map((name) => charlistOf(name)))]),
  'try_load/3': bif([anyTerm, anyTerm, anyTerm], tryLoad),
  'try_unload/2': bif([anyTerm, anyTerm], tryUnload),
  'info/2': bif([anyTerm, anyTerm], info),
  'monitor/2': processBif([anyTerm, aTuple], monitor),
  'demonitor/1': bif([aReference], () => TRUE),
  'format_error_int/1': bif([anyTerm], (error) => {
    const isOpenError = isTuple(error) && error.length === 2 && error[0] === atom('open_error');
    const message = isOpenError || error instanceof Atom ? MESSAGES.get(isOpenError ? error[1] : error) : undefined;
    return message === undefined ? badarg() : charlistOf(message);
  }),
});
