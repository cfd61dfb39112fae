import { booleanAtom, compare, compareExact, equal, exactEqual, FALSE, TRUE } from '@beamscope/term';
import { aBoolean, anyTerm, bif, defineBifs } from '../define.ts';

export const comparisonBifs = [
  ...defineBifs('erlang', {
    '=:=/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(exactEqual(left, right))),
    '=/=/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(!exactEqual(left, right))),
    '==/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(equal(left, right))),
    '/=/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(!equal(left, right))),
    '</2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(compare(left, right) < 0)),
    '=</2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(compare(left, right) <= 0)),
    '>/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(compare(left, right) > 0)),
    '>=/2': bif([anyTerm, anyTerm], (left, right) => booleanAtom(compare(left, right) >= 0)),
    // Of two terms that compare equal, both give the first.
    'min/2': bif([anyTerm, anyTerm], (left, right) => (compare(left, right) <= 0 ? left : right)),
    'max/2': bif([anyTerm, anyTerm], (left, right) => (compare(left, right) >= 0 ? left : right)),
    'not/1': bif([aBoolean], (operand) => booleanAtom(operand === FALSE)),
    'and/2': bif([aBoolean, aBoolean], (left, right) => (left === TRUE ? right : FALSE)),
    'or/2': bif([aBoolean, aBoolean], (left, right) => (left === TRUE ? TRUE : right)),
    'xor/2': bif([aBoolean, aBoolean], (left, right) => booleanAtom(left !== right)),
  }),
  ...defineBifs('erts_internal', {
    'cmp_term/2': bif([anyTerm, anyTerm], (left, right) => Math.sign(compareExact(left, right))),
  }),
];
