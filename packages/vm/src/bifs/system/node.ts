import {
  atom,
  Bitstring,
  bytesOf,
  charlistOf,
  displayTerm,
  encodeUtf8,
  isInteger,
  Pid,
  Port,
  Reference,
  type Term,
  TRUE,
  textOf,
} from '@beamscope/term';
import { switchOut } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Halt } from '../../node.ts';
import type { Process } from '../../processes/process.ts';
import { aBoolean, anyTerm, aPid, bif, defineBifs, processBif } from '../define.ts';
import { booleanOf, flagsOf, oneOf, optionsOf } from '../options.ts';
import { switchWallTime } from './scheduler-time.ts';

const ABORTED = 134;

function haltOf(how: Term): Halt | undefined {
  if (isInteger(how)) return how < 0 ? undefined : { status: Number(BigInt(how) & 255n) };
  if (how === atom('abort')) return { status: ABORTED };
  const slogan = textOf(how);
  return slogan === undefined ? undefined : { status: 1, slogan };
}

function halt(process: Process, how: Term, optionList: Term): Result {
  const isValid = optionsOf(optionList)?.every(([name, value]) =>
    name === 'flush' ? booleanOf(value) !== undefined : name === 'flush_timeout' && value !== undefined,
  );
  if (!isValid) return badarg('badopt');
  const halted = haltOf(how);
  if (halted === undefined) return badarg();
  process.node.halt.value = halted;
  return switchOut(TRUE);
}

function displayString({ node }: Process, device: Term, string: Term): Result {
  const stream = oneOf(device, ['stdout', 'stderr', 'stdin']);
  const text = textOf(string);
  const bytes = string instanceof Bitstring ? bytesOf(string) : text === undefined ? undefined : encodeUtf8(text);
  if (stream === undefined || bytes === undefined) return badarg();
  node.host.streams.write(stream === 'stderr' ? 'stderr' : 'stdout', bytes);
  return TRUE;
}

export const nodeBifs = [
  ...defineBifs('erlang', {
    'node/0': processBif([], ({ node }) => node.origin.name),
    'node/1': bif([anyTerm], (term) =>
      term instanceof Pid || term instanceof Port || term instanceof Reference ? term.origin.name : badarg(),
    ),
    'make_ref/0': processBif([], ({ node }) => node.makeReference()),
    'unique_integer/0': processBif([], ({ node }) => node.uniqueInteger()),
    'unique_integer/1': processBif([anyTerm], ({ node }, options) =>
      flagsOf(options, 'positive', 'monotonic') === undefined ? badarg() : node.uniqueInteger(),
    ),

    'halt/2': processBif([anyTerm, anyTerm], halt),
    'display/1': processBif([anyTerm], ({ node }, term) => {
      node.host.streams.write('stdout', encodeUtf8(`${displayTerm(term)}\r\n`));
      return TRUE;
    }),
    'display_nl/0': processBif([], (process) => displayString(process, atom('stderr'), charlistOf('\n'))),
    'display_string/1': processBif([anyTerm], (process, string) => displayString(process, atom('stderr'), string)),
    'display_string/2': processBif([anyTerm, anyTerm], displayString),
    // As in an ERTS that was built without DTrace.
    'dt_spread_tag/1': bif([aBoolean], () => TRUE),
    'dt_restore_tag/1': bif([anyTerm], (tag) => (tag === TRUE ? TRUE : badarg())),
    'dt_get_tag/0': bif([], () => atom('undefined')),
    'dt_get_tag_data/0': bif([], () => atom('undefined')),
    'dt_put_tag/1': bif([anyTerm], () => atom('undefined')),
    'dt_append_vm_tag_data/1': bif([anyTerm], (data) => data),
    'dt_prepend_vm_tag_data/1': bif([anyTerm], (data) => data),
  }),
  ...defineBifs('erts_internal', {
    'get_creation/0': processBif([], ({ node }) => node.origin.creation || atom('undefined')),
    'scheduler_wall_time/1': processBif([aBoolean], ({ node }, flag) => switchWallTime(node, flag)),
  }),
  ...defineBifs('net_kernel', { 'dflag_unicode_io/1': bif([aPid], () => TRUE) }),
];
