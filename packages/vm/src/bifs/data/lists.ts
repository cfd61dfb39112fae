import {
  Atom,
  atom,
  Cons,
  elementsOf,
  equal,
  exactEqual,
  FALSE,
  hashTerm,
  isTuple,
  lengthOf,
  NIL,
  type Term,
  TRUE,
} from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import { isUnwinding, type Result } from '../../execution/machine.ts';
import { chargeForCells } from '../../memory/allocation.ts';
import { anyTerm, bif, defineBifs } from '../define.ts';
import { anIntegerIn } from './arguments.ts';

const VALUE = atom('value');

function length(list: Term): Result {
  const count = lengthOf(list);
  chargeForCells(count);
  return count < 0 ? badarg() : count;
}

function append(left: Term, right: Term): Result {
  if (!(left instanceof Cons)) return left === NIL ? right : badarg();
  const first = new Cons(left.head, right);
  let last = first;
  let count = 1;
  let rest = left.tail;
  for (; rest instanceof Cons; rest = rest.tail, count++) {
    const cell = new Cons(rest.head, right);
    last.tail = cell;
    last = cell;
  }
  chargeForCells(count);
  return rest === NIL ? first : badarg();
}

/** Takes one occurrence of a term out of an unordered collection, and tells whether there was any. */
function takeOut(terms: Term[], term: Term): boolean {
  const at = terms.findLastIndex((other) => exactEqual(other, term));
  if (at < 0) return false;
  terms[at] = terms[terms.length - 1];
  terms.pop();
  return true;
}

/** Beyond this many terms to remove, hashing beats searching. */
const FEW_TERMS = 16;

function subtract(left: Term, right: Term): Result {
  const count = lengthOf(left);
  const unwanted = elementsOf(right);
  if (count < 0 || unwanted === undefined) return badarg();
  if (unwanted.length === 0) return left;
  chargeForCells(count + unwanted.length);
  const tally = unwanted.length > FEW_TERMS ? new Tally(unwanted) : undefined;
  const beforeFirst = new Cons(NIL, NIL);
  let last = beforeFirst;
  for (let rest = left; rest instanceof Cons; rest = rest.tail) {
    if (tally === undefined ? takeOut(unwanted, rest.head) : tally.take(rest.head)) continue;
    last.tail = new Cons(rest.head, NIL);
    last = last.tail;
  }
  return beforeFirst.tail;
}

/** How often each term occurs among some, in a hash table that makes no objects. */
class Tally {
  /** Two numbers for each bucket: one more than the term's position, and its count. */
  private readonly buckets: Int32Array;

  constructor(private readonly terms: readonly Term[]) {
    this.buckets = new Int32Array(4 << (32 - Math.clz32(terms.length)));
    for (let at = 0; at < terms.length; at++) {
      const bucket = this.bucketOf(terms[at]);
      this.buckets[bucket] = at + 1;
      this.buckets[bucket + 1]++;
    }
  }

  /** Takes one occurrence out, and tells whether there was any. */
  take(term: Term): boolean {
    return this.buckets[this.bucketOf(term) + 1]-- > 0;
  }

  private bucketOf(term: Term): number {
    const { buckets, terms } = this;
    const mask = buckets.length - 2;
    let bucket = (hashTerm(term) << 1) & mask;
    while (buckets[bucket] !== 0 && !exactEqual(terms[buckets[bucket] - 1], term)) bucket = (bucket + 2) & mask;
    return bucket;
  }
}

function reverse(list: Term, tail: Term): Result {
  let reversed = tail;
  let count = 0;
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail, count++) reversed = new Cons(rest.head, reversed);
  chargeForCells(count);
  return rest === NIL ? reversed : badarg();
}

function member(term: Term, list: Term): Result {
  let count = 0;
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail, count++) {
    const { head } = rest;
    if (typeof term === 'number' ? typeof head === 'number' && head === term : exactEqual(head, term)) break;
  }
  chargeForCells(count);
  if (rest instanceof Cons) return TRUE;
  return rest === NIL ? FALSE : badarg();
}

/** Keys are compared with `==`, so 1 finds 1.0. */
function keyFind(key: Term, position: number, list: Term): Result {
  let count = 0;
  let rest = list;
  const isAtom = key instanceof Atom;
  for (; rest instanceof Cons; rest = rest.tail, count++) {
    const tuple = rest.head;
    if (!isTuple(tuple) || tuple.length < position) continue;
    const field = tuple[position - 1];
    if (isAtom ? typeof field === 'object' && field === key : equal(field, key)) break;
  }
  chargeForCells(count);
  if (rest instanceof Cons) return rest.head;
  return rest === NIL ? FALSE : badarg();
}

const aCell = (term: Term): term is Cons => term instanceof Cons;
const aPosition = anIntegerIn(1, Number.MAX_SAFE_INTEGER);

const keySearch = (wrap: (tuple: Term) => Term) =>
  bif([anyTerm, aPosition, anyTerm], (key, position, list) => {
    const found = keyFind(key, position, list);
    return isUnwinding(found) || found === FALSE ? found : wrap(found);
  });

export const listBifs = [
  ...defineBifs('erlang', {
    'hd/1': bif([aCell], (cell) => cell.head),
    'tl/1': bif([aCell], (cell) => cell.tail),
    'length/1': bif([anyTerm], length),
    '++/2': bif([anyTerm, anyTerm], append),
    'append/2': bif([anyTerm, anyTerm], append),
    '--/2': bif([anyTerm, anyTerm], subtract),
    'subtract/2': bif([anyTerm, anyTerm], subtract),
  }),
  ...defineBifs('lists', {
    'reverse/2': bif([anyTerm, anyTerm], reverse),
    'member/2': bif([anyTerm, anyTerm], member),
    'keyfind/3': bif([anyTerm, aPosition, anyTerm], keyFind),
    'keymember/3': keySearch(() => TRUE),
    'keysearch/3': keySearch((tuple) => [VALUE, tuple]),
  }),
];
