import { Cons, isTuple, listOf, NIL, type Term, TRUE, type Tuple } from '@beamscope/term';
import { anyTerm, defineBifs, type Implementation, processBif } from '../bifs/define.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { aCompiledMatchSpec } from '../match-spec/bifs.ts';
import { ALL_VARIABLES, WHOLE_MATCH } from '../match-spec/expressions.ts';
import { MatchSpec } from '../match-spec/match-spec.ts';
import type { Process } from '../processes/process.ts';
import { END_OF_TABLE, tableBif, tableFor } from './access.ts';
import { HASH_LIMIT } from './hash-store.ts';
import { keepsKey } from './keeps-key.ts';
import { Selection, type Stretch, WHOLE_TABLE } from './selection.ts';
import type { Table } from './table.ts';

/** Makes a match specification of a BIF's second argument. */
type ToSource = (argument: Term) => Term;

const asGiven: ToSource = (source) => source;
const forVariables: ToSource = (pattern) => listOf([[pattern, NIL, listOf([ALL_VARIABLES])]]);
const forObjects: ToSource = (pattern) => listOf([[pattern, NIL, listOf([WHOLE_MATCH])]]);

function withSpec(process: Process, source: Term, body: (spec: MatchSpec) => Result): Result {
  const spec = MatchSpec.compile(process.node, source, 'table');
  return spec instanceof MatchSpec ? body(spec) : badarg();
}

const selectAll = (toSource: ToSource, reverse = false): Implementation =>
  tableBif('read', 2, (process, table, argument) =>
    withSpec(process, toSource(argument), (spec) =>
      listOf(new Selection(process, table, spec, { limit: Infinity, reverse }).results),
    ),
  );

const selectSome = (toSource: ToSource, reverse = false): Implementation =>
  tableBif('read', 3, (process, table, argument, limit) => {
    if (typeof limit !== 'number' || limit < 1) return badarg();
    return withSpec(process, toSource(argument), (spec) => {
      const query = { table, spec, specId: process.node.makeReference(spec) };
      return isOrdered(table)
        ? orderedChunk(process, query, { limit, reverse })
        : hashChunk(process, query, limit, 0, NIL);
    });
  });

const selectMore = processBif([anyTerm], resume);

/** Searching a table with patterns and match specifications. */
export const selectBifs = defineBifs('ets', {
  'match/1': selectMore,
  'match/2': selectAll(forVariables),
  'match/3': selectSome(forVariables),
  'match_object/1': selectMore,
  'match_object/2': selectAll(forObjects),
  'match_object/3': selectSome(forObjects),
  'select/1': selectMore,
  'select/2': selectAll(asGiven),
  'select/3': selectSome(asGiven),
  'select_reverse/1': selectMore,
  'select_reverse/2': selectAll(asGiven, true),
  'select_reverse/3': selectSome(asGiven, true),

  'select_count/2': tableBif('read', 2, (process, table, source) =>
    withSpec(process, source, (spec) => chosenObjects(process, table, spec).length),
  ),
  'internal_select_delete/2': tableBif('write', 2, (process, table, source) =>
    withSpec(process, source, (spec) => {
      const objects = chosenObjects(process, table, spec);
      if (table.isBag) deleteFromBag(table, objects);
      else for (const object of objects) table.take(object[table.keyIndex]);
      return objects.length;
    }),
  ),
  'select_replace/2': tableBif('write', 2, (process, table, source) => {
    // A replacement could make two objects of a bag the same.
    if (table.options.type === 'bag') return badarg('table_type');
    return withSpec(process, source, (spec) => {
      if (!spec.clauses.every((clause) => keepsKey(clause, table.keyIndex))) return badarg();
      const selection = new Selection(process, table, spec, WHOLE_TABLE);
      if (table.isBag) replaceInBag(table, selection);
      else for (const result of selection.results) table.insert(result as Tuple);
      return selection.results.length;
    });
  }),
});

const isOrdered = (table: Table): boolean => table.options.type === 'ordered_set';

function chosenObjects(process: Process, table: Table, spec: MatchSpec): Tuple[] {
  const { objects, results } = new Selection(process, table, spec, WHOLE_TABLE);
  return objects.filter((_, at) => results[at] === TRUE);
}

/** Visits each key of these objects once, with the rows as they were before the first visit. */
function forEachRow(table: Table, objects: readonly Tuple[], visit: (key: Term, objects: Tuple[]) => void): void {
  for (const row of new Set(objects.map((object) => table.store.get(object[table.keyIndex]))))
    if (row !== undefined) visit(table.keyOf(row), table.objectsOf(row));
}

function deleteFromBag(table: Table, objects: readonly Tuple[]): void {
  const doomed = new Set(objects);
  forEachRow(table, objects, (key) => table.deleteWhere(key, (object) => doomed.has(object)));
}

function replaceInBag(table: Table, { objects, results }: Selection): void {
  const replacements = new Map(objects.map((object, at) => [object, results[at]]));
  forEachRow(table, objects, (key, old) =>
    table.replaceInBag(
      key,
      old.map((object) => replacements.get(object) ?? object),
    ),
  );
}

interface Query {
  readonly table: Table;
  readonly spec: MatchSpec;
  readonly specId: Term;
}

// Continuations have the shapes that they have in ERTS, because ets:repair_continuation/2 takes them apart.

function orderedChunk(process: Process, { table, spec, specId }: Query, stretch: Stretch): Term {
  const { results, resumeAt } = new Selection(process, table, spec, stretch);
  if (results.length === 0) return END_OF_TABLE;
  if (resumeAt === undefined) return [listOf(results), END_OF_TABLE];
  return [listOf(results), [table.identifier, resumeAt, NIL, stretch.limit, specId, NIL, Number(stretch.reverse), 0]];
}

/** `waiting` holds results that an earlier chunk had no room for. */
function hashChunk(
  process: Process,
  { table, spec, specId }: Query,
  limit: number,
  fromHash: number,
  waiting: Term,
): Term {
  let results: Term[] = [];
  let rest = waiting;
  for (; rest instanceof Cons && results.length < limit; rest = rest.tail) results.push(rest.head);
  let nextHash: Term = fromHash;
  if (results.length < limit && fromHash < HASH_LIMIT) {
    const selection = new Selection(process, table, spec, {
      limit: limit - results.length,
      reverse: false,
      resumeAt: fromHash,
    });
    results = results.concat(selection.results);
    rest = listOf(results.splice(limit));
    nextHash = selection.resumeAt ?? HASH_LIMIT;
  }
  if (results.length === 0) return END_OF_TABLE;
  const isLast = nextHash === HASH_LIMIT && rest === NIL;
  return [listOf(results), isLast ? END_OF_TABLE : [table.identifier, nextHash, limit, specId, rest, 0]];
}

function resume(process: Process, continuation: Term): Result {
  if (continuation === END_OF_TABLE) return END_OF_TABLE;
  if (!isTuple(continuation) || continuation.length === 0) return badarg();
  const table = tableFor(process, continuation[0], 'read');
  if (typeof table === 'string') return badarg(table);
  if (continuation.length !== (isOrdered(table) ? 8 : 6)) return badarg();
  const resumeAt = continuation[1];
  const [limit, specId, waiting, reverse] = continuation.slice(isOrdered(table) ? 3 : 2);
  if (typeof limit !== 'number' || limit < 1 || !aCompiledMatchSpec(specId)) return badarg();
  const query = { table, spec: specId.resource, specId };
  if (isOrdered(table)) return orderedChunk(process, query, { limit, reverse: reverse === 1, resumeAt });
  return typeof resumeAt === 'number' && resumeAt >= 0 ? hashChunk(process, query, limit, resumeAt, waiting) : badarg();
}
