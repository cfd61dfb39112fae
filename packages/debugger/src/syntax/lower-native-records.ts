import { isTuple, NIL, type Term, type Tuple } from '@beamscope/term';
import type { RecordName } from '@beamscope/vm/extension';
import type { Context } from './context.ts';
import { atomIn, listIn, MalformedForm, tagOf, tupleIn } from './forms.ts';
import { lowerExpression } from './lower-expression.ts';
import type { Expression, NamedFields } from './tree.ts';

/** From the values of the attributes `native_record` and `import_record`. */
export const nativeRecordNames = (declared: readonly Tuple[], imported: readonly Tuple[]): Map<Term, RecordName> =>
  new Map<Term, RecordName>([
    ...declared.map(([name]) => [name, { name: atomIn(name) }] as const),
    ...imported.flatMap(([module, names]) =>
      listIn(names).map((name) => [name, { module: atomIn(module), name: atomIn(name) }] as const),
    ),
  ]);

/** What the name in a record expression or pattern stands for, unless that is a tuple record. */
export function nativeRecordNamed(context: Context, name: Term): RecordName | undefined {
  if (isTuple(name)) return { module: atomIn(name[0]), name: atomIn(name[1]) };
  return name === NIL ? {} : context.declarations.nativeRecords.get(name);
}

export const lowerFields = <Content>(fields: Term, lower: (form: Term) => Content): NamedFields<Content> =>
  listIn(fields)
    .map(tupleIn)
    .map(([, , name, content]) => [atomIn(tupleIn(name)[2]), lower(content)]);

/** For a `record` or `record_field` node. Gives `undefined` if it is about a tuple record. */
export function lowerNativeRecord(context: Context, node: Tuple): Expression | undefined {
  const expression = (form: Term): Expression => lowerExpression(context, form);
  const record = nativeRecordNamed(context, node[node.length - 2]);
  if (record === undefined) return undefined;
  if (node.length === 4) {
    const { module, name } = record;
    if (name === undefined) throw new MalformedForm('a new record needs a name');
    return {
      kind: 'nativeRecord',
      record: { module, name },
      fields: lowerFields(node[3], expression),
      at: context.at(node),
    };
  }
  const subject = expression(node[2]);
  const { at } = subject;
  return tagOf(node) === 'record'
    ? { kind: 'nativeUpdate', record, subject, fields: lowerFields(node[4], expression), at }
    : { kind: 'nativeField', record, subject, field: atomIn(tupleIn(node[4])[2]), at };
}
