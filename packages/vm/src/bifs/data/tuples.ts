import {
  blankTuple,
  type Cons,
  elementsOf,
  isTuple,
  lengthOf,
  listOf,
  type Term,
  type Tuple,
  withInserted,
  withRemoved,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { chargeForBytes, chargeForSlots } from '../../memory/allocation.ts';
import { BYTES } from '../../memory/sizes.ts';
import { anyTerm, aSmallInteger, aTuple, bif, defineBifs } from '../define.ts';
import { anIntegerIn } from './arguments.ts';

const MAX_TUPLE_SIZE = 2 ** 24 - 1;
const aTupleSize = anIntegerIn(0, MAX_TUPLE_SIZE);

const hasPosition = (tuple: Tuple, position: number): boolean => position >= 1 && position <= tuple.length;

function setElement(position: number, tuple: Tuple, value: Term): Result {
  if (!hasPosition(tuple, position)) return badarg();
  chargeForSlots(tuple.length);
  const copy = tuple.slice();
  copy[position - 1] = value;
  return copy;
}

function insertElement(position: number, tuple: Tuple, value: Term): Result {
  if (position < 1 || position > tuple.length + 1 || tuple.length === MAX_TUPLE_SIZE) return badarg();
  chargeForSlots(tuple.length);
  return withInserted(tuple, position - 1, value);
}

function deleteElement(position: number, tuple: Tuple): Result {
  if (!hasPosition(tuple, position)) return badarg();
  chargeForSlots(tuple.length);
  return withRemoved(tuple, position - 1);
}

function filledTuple(size: number, value: Term): Term[] {
  chargeForSlots(size);
  const tuple = blankTuple(size);
  for (let at = 0; at < size; at++) tuple[at] = value;
  return tuple;
}

function makeTuple(size: number, fallback: Term, initial: Term): Result {
  const pairs = elementsOf(initial);
  if (pairs === undefined) return badarg();
  const tuple = filledTuple(size, fallback);
  for (const pair of pairs) {
    if (!isTuple(pair) || pair.length !== 2 || !aSmallInteger(pair[0]) || !hasPosition(tuple, pair[0])) return badarg();
    tuple[pair[0] - 1] = pair[1];
  }
  return tuple;
}

function listToTuple(list: Term): Result {
  const size = lengthOf(list);
  if (size < 0 || size > MAX_TUPLE_SIZE) return badarg();
  chargeForSlots(size);
  const tuple = blankTuple(size);
  for (let at = 0, rest = list as Cons; at < size; at++, rest = rest.tail as Cons) tuple[at] = rest.head;
  return tuple;
}

export const tupleBifs = defineBifs('erlang', {
  'tuple_size/1': bif([aTuple], (tuple) => tuple.length),
  'element/2': bif([aSmallInteger, aTuple], (position, tuple) =>
    hasPosition(tuple, position) ? tuple[position - 1] : badarg(),
  ),
  'setelement/3': bif([aSmallInteger, aTuple, anyTerm], setElement),
  'append_element/2': bif([aTuple, anyTerm], (tuple, value) => insertElement(tuple.length + 1, tuple, value)),
  'insert_element/3': bif([aSmallInteger, aTuple, anyTerm], insertElement),
  'delete_element/2': bif([aSmallInteger, aTuple], deleteElement),
  'make_tuple/2': bif([aTupleSize, anyTerm], filledTuple),
  'make_tuple/3': bif([aTupleSize, anyTerm, anyTerm], makeTuple),
  'tuple_to_list/1': bif([aTuple], (tuple) => {
    chargeForBytes(tuple.length * BYTES.cell);
    return listOf(tuple);
  }),
  'list_to_tuple/1': bif([anyTerm], listToTuple),
});
