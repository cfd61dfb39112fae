import {
  arityOf,
  booleanAtom,
  Float,
  isFixnum,
  isFun,
  isInteger,
  isTuple,
  NativeRecord,
  Port,
  type Term,
  TermMap,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import { machine, type Result } from '../../execution/machine.ts';
import {
  aBinary,
  aBitstring,
  aBoolean,
  aFun,
  aList,
  aNumber,
  anAtom,
  anInteger,
  anyTerm,
  aPid,
  aReference,
  aTuple,
  bif,
  defineBifs,
} from '../define.ts';

const typeTest = (test: (term: Term) => boolean) => bif([anyTerm], (term) => booleanAtom(test(term)));

/** Takes a tag and a size for a tuple, or a module and a name for a native record. */
function isRecord(term: Term, first: Term, second: Term): Result {
  if (isInteger(second) && isFixnum(second))
    return booleanAtom(isTuple(term) && term.length === second && term[0] === first);
  if (!anAtom(second) || !machine.process.node.release.hasNativeRecords) return badarg();
  return booleanAtom(term instanceof NativeRecord && term.shape.module === first && term.shape.name === second);
}

export const typeTestBifs = defineBifs('erlang', {
  'is_atom/1': typeTest(anAtom),
  'is_binary/1': typeTest(aBinary),
  'is_bitstring/1': typeTest(aBitstring),
  'is_boolean/1': typeTest(aBoolean),
  'is_float/1': typeTest((term) => term instanceof Float),
  'is_function/1': typeTest(aFun),
  'is_integer/1': typeTest(anInteger),
  'is_list/1': typeTest(aList),
  'is_map/1': typeTest((term) => term instanceof TermMap),
  'is_number/1': typeTest(aNumber),
  'is_pid/1': typeTest(aPid),
  'is_port/1': typeTest((term) => term instanceof Port),
  'is_reference/1': typeTest(aReference),
  'is_tuple/1': typeTest(aTuple),
  'is_function/2': bif([anyTerm, anInteger], (term, arity) =>
    arity < 0 ? badarg() : booleanAtom(isFun(term) && arityOf(term) === arity),
  ),
  'is_integer/3': bif([anyTerm, anInteger, anInteger], (term, low, high) =>
    booleanAtom(isInteger(term) && term >= low && term <= high),
  ),
  'is_record/1': typeTest((term) => term instanceof NativeRecord),
  'is_record/2': bif([anyTerm, anAtom], (term, name) =>
    booleanAtom(isTuple(term) ? term[0] === name : term instanceof NativeRecord && term.shape.name === name),
  ),
  'is_record/3': bif([anyTerm, anAtom, anyTerm], isRecord),
});
