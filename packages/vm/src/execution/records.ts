// The operations on native records, for compiled and for debugged code. A record is named as in
// the instructions: `_` for any, an atom for one of the module at hand, or `{Module, Name}`.
import type { RecordDefinition } from '@beamscope/beam';
import { Atom, atom, isTuple, NativeRecord, type RecordShape, type Term } from '@beamscope/term';
import type { LoadedModule } from '../code/loaded-module.ts';
import { raiseError } from './errors.ts';
import type { Result, Unwinding } from './machine.ts';

const ANY_RECORD = atom('_');

export const badrecord = (term: Term): Unwinding => raiseError([atom('badrecord'), term]);

export const badfield = (module: Term, name: Term, field: Term): Unwinding =>
  raiseError([atom('badfield'), [[module, name], field]]);

export const isShapeNamed = (shape: RecordShape, module: Term, name: Term): boolean =>
  shape.module === module && shape.name === name;

/** A record that is not exported shows its fields only to its own module. */
export const isAccessible = ({ shape }: NativeRecord, from: Term): boolean => shape.isExported || shape.module === from;

function fits(term: Term, recordName: Term, module: Atom): term is NativeRecord {
  if (!(term instanceof NativeRecord)) return false;
  if (isTuple(recordName)) return term.shape.isExported && isShapeNamed(term.shape, recordName[0], recordName[1]);
  return recordName === ANY_RECORD || isShapeNamed(term.shape, module, recordName);
}

export function getField(term: Term, recordName: Term, module: Atom, field: Term): Result {
  if (!fits(term, recordName, module)) return badrecord(term);
  return term.get(field) ?? badfield(term.shape.module, term.shape.name, field);
}

export function withFields(
  shape: RecordShape,
  before: readonly (Term | undefined)[],
  fields: readonly Term[],
  values: readonly Term[],
): Result {
  const after = before.slice();
  for (let at = 0; at < fields.length; at++) {
    const position = shape.positionOf(fields[at]);
    if (position === undefined) return badfield(shape.module, shape.name, fields[at]);
    after[position] = values[at];
  }
  const missing = after.indexOf(undefined);
  if (missing >= 0) return raiseError([atom('novalue'), [[shape.module, shape.name], shape.fields[missing]]]);
  return new NativeRecord(shape, after as Term[]);
}

export function updateRecord(
  term: Term,
  recordName: Term,
  module: Atom,
  fields: readonly Term[],
  values: readonly Term[],
): Result {
  if (!fits(term, recordName, module) || !isAccessible(term, module)) return badrecord(term);
  return withFields(term.shape, term.values, fields, values);
}

/** As in ERTS, another module is not loaded for the sake of its record. */
function definitionOf(recordName: Term, module: LoadedModule): RecordDefinition | undefined {
  if (!isTuple(recordName)) return module.file.record(recordName);
  const [owner, name] = recordName;
  const definition = owner instanceof Atom ? module.node.code.current(owner)?.file.record(name) : undefined;
  return definition?.shape.isExported ? definition : undefined;
}

export function createRecord(
  recordName: Term,
  module: LoadedModule,
  fields: readonly Term[],
  values: readonly Term[],
): Result {
  const definition = definitionOf(recordName, module);
  return definition === undefined
    ? badrecord(recordName)
    : withFields(definition.shape, definition.defaults, fields, values);
}
