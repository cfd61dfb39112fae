import {
  atom,
  binaryOf,
  booleanAtom,
  bytesOf,
  charlistOf,
  decodeUtf8,
  ERROR,
  encodeUtf8,
  isBinary,
  type Term,
  textOf,
} from '@beamscope/term';
import { aBinary, anyTerm, bif, defineBifs } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';

/** File names are always UTF-8, as under `erl +fnu`. */
export const fileNameBifs = [
  ...defineBifs('file', {
    'native_name_encoding/0': bif([], () => atom('utf8')),
  }),
  ...defineBifs('prim_file', {
    'internal_name2native/1': bif([anyTerm], (name) => {
      const bytes = bytesOfName(name);
      if (bytes === undefined || bytes.includes(0)) return badarg();
      const terminated = new Uint8Array(bytes.length + 1);
      terminated.set(bytes);
      return binaryOf(terminated);
    }),
    'internal_native2name/1': bif([aBinary], (name) => {
      const text = decodeUtf8(bytesOf(name));
      return text === undefined ? [ERROR, atom('warning')] : charlistOf(text);
    }),
    'internal_normalize_utf8/1': bif([aBinary], (name) => {
      const text = decodeUtf8(bytesOf(name));
      return text === undefined ? badarg() : charlistOf(text.normalize('NFC'));
    }),
    'is_translatable/1': bif([aBinary], (name) => booleanAtom(decodeUtf8(bytesOf(name)) !== undefined)),
  }),
];

function bytesOfName(name: Term): Uint8Array | undefined {
  if (isBinary(name)) return bytesOf(name);
  const text = textOf(name);
  return text === undefined ? undefined : encodeUtf8(text);
}
