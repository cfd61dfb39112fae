import { TermMap } from '@beamscope/term';
import { badkey, badmap } from '@beamscope/vm';
import { type Code, commaSeparated, emitConstruction, newMap, type Value } from '@beamscope/vm/extension';
import type { Expression, ExpressionOf, RecordShape } from '../syntax/tree.ts';
import { listCode } from './calls.ts';
import type { Compiler } from './compiler.ts';
import { operand, operands } from './expressions.ts';

type DataExpression = ExpressionOf<'list' | 'tuple' | 'map' | 'bits' | 'recordField' | 'recordUpdate'>;

/** Gives a JavaScript expression for the value, which must be used at once. */
export function compileData(code: Compiler, expression: DataExpression): Code {
  switch (expression.kind) {
    case 'list': {
      const values = operands(code, [...expression.elements, expression.tail]);
      return listCode(code, values.slice(0, -1), values[values.length - 1]);
    }
    case 'tuple':
      return code.js`[${commaSeparated(operands(code, expression.elements).map((value) => value.code))}]`;
    case 'map':
      return compileMap(code, expression);
    case 'bits':
      return compileBits(code, expression);
    case 'recordField':
      return code.js`${checkedRecord(code, expression.subject, expression.record, expression)}[${expression.index}]`;
    case 'recordUpdate': {
      const { record, subject, updates } = expression;
      const values = operands(code, [...updates.values()]);
      const indexes = [...updates.keys()];
      const old = checkedRecord(code, subject, record, expression);
      const fields = Array.from(
        { length: record.size },
        (_, index) => values[indexes.indexOf(index)]?.code ?? code.js`${old}[${index}]`,
      );
      return code.js`[${commaSeparated(fields)}]`;
    }
  }
}

function checkedRecord(code: Compiler, subject: Expression, { name, size }: RecordShape, { at }: Expression): Code {
  const record = operand(code, subject).code;
  code.failure(at)(
    code.js`!${Array.isArray}(${record}) || ${record}.length !== ${size} || ${record}[0] !== ${name}`,
    code.error('badrecord', record),
  );
  return record;
}

function compileMap(code: Compiler, { base, fields, at }: ExpressionOf<'map'>): Code {
  const values = operands(code, [
    ...(base === undefined ? [] : [base]),
    ...fields.flatMap(({ key, value }) => [key, value]),
  ]);
  const old = base === undefined ? undefined : (values.shift() as Value).code;
  const entries = fields.map((_, index) => [values[2 * index], values[2 * index + 1].code] as const);
  if (old === undefined) return newMap(code, entries);
  const fail = code.failure(at);
  fail(code.js`!(${old} instanceof ${TermMap})`, code.js`${badmap}(${old})`);
  const map = code.hold(old).code;
  for (const [index, [key, value]] of entries.entries()) {
    if (fields[index].mustExist)
      fail(code.js`(${map} = ${map}.update(${key.code}, ${value})) === undefined`, code.js`${badkey}(${key.code})`);
    else code.emit`${map} = ${map}.put(${key.code}, ${value});`;
  }
  return map;
}

function compileBits(code: Compiler, { segments, at }: ExpressionOf<'bits'>): Code {
  const noSize: Expression = { kind: 'constant', term: 0, at };
  const values = operands(
    code,
    segments.flatMap(({ content, size }) => [content, size ?? noSize]),
  );
  const built = segments.map(({ type, position, unit, little, size }, index) => ({
    type,
    position,
    unit,
    little,
    isSized: size !== undefined,
    value: values[2 * index],
    size: values[2 * index + 1],
  }));
  const result = code.temporary();
  emitConstruction(
    code,
    built,
    built.length > 1 && built[0].type === 'binary' && !built[0].isSized,
    result,
    code.failure(at),
  );
  return result;
}
