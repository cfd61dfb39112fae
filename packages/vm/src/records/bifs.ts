// https://www.erlang.org/doc/apps/stdlib/records.html
import {
  Atom,
  atom,
  booleanAtom,
  elementsOf,
  isTuple,
  listOf,
  mapOf,
  NativeRecord,
  RecordShape,
  type Term,
  TermMap,
  TRUE,
} from '@beamscope/term';
import { aBoolean, anAtom, anyTerm, bif, defineBifs, processBif } from '../bifs/define.ts';
import { badarg, badmap } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import { ANY_RECORD, badfield, badrecord, FieldSet } from './operations.ts';

const IS_EXPORTED = atom('is_exported');

const aRecord = (term: Term): term is NativeRecord => term instanceof NativeRecord;

function create(module: Term, name: Term, list: Term, options: Term): Result {
  if (!(module instanceof Atom && name instanceof Atom)) return badrecord(name);
  if (!(options instanceof TermMap)) return badmap(options);
  const exported = options.get(IS_EXPORTED);
  const pairs = elementsOf(list);
  if (options.size !== 1 || exported === undefined || !aBoolean(exported) || pairs === undefined) return badarg();
  const fields: Atom[] = [];
  const values: Term[] = [];
  for (const pair of pairs) {
    if (!isTuple(pair) || pair.length !== 2) return badarg();
    if (!(pair[0] instanceof Atom)) return badfield({ module, name }, pair[0]);
    fields.push(pair[0]);
    values.push(pair[1]);
  }
  const shape = new RecordShape(module, name, exported === TRUE, fields);
  return shape.hasDistinctFields ? new NativeRecord(shape, values) : badarg();
}

function update(record: Term, module: Term, name: Term, changes: Term): Result {
  if (!aRecord(record)) return badrecord(record);
  if (name !== ANY_RECORD && (record.shape.module !== module || record.shape.name !== name)) return badrecord(name);
  if (!(changes instanceof TermMap)) return badmap(changes);
  const [fields, values] = changes.inKeyOrder();
  return new FieldSet(fields).update(record, values);
}

const ofShape = (read: (shape: RecordShape) => Term) =>
  bif([anyTerm], (record) => (aRecord(record) ? read(record.shape) : badrecord(record)));

export const recordBifs = defineBifs('records', {
  'create/4': bif([anyTerm, anyTerm, anyTerm, anyTerm], create),
  'update/4': bif([anyTerm, anyTerm, anyTerm, anyTerm], update),
  'get/2': bif([anAtom, aRecord], (field, record) => record.get(field) ?? badarg()),
  'get_module/1': bif([aRecord], ({ shape }) => shape.module),
  'get_name/1': bif([aRecord], ({ shape }) => shape.name),
  'get_field_names/1': ofShape(({ fields }) => listOf(fields)),
  'is_exported/1': ofShape(({ isExported }) => booleanAtom(isExported)),
  'get_definition/2': processBif([anAtom, anAtom], (process, module, name) => {
    const declaration = process.node.code.current(module)?.file.records.get(name);
    if (declaration === undefined) return badarg();
    const { shape, defaults } = declaration;
    const fields = shape.fields.map((field, at) => (defaults[at] === undefined ? field : [field, defaults[at]]));
    return [mapOf([[IS_EXPORTED, booleanAtom(shape.isExported)]]), listOf(fields)];
  }),
});
