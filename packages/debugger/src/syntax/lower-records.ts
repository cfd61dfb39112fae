import { atom, type Term, type Tuple } from '@beamscope/term';
import type { Context, RecordDefinition } from './context.ts';
import { atomIn, listIn, literalAtom, tagOf, tupleIn } from './forms.ts';

/** `definition` is the `{Name, Fields}` of a `-record` attribute. */
export function lowerRecordDefinition(definition: Tuple): RecordDefinition {
  const fields = listIn(definition[1]).map((field) =>
    tupleIn(tagOf(field) === 'typed_record_field' ? tupleIn(field)[1] : field),
  );
  return {
    name: atomIn(definition[0]),
    size: fields.length + 1,
    fields: fields.map((field) => atomIn(tupleIn(field[2])[2])),
    defaults: fields.map((field) => field[3]),
  };
}

/** The abstract code for each field that is named, by its index in the tuple. */
export function namedFields(context: Context, record: RecordDefinition, fields: Term): Map<number, Term> {
  const named = new Map<number, Term>();
  for (const [, , name, value] of listIn(fields).map(tupleIn)) {
    const field = literalAtom(name);
    if (field !== undefined) named.set(context.fieldIndex(record, field), value);
  }
  return named;
}

/** A record expression or pattern as the abstract code of its tuple. */
export function recordAsTuple(
  context: Context,
  node: Tuple,
  missing: (index: number, record: RecordDefinition) => Term,
): Term[] {
  const record = context.record(node[2]);
  const named = namedFields(context, record, node[3]);
  const wildcard = listIn(node[3])
    .map(tupleIn)
    .find((field) => tagOf(field[2]) === 'var')?.[3];
  return [
    [atom('atom'), node[1], record.name],
    ...record.fields.map((_, index) => named.get(index + 1) ?? wildcard ?? missing(index, record)),
  ];
}

/** `#name.field`, which counts from 1. */
export const recordIndex = (context: Context, node: Tuple): number =>
  context.fieldIndex(context.record(node[2]), atomIn(tupleIn(node[3])[2])) + 1;
