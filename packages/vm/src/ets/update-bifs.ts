import {
  Cons,
  FALSE,
  type Integer,
  isInteger,
  isTuple,
  listOf,
  NIL,
  normalizeInteger,
  type Term,
  TRUE,
  type Tuple,
} from '@beamscope/term';
import { defineBifs } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import { isUnwinding, type Result, type Unwinding } from '../execution/machine.ts';
import type { Process } from '../processes/process.ts';
import { tableBif } from './access.ts';
import type { Table } from './table.ts';

/** Changing parts of an object. Each works on a copy, so one that fails leaves the table as it was. */
export const updateBifs = defineBifs('ets', {
  'update_counter/3': tableBif('write', 3, (_, table, key, operations) =>
    updateCounter(table, key, operations, undefined),
  ),
  'update_counter/4': tableBif('write', 4, (process, table, key, operations, initial) =>
    isTuple(initial) ? updateCounter(table, key, operations, initial) : badDefault(process),
  ),
  'update_element/3': tableBif('write', 3, (_, table, key, changes) => updateElement(table, key, changes, undefined)),
  'update_element/4': tableBif('write', 4, (process, table, key, changes, initial) =>
    isTuple(initial) ? updateElement(table, key, changes, initial) : badDefault(process),
  ),
});

const badDefault = ({ node }: Process): Unwinding => badarg(node.release.explainsBadDefaults ? 'default' : undefined);

function copyOfObject(table: Table, key: Term, initial: Tuple | undefined): Term[] | undefined {
  const object = table.store.get(key) as Tuple | undefined;
  if (object !== undefined || initial === undefined) return object?.slice();
  return initial.map((element, index) => (index === table.keyIndex ? key : element));
}

/** The index of an element that may be changed. */
function indexOf(table: Table, object: Tuple, position: Term): number | Unwinding {
  if (typeof position !== 'number') return badarg();
  if (position === table.keyIndex + 1) return badarg('keypos');
  return position >= 1 && position <= object.length ? position - 1 : badarg('position');
}

function updateElement(table: Table, key: Term, given: Term, initial: Tuple | undefined): Result {
  if (table.isBag) return badarg();
  const object = copyOfObject(table, key, initial);
  if (object === undefined) return FALSE;
  let rest: Term = isTuple(given) ? listOf([given]) : given;
  for (; rest instanceof Cons; rest = rest.tail) {
    const change = rest.head;
    if (!isTuple(change) || change.length !== 2) return badarg();
    const index = indexOf(table, object, change[0]);
    if (isUnwinding(index))
      return table.owner.node.release.explainsBadPositions || change[0] === table.keyIndex + 1 ? index : badarg();
    object[index] = change[1];
  }
  if (rest !== NIL || !table.canHold(object)) return badarg();
  table.insert(object);
  return TRUE;
}

function updateCounter(table: Table, key: Term, given: Term, initial: Tuple | undefined): Result {
  if (table.isBag) return badarg('table_type');
  const object = copyOfObject(table, key, initial);
  if (object === undefined) return badarg('badkey');
  const result = isInteger(given)
    ? addTo(table, object, table.keyIndex + 2, given)
    : (isTuple(given) ? count : countEach)(table, object, given);
  if (isUnwinding(result)) return result;
  if (!table.canHold(object)) return badarg();
  table.insert(object);
  return result;
}

function countEach(table: Table, object: Term[], list: Term): Result {
  const values: Term[] = [];
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail) {
    const value = count(table, object, rest.head);
    if (isUnwinding(value)) return value;
    values.push(value);
  }
  return rest === NIL ? listOf(values) : badarg();
}

/** Applies `{Position, Increment}` or `{Position, Increment, Threshold, SetValue}`, and gives the new value. */
function count(table: Table, object: Term[], operation: Term): Result {
  if (!isTuple(operation) || (operation.length !== 2 && operation.length !== 4) || !operation.every(isInteger))
    return badarg();
  const [position, increment, threshold, setValue] = operation;
  const sum = addTo(table, object, position, increment);
  if (isUnwinding(sum) || operation.length === 2) return sum;
  if (increment < 0 ? sum >= threshold : sum <= threshold) return sum;
  object[Number(position) - 1] = setValue;
  return setValue;
}

function addTo(table: Table, object: Term[], position: Term, increment: Integer): Integer | Unwinding {
  const index = indexOf(table, object, position);
  if (isUnwinding(index)) return index;
  const old = object[index];
  if (!isInteger(old)) return badarg();
  const sum = add(old, increment);
  object[index] = sum;
  return sum;
}

function add(left: Integer, right: Integer): Integer {
  if (typeof left === 'number' && typeof right === 'number' && Number.isSafeInteger(left + right)) return left + right;
  return normalizeInteger(BigInt(left) + BigInt(right));
}
