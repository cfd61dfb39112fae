import { damaged } from '@beamscope/beam';
import { Atom, atom, isTuple, NIL } from '@beamscope/term';
import { SECOND_SCRATCH } from '../generate/builder.ts';
import {
  isAccessible,
  isRecordNamed,
  newRecord,
  type RecordName,
  readField,
  readFields,
  updateRecord,
} from '../generate/native-records.ts';
import { ANY_RECORD } from '../records/operations.ts';
import { constant, failure, ignored, label, type OperandKind, op, register, rows, source, value } from './operands.ts';

const EXTERNAL = atom('external');

const anAtom: OperandKind<Atom> = (operand) => {
  const term = constant(operand);
  if (term instanceof Atom) return term;
  throw damaged('an instruction lacks an atom among its operands');
};

const recordName: OperandKind<RecordName> = (operand, code) => {
  const term = constant(operand);
  if (isTuple(term) && term[0] instanceof Atom && term[1] instanceof Atom) return { module: term[0], name: term[1] };
  return term === ANY_RECORD ? {} : { name: anAtom(operand, code) };
};

// The compiler tests the name of a record, and whether it is accessible, before it matches or updates the fields.
export const nativeRecordRules = {
  is_any_native_record: op([label, source], (code, fail, term) =>
    code.branch(code.js`!(${isRecordNamed(code, term, {})})`, fail),
  ),
  is_native_record: op([label, source, anAtom, anAtom], (code, fail, term, module, name) =>
    code.branch(code.js`!(${isRecordNamed(code, term, { module, name })})`, fail),
  ),
  is_record_accessible: op([label, source, anAtom], (code, fail, record, scope) =>
    code.branch(code.js`!${isAccessible(code, record, scope === EXTERNAL ? undefined : code.module.name)}`, fail),
  ),
  // A target may be the very register that holds the record.
  get_record_elements: op([failure, source, rows(anAtom, register)], (code, fail, record, entries) => {
    code.emit`${SECOND_SCRATCH} = ${record};`;
    const values = readFields(
      code,
      SECOND_SCRATCH,
      entries.map(([field]) => field),
      fail,
    );
    for (const [at, [, target]] of entries.entries()) code.emit`${target} = ${values[at]};`;
  }),
  get_record_field: op(
    [failure, source, recordName, anAtom, register],
    (code, fail, term, name, field, target) => code.emit`${target} = ${readField(code, term, name, field, fail)};`,
  ),
  put_record: op(
    [failure, recordName, value, register, ignored, rows(anAtom, source)],
    (code, fail, { module, name }, old, target, _live, given) => {
      if (old.constant !== NIL) code.emit`${target} = ${updateRecord(code, old.code, given, fail)};`;
      else if (name === undefined) throw damaged('a new record has no name');
      else code.emit`${target} = ${newRecord(code, code.module.file, { module, name }, given, fail)};`;
    },
  ),
};
