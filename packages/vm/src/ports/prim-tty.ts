import {
  atom,
  binaryOf,
  binaryOfText,
  booleanAtom,
  decodeUtf8,
  ERROR,
  FALSE,
  iodataToBytes,
  NIL,
  OK,
  Reference,
  type Term,
  TermMap,
  TRUE,
} from '@beamscope/term';
import { aCount, anAtom, anyTerm, aSmallInteger, bif, defineNifs, processBif } from '../bifs/define.ts';
import { oneOf } from '../bifs/options.ts';
import { badarg } from '../execution/errors.ts';
import type { Process } from '../processes/process.ts';

const NOT_SUPPORTED = [ERROR, atom('enotsup')];

/** What a `prim_tty` handle writes to. */
class Output {
  constructor(readonly stream: 'stdout' | 'stderr') {}
}

/** We take every terminal for an ANSI one. Each capability is here under its termcap and its terminfo name. */
const CAPABILITIES = new Map(
  [
    ['up cuu1', '\x1b[A'],
    ['do cud1', '\n'],
    ['nd cuf1', '\x1b[C'],
    ['le cub1', '\b'],
    ['cd ed', '\x1b[J'],
    ['ce el', '\x1b[K'],
    ['cl clear', '\x1b[H\x1b[2J'],
    ['ta ht', '\t'],
  ].flatMap(([names, sequence]) => names.split(' ').map((name) => [name, sequence] as const)),
);

const capabilityName = (name: Term): string =>
  decodeUtf8(iodataToBytes(name) ?? new Uint8Array(0))?.replace('\0', '') ?? '';

const stringCapability = bif([anyTerm], (name) => {
  const sequence = CAPABILITIES.get(capabilityName(name));
  return sequence === undefined ? FALSE : [OK, binaryOfText(sequence)];
});
const flagCapability = bif([anyTerm], (name) => booleanAtom(['bs', 'xn', 'xenl'].includes(capabilityName(name))));
const numberCapability = bif([anyTerm], () => FALSE);

const create = ({ node }: Process, stream: Term): Term => [
  OK,
  node.makeReference(new Output(oneOf(stream, ['stderr']) ?? 'stdout')),
];

function setRaw({ node }: Process, isRaw: boolean): Term {
  const { screen } = node.host.streams;
  if (screen === undefined) return isRaw ? NOT_SUPPORTED : OK;
  screen.setRawInput(isRaw);
  return OK;
}

const optionOf = (options: Term, name: string): Term | undefined =>
  options instanceof TermMap ? options.get(atom(name)) : undefined;

function select(process: Process, terminal: Term, reader: Term): Term {
  process.node.terminal.select(process, terminal, reader);
  return OK;
}

function read(process: Process, terminal: Term, reader: Term, most = Number.POSITIVE_INFINITY): Term {
  const bytes = process.node.terminal.read(most);
  if (bytes === undefined) return [ERROR, atom('closed')];
  select(process, terminal, reader);
  return [OK, binaryOf(bytes)];
}

/** The standard streams as `user_drv` sees them, from OTP 26 on. Where a NIF is here twice, the second is OTP 29's. */
export const primTtyNifs = defineNifs('prim_tty', {
  'isatty/1': processBif([anyTerm], ({ node }) => booleanAtom(node.host.streams.screen !== undefined)),
  'tty_is_open/2': bif([anyTerm, anAtom], () => TRUE),
  'tty_create/0': processBif([], (process) => create(process, NIL)),
  'tty_create/1': processBif([anAtom], create),
  'tty_init/3': processBif([anyTerm, anyTerm, anyTerm], (process, _terminal, _stream, options) =>
    setRaw(process, optionOf(options, 'canon') !== TRUE),
  ),
  // The handle for standard error must leave the input as it is.
  'tty_init/2': processBif([anyTerm, anyTerm], (process, _terminal, options) =>
    optionOf(options, 'input') === atom('disabled') ? OK : setRaw(process, optionOf(options, 'input') === atom('raw')),
  ),
  'tty_set/1': bif([anyTerm], () => OK),
  'tty_window_size/1': processBif([anyTerm], ({ node }) => {
    const size = node.host.streams.screen?.size();
    return size === undefined ? NOT_SUPPORTED : [OK, [size.columns, size.rows]];
  }),
  'tty_encoding/1': bif([anyTerm], () => atom('utf8')),
  // OTP then goes by the environment variables of the locale, and by its own table of widths.
  'setlocale/1': bif([anyTerm], () => atom('primitive')),
  'sizeof_wchar/0': bif([], () => 4),
  'wcwidth/1': bif([anyTerm], () => NOT_SUPPORTED),
  'wcswidth/1': bif([anyTerm], () => NOT_SUPPORTED),
  'isprint/1': bif([aSmallInteger], (code) => booleanAtom(code >= 32 && code < 127)),

  'tgetent_nif/1': bif([anyTerm], () => OK),
  'setupterm_nif/0': processBif([], ({ node }) => (node.host.streams.screen === undefined ? NOT_SUPPORTED : OK)),
  'tgetstr_nif/1': stringCapability,
  'tigetstr_nif/1': stringCapability,
  'tgetflag_nif/1': flagCapability,
  'tigetflag_nif/1': flagCapability,
  'tgetnum_nif/1': numberCapability,
  'tigetnum_nif/1': numberCapability,
  // None of our capabilities takes parameters.
  'tputs_nif/2': bif([anyTerm, anyTerm], (sequence) => [OK, binaryOfText(capabilityName(sequence))]),

  'tty_select/3': processBif([anyTerm, anyTerm, anyTerm], (process, terminal, _signals, reader) =>
    select(process, terminal, reader),
  ),
  'tty_select/2': processBif([anyTerm, anyTerm], select),
  'read_nif/2': processBif([anyTerm, anyTerm], read),
  'read_nif/3': processBif([anyTerm, anyTerm, aCount], read),
  'write_nif/2': processBif([anyTerm, anyTerm], ({ node }, terminal, data) => {
    const bytes = iodataToBytes(data);
    if (bytes === undefined || !(terminal instanceof Reference && terminal.resource instanceof Output)) return badarg();
    node.host.streams.write(terminal.resource.stream, bytes);
    return OK;
  }),
});
