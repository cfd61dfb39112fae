// OTP 29's `records` module, which reflects on native records whether they are exported or not.
import {
  type Atom,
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
import { badarg, badmap } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { badfield, badrecord, isShapeNamed, withFields } from '../../execution/records.ts';
import type { Process } from '../../processes/process.ts';
import { aBoolean, anAtom, anyTerm, bif, defineBifs, processBif } from '../define.ts';

const IS_EXPORTED = atom('is_exported');

const aRecord = (term: Term): term is NativeRecord => term instanceof NativeRecord;

function create(module: Term, name: Term, list: Term, options: Term): Result {
  if (!anAtom(module) || !anAtom(name)) return badrecord(name);
  if (!(options instanceof TermMap)) return badmap(options);
  const isExported = options.get(IS_EXPORTED);
  const pairs = elementsOf(list);
  if (options.size !== 1 || isExported === undefined || !aBoolean(isExported) || pairs === undefined) return badarg();
  const values = new Map<Atom, Term>();
  for (const pair of pairs) {
    if (!isTuple(pair) || pair.length !== 2) return badarg();
    if (!anAtom(pair[0])) return badfield(module, name, pair[0]);
    values.set(pair[0], pair[1]);
  }
  if (values.size < pairs.length) return badarg();
  return new NativeRecord(new RecordShape(module, name, isExported === TRUE, [...values.keys()]), [...values.values()]);
}

function update(record: Term, module: Term, name: Term, changes: Term): Result {
  if (!aRecord(record)) return badrecord(record);
  if (!isShapeNamed(record.shape, module, name)) return badrecord(name);
  if (!(changes instanceof TermMap)) return badmap(changes);
  return withFields(record.shape, record.values, changes.keys(), changes.values());
}

function getDefinition({ node }: Process, module: Atom, name: Atom): Result {
  const definition = node.code.current(module)?.file.record(name);
  if (definition === undefined) return badarg();
  const { shape, defaults } = definition;
  const fields = shape.fields.map((field, at) => (defaults[at] === undefined ? field : [field, defaults[at]]));
  return [mapOf([[IS_EXPORTED, booleanAtom(shape.isExported)]]), listOf(fields)];
}

export const recordBifs = defineBifs('records', {
  'create/4': bif([anyTerm, anyTerm, anyTerm, anyTerm], create),
  'update/4': bif([anyTerm, anyTerm, anyTerm, anyTerm], update),
  'get/2': bif([anAtom, aRecord], (field, record) => record.get(field) ?? badarg()),
  'get_module/1': bif([aRecord], ({ shape }) => shape.module),
  'get_name/1': bif([aRecord], ({ shape }) => shape.name),
  'get_field_names/1': bif([anyTerm], (term) => (aRecord(term) ? listOf(term.shape.fields) : badrecord(term))),
  'is_exported/1': bif([anyTerm], (term) => (aRecord(term) ? booleanAtom(term.shape.isExported) : badrecord(term))),
  'get_definition/2': processBif([anAtom, anAtom], getDefinition),
});
