import {
  type Atom,
  atom,
  type Bitstring,
  binaryOfLatin1,
  binaryOfText,
  bytesOf,
  Cons,
  charlistOf,
  decodeLatin1,
  decodeUtf8,
  fitsAtom,
  isCodePoint,
  MAX_ATOM_LENGTH,
  NIL,
  type Term,
} from '@beamscope/term';
import { badarg, systemLimit } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Process } from '../../processes/process.ts';
import { aBinary, anAtom, anyTerm, bif, defineBifs, processBif } from '../define.ts';

export const LATIN1 = atom('latin1');
const UTF8 = atom('utf8');
const UNICODE = atom('unicode');

export const isUtf8 = (encoding: Term): boolean => encoding === UTF8 || encoding === UNICODE;
const anEncoding = (term: Term): term is Atom => term === LATIN1 || isUtf8(term);

/** Stops at the first character too many, so that a long list is too long even if it is also improper. */
function nameOfList(list: Term): string | undefined {
  let name = '';
  let rest = list;
  for (let count = 0; rest instanceof Cons; rest = rest.tail) {
    if (!isCodePoint(rest.head)) return undefined;
    name += String.fromCodePoint(rest.head);
    if (++count > MAX_ATOM_LENGTH) return name;
  }
  return rest === NIL ? name : undefined;
}

function nameOfBinary(binary: Bitstring, encoding: Atom): string | undefined {
  const bytes = bytesOf(binary);
  const isTooLong = bytes.length > 4 * MAX_ATOM_LENGTH;
  if (isTooLong) return decodeLatin1(bytes, 0, MAX_ATOM_LENGTH + 1);
  return encoding === LATIN1 ? decodeLatin1(bytes) : decodeUtf8(bytes);
}

function newAtom(process: Process, name: string | undefined): Result {
  if (name === undefined) return badarg();
  if (!fitsAtom(name)) return systemLimit();
  const made = atom(name);
  process.node.atoms.add(made);
  return made;
}

const existingAtom = (process: Process, name: string | undefined): Result =>
  (name === undefined ? undefined : process.node.atoms.find(name)) ?? badarg();

function atomToBinary({ name }: Atom, encoding: Atom): Result {
  if (encoding !== LATIN1) return binaryOfText(name);
  return /[\u0100-\uffff]/.test(name) ? badarg() : binaryOfLatin1(name);
}

export const atomBifs = defineBifs('erlang', {
  'atom_to_list/1': bif([anAtom], ({ name }) => charlistOf(name)),
  'atom_to_binary/2': bif([anAtom, anEncoding], atomToBinary),
  'list_to_atom/1': processBif([anyTerm], (process, list) => newAtom(process, nameOfList(list))),
  'list_to_existing_atom/1': processBif([anyTerm], (process, list) => existingAtom(process, nameOfList(list))),
  'binary_to_atom/2': processBif([aBinary, anEncoding], (process, binary, encoding) =>
    newAtom(process, nameOfBinary(binary, encoding)),
  ),
  'binary_to_existing_atom/2': processBif([aBinary, anEncoding], (process, binary, encoding) =>
    existingAtom(process, nameOfBinary(binary, encoding)),
  ),
});
