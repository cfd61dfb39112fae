import {
  type Code,
  isAccessible,
  isRecordNamed,
  newRecord,
  type RecordName,
  readField,
  updateRecord,
  type Value,
} from '@beamscope/vm/extension';
import type { Expression, ExpressionOf, NamedFields } from '../syntax/tree.ts';
import type { Compiler } from './compiler.ts';
import { operand, operands } from './expressions.ts';

/** The condition that a pattern or an update with this name accepts a term. */
export function acceptsRecord(code: Compiler, term: Code, record: RecordName, usesFields: boolean): Code {
  const own = code.module.name;
  const isOwn = record.module === undefined && record.name !== undefined;
  const isNamed = isRecordNamed(code, term, isOwn ? { ...record, module: own } : record);
  if (isOwn || !usesFields) return isNamed;
  return code.js`${isNamed} && ${isAccessible(code, term, record.module === undefined ? own : undefined)}`;
}

const contentsOf = (fields: NamedFields<Expression>): Expression[] => fields.map(([, content]) => content);

const named = (fields: NamedFields<Expression>, values: readonly Value[]): NamedFields<Code> =>
  fields.map(([field], at) => [field, values[at].code]);

/** Gives a JavaScript expression for the value, which must be used at once. */
export function compileNativeRecord(
  code: Compiler,
  expression: ExpressionOf<'nativeRecord' | 'nativeField' | 'nativeUpdate'>,
): Code {
  const fail = code.failure(expression.at);
  switch (expression.kind) {
    case 'nativeRecord': {
      const { record, fields } = expression;
      return newRecord(code, code.module.file, record, named(fields, operands(code, contentsOf(fields))), fail);
    }
    case 'nativeField':
      return readField(code, operand(code, expression.subject).code, expression.record, expression.field, fail);
    case 'nativeUpdate': {
      const { record, subject, fields } = expression;
      const [old, ...values] = operands(code, [subject, ...contentsOf(fields)]);
      fail(code.js`!(${acceptsRecord(code, old.code, record, true)})`, code.error('badrecord', old.code));
      return updateRecord(code, old.code, named(fields, values), fail);
    }
  }
}
