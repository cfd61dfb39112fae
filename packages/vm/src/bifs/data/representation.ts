// BIFs that tell how a term is stored. They answer for a 64-bit ERTS.
import {
  allocateBits,
  atom,
  type Bitstring,
  booleanAtom,
  charlistOf,
  copyBits,
  displayTerm,
  ERROR,
  ExternalFun,
  FALSE,
  FlatMap,
  flatSize,
  isFixnum,
  isInteger,
  Kind,
  kindOf,
  MAX_HEAP_BINARY_BYTES,
  type Origin,
  type Pid,
  sharedSize,
  sliceBits,
  type Term,
  UNDEFINED,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import { aBitstring, aBoolean, aCount, anyTerm, bif, defineBifs, processBif } from '../define.ts';
import { anIntegerIn } from './arguments.ts';
import { NODE_NAMING } from './identifier-text.ts';

function termType(term: Term, localOrigin: Origin): string {
  const byOrigin = (name: string) => ((term as Pid).origin === localOrigin ? name : `external_${name}`);
  switch (kindOf(term)) {
    case Kind.Number:
      if (!isInteger(term)) return 'hfloat';
      return isFixnum(term) ? 'fixnum' : 'bignum';
    case Kind.Atom:
      return 'atom';
    case Kind.Reference:
      return byOrigin('reference');
    case Kind.Fun:
      return term instanceof ExternalFun ? 'export' : 'fun';
    case Kind.Port:
      return byOrigin('port');
    case Kind.Pid:
      return byOrigin('pid');
    case Kind.Tuple:
      return 'tuple';
    case Kind.Record:
      return 'record';
    case Kind.Map:
      return term instanceof FlatMap ? 'flatmap' : 'hashmap';
    case Kind.Nil:
      return 'nil';
    case Kind.Cons:
      return 'list';
    case Kind.Bitstring:
      return (term as Bitstring).bitSize <= MAX_HEAP_BINARY_BYTES * 8 ? 'heap_binary' : 'sub_binary';
  }
}

export const representationBifs = [
  ...defineBifs('erts_debug', {
    'flat_size/1': processBif([anyTerm], (process, term) => flatSize(term, process.node.origin)),
    'size_shared/1': processBif([anyTerm], (process, term) => sharedSize(term, process.node.origin)),
    'unaligned_bitstring/2': bif([aBitstring, anIntegerIn(1, 7)], ({ bytes, bitOffset, bitSize }, offset) => {
      const moved = sliceBits(allocateBits(offset + bitSize), offset, bitSize);
      copyBits(bytes, bitOffset, moved.bytes, moved.bitOffset, bitSize);
      return moved;
    }),
    // Terms never change, so a term is its own copy.
    'copy_shared/2': bif([anyTerm, aBoolean], (term) => term),
    // As in an ERTS that has no interpreter, and was built without lock counting.
    'interpreter_size/0': bif([], () => 0),
    'disassemble/1': bif([anyTerm], () => FALSE),
    'lcnt_clear/0': bif([], () => ERROR),
    'lcnt_collect/0': bif([], () => ERROR),
    'lcnt_control/1': bif([anyTerm], () => badarg()),
    'lcnt_control/2': bif([anyTerm, anyTerm], () => badarg()),
    'same/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(left === right)),
  }),
  ...defineBifs('erts_internal', {
    'term_type/1': processBif([anyTerm], (process, term) => atom(termType(term, process.node.origin))),
    'term_to_string/2': bif([anyTerm, anyTerm], (term, limit) => {
      if (limit === UNDEFINED) return charlistOf(displayTerm(term, NODE_NAMING));
      if (!aCount(limit)) return badarg();
      const text = displayTerm(term, { ...NODE_NAMING, maxLength: limit + 1 });
      return charlistOf(text.length > limit ? `${text.slice(0, limit)}... ` : text);
    }),
  }),
];
