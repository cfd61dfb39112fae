import { atom, binaryOf, booleanAtom, ERROR, FALSE, iodataToBytes, OK } from '@beamscope/term';
import { anAtom, anyTerm, aSmallInteger, bif, defineNifs, processBif } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';

const NOT_SUPPORTED = [ERROR, atom('enotsup')];

/** The standard streams as `user_drv` sees them when they are no terminal: bytes in and out, and no editing. */
export const primTtyNifs = defineNifs('prim_tty', {
  'isatty/1': bif([anAtom], () => FALSE),
  'tty_create/0': processBif([], ({ node }) => [OK, node.makeReference()]),
  'tty_window_size/1': bif([anyTerm], () => NOT_SUPPORTED),
  'tty_encoding/1': bif([anyTerm], () => atom('utf8')),
  // OTP then goes by the environment variables of the locale.
  'setlocale/1': bif([anyTerm], () => atom('primitive')),
  'sizeof_wchar/0': bif([], () => 4),
  'wcwidth/1': bif([anyTerm], () => NOT_SUPPORTED),
  'wcswidth/1': bif([anyTerm], () => NOT_SUPPORTED),
  'isprint/1': bif([aSmallInteger], (code) => booleanAtom(code >= 32 && code < 127)),

  'tty_select/3': processBif([anyTerm, anyTerm, anyTerm], (process, terminal, _signals, reader) => {
    process.node.terminal.select(process, terminal, reader);
    return OK;
  }),
  'read_nif/2': processBif([anyTerm, anyTerm], (process, terminal, reader) => {
    const bytes = process.node.terminal.read();
    if (bytes === undefined) return [ERROR, atom('closed')];
    process.node.terminal.select(process, terminal, reader);
    return [OK, binaryOf(bytes)];
  }),
  'write_nif/2': processBif([anyTerm, anyTerm], ({ node }, _terminal, data) => {
    const bytes = iodataToBytes(data);
    if (bytes === undefined) return badarg();
    node.host.streams.write('stdout', bytes);
    return OK;
  }),
});
