import type { BeamFile } from '@beamscope/beam';
import { type Atom, NativeRecord, type Term } from '@beamscope/term';
import { badrecord, FieldSet } from '../records/operations.ts';
import { commaSeparated, type Failure, type FunctionBuilder, joined, SCRATCH } from './builder.ts';
import type { Code } from './flow.ts';

/** `#module:name`, the module's own `#name`, or with neither `#_`. */
export interface RecordName {
  readonly module?: Atom;
  readonly name?: Atom;
}

export type FieldValues = readonly (readonly [field: Term, value: Code])[];

const t = SCRATCH;

/** The condition that a term is a record, with the parts of the name that are given. */
export function isRecordNamed(builder: FunctionBuilder, term: Code, { module, name }: RecordName): Code {
  const checks = [builder.js`${term} instanceof ${NativeRecord}`];
  if (name !== undefined) checks.push(builder.js`${term}.shape.name === ${name}`);
  if (module !== undefined) checks.push(builder.js`${term}.shape.module === ${module}`);
  return joined(checks, '&&');
}

/** The condition that the code of `insider`, or without one of any module, may see the fields of a record. */
export const isAccessible = (builder: FunctionBuilder, record: Code, insider?: Atom): Code =>
  insider === undefined
    ? builder.js`${record}.shape.isExported`
    : builder.js`(${record}.shape.isExported || ${record}.shape.module === ${insider})`;

/** Fails unless the record has the fields. Gives an expression for each, to be used before any other code runs. */
export function readFields(builder: FunctionBuilder, record: Code, fields: readonly Term[], fail: Failure): Code[] {
  const set = new FieldSet(fields);
  fail(builder.js`!${set}.fits(${record}.shape)`, builder.js`${set}.fail(${record}.shape)`);
  return fields.map((_, at) => builder.js`${record}.values[${set}.positions[${at}]]`);
}

/** `Term#name.field`. As in ERTS, it is laxer than a pattern: only a qualified name is checked in full. */
export function readField(builder: FunctionBuilder, term: Code, name: RecordName, field: Term, fail: Failure): Code {
  const checks = [isRecordNamed(builder, term, name)];
  if (name.module !== undefined) checks.push(isAccessible(builder, term));
  fail(builder.js`!(${joined(checks, '&&')})`, builder.js`${badrecord}(${term})`);
  return readFields(builder, term, [field], fail)[0];
}

const fieldSetOf = (given: FieldValues): FieldSet => new FieldSet(given.map(([field]) => field));
const valuesOf = (given: FieldValues): Code => commaSeparated(given.map(([, value]) => value));

/** Gives an expression for the updated record, to be used at once. */
export function updateRecord(builder: FunctionBuilder, record: Code, given: FieldValues, fail: Failure): Code {
  fail(builder.js`(${t} = ${fieldSetOf(given)}.update(${record}, [${valuesOf(given)}])) === undefined`);
  return t;
}

/** Gives an expression for a new record, to be used at once. `file` holds the code that makes it. */
export function newRecord(
  builder: FunctionBuilder,
  file: BeamFile,
  { module, name }: RecordName & { readonly name: Atom },
  given: FieldValues,
  fail: Failure,
): Code {
  const set = fieldSetOf(given);
  const declaration = module === undefined ? file.records.get(name) : undefined;
  if (declaration === undefined) {
    fail(
      builder.js`(${t} = ${set}.createExported(${module ?? file.name}, ${name}, [${valuesOf(given)}])) === undefined`,
    );
    return t;
  }
  const { shape, defaults } = declaration;
  const named = new Map(given);
  const values = shape.fields.map((field, at) => named.get(field) ?? defaults[at]);
  if (set.fits(shape) && values.every((value) => value !== undefined))
    return builder.js`new ${NativeRecord}(${shape}, [${commaSeparated(values.map((value) => builder.code(value)))}])`;
  fail(builder.js`(${t} = ${set}.create(${declaration}, [${valuesOf(given)}])) === undefined`);
  return t;
}
