import {
  atom,
  booleanAtom,
  Cons,
  ERROR,
  elementsOf,
  FlatMap,
  HashMap,
  isList,
  isTuple,
  listOf,
  MapBuilder,
  mapOf,
  NIL,
  OK,
  type Term,
  TermMap,
} from '@beamscope/term';
import { badarg, badkey, badmap } from '../../execution/errors.ts';
import { chargeReductions, type Result } from '../../execution/machine.ts';
import { anyTerm, bif, defineBifs } from '../define.ts';

const ITERATOR = atom('iterator');
const NONE = atom('none');
const PAIRS_PER_REDUCTION = 4;

// Map BIFs fail with `{badmap, Term}` and not `badarg`, so their bodies test the type themselves.

function get(key: Term, map: Term): Result {
  return map instanceof TermMap ? (map.get(key) ?? badkey(key)) : badmap(map);
}

function isKey(key: Term, map: Term): Result {
  return map instanceof TermMap ? booleanAtom(map.has(key)) : badmap(map);
}

function find(key: Term, map: Term): Result {
  if (!(map instanceof TermMap)) return badmap(map);
  const value = map.get(key);
  return value === undefined ? ERROR : [OK, value];
}

function take(key: Term, map: Term): Result {
  if (!(map instanceof TermMap)) return badmap(map);
  const value = map.get(key);
  return value === undefined ? ERROR : [value, map.remove(key)];
}

function merge(first: Term, second: Term): Result {
  if (!(first instanceof TermMap)) return badmap(first);
  if (!(second instanceof TermMap)) return badmap(second);
  chargeReductions(Math.min(first.size, second.size) / PAIRS_PER_REDUCTION);
  return first.merge(second);
}

function fromList(list: Term): Result {
  const builder = new MapBuilder();
  let count = 0;
  let rest = list;
  for (; rest instanceof Cons; rest = rest.tail, count++) {
    if (!isTuple(rest.head) || rest.head.length !== 2) return badarg();
    builder.put(rest.head[0], rest.head[1]);
  }
  chargeReductions(count / PAIRS_PER_REDUCTION);
  return rest === NIL ? builder.finish() : badarg();
}

function fromKeys(list: Term, value: Term): Result {
  const keys = elementsOf(list);
  if (keys === undefined) return badarg();
  chargeReductions(keys.length / PAIRS_PER_REDUCTION);
  return mapOf(keys.map((key) => [key, value]));
}

const listing = (part: (map: TermMap) => readonly Term[]) =>
  bif([anyTerm], (map) => {
    if (!(map instanceof TermMap)) return badmap(map);
    chargeReductions(map.size / 32);
    return listOf(part(map));
  });

/** `{Key, Value, Next}`, nested. */
function chain(keys: readonly Term[], values: readonly Term[], end: Term): Term {
  let next = end;
  for (let at = keys.length - 1; at >= 0; at--) next = [keys[at], values[at], next];
  return next;
}

/** The next part of a large map that has any pairs, ending in the iterator for the rest. */
function nextPart(firstPart: number, map: HashMap): Term {
  const keys: Term[] = [];
  const values: Term[] = [];
  let part = firstPart;
  for (; keys.length === 0 && part < map.partCount; part++) {
    map.forEachInPart(part, (key, value) => {
      keys.push(key);
      values.push(value);
    });
  }
  chargeReductions(keys.length / PAIRS_PER_REDUCTION);
  return chain(keys, values, part < map.partCount ? new Cons(part, map) : NONE);
}

/** An ordered iterator's path is the list of the keys that are left. */
function nextByKeys(keys: Term, map: TermMap): Result {
  if (!(keys instanceof Cons)) return keys === NIL ? NONE : badarg();
  const value = map.get(keys.head);
  if (value === undefined || !isList(keys.tail)) return badarg();
  return [keys.head, value, keys.tail === NIL ? NONE : new Cons(keys.tail, map)];
}

/** `mode` is `iterator`, or a list to put all the pairs in front of. */
function mapNext(path: Term, map: Term, mode: Term): Result {
  if (!(map instanceof TermMap)) return badarg();
  if (mode !== ITERATOR) {
    if (path !== 0 || !isList(mode)) return badarg();
    chargeReductions(map.size / PAIRS_PER_REDUCTION);
    return listOf(map.entries(), mode);
  }
  if (typeof path !== 'number') return nextByKeys(path, map);
  if (path < 0 || path > map.size) return badarg();
  return map instanceof HashMap ? nextPart(path, map) : chain(map.keys(), map.values(), NONE);
}

export const mapBifs = [
  ...defineBifs('erlang', {
    'map_size/1': bif([anyTerm], (map) => (map instanceof TermMap ? map.size : badmap(map))),
    'map_get/2': bif([anyTerm, anyTerm], get),
    'is_map_key/2': bif([anyTerm, anyTerm], isKey),
  }),
  ...defineBifs('maps', {
    'get/2': bif([anyTerm, anyTerm], get),
    'is_key/2': bif([anyTerm, anyTerm], isKey),
    'find/2': bif([anyTerm, anyTerm], find),
    'take/2': bif([anyTerm, anyTerm], take),
    'put/3': bif([anyTerm, anyTerm, anyTerm], (key, value, map) =>
      map instanceof TermMap ? map.put(key, value) : badmap(map),
    ),
    'update/3': bif([anyTerm, anyTerm, anyTerm], (key, value, map) =>
      map instanceof TermMap ? (map.update(key, value) ?? badkey(key)) : badmap(map),
    ),
    'remove/2': bif([anyTerm, anyTerm], (key, map) => (map instanceof TermMap ? map.remove(key) : badmap(map))),
    'merge/2': bif([anyTerm, anyTerm], merge),
    'from_list/1': bif([anyTerm], fromList),
    'from_keys/2': bif([anyTerm, anyTerm], fromKeys),
    'keys/1': listing((map) => map.keys()),
    'values/1': listing((map) => map.values()),
  }),
  ...defineBifs('erts_internal', {
    'map_next/3': bif([anyTerm, anyTerm, anyTerm], mapNext),
    'map_to_tuple_keys/1': bif([anyTerm], (map) => {
      if (map instanceof FlatMap) return map.sortedKeys;
      return map instanceof TermMap ? badarg() : badmap(map);
    }),
  }),
];
