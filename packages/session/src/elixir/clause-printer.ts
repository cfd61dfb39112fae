import { type BitSegment, type Expression, type Head, type Pattern, sourceNameOf } from '@beamscope/debugger';
import { Atom, type Term } from '@beamscope/term';
import type { Preview } from '../api.ts';
import { ClausePrinter, enclosed, mark, part, separated } from '../views/clause-printer.ts';
import { elixirAtom, elixirKey, isKeywordKey, OPERATORS, STRUCT } from './syntax.ts';

const constantIn = (expression: Expression): Term | undefined =>
  expression.kind === 'constant' ? expression.term : undefined;

/** The head of a clause, as it was written in Elixir. */
export class ElixirClausePrinter extends ClausePrinter {
  override head({ guard, ...head }: Head, name: string | undefined): Preview {
    const tests = guard.flat().flatMap((test) => [...part('keyword', ' when '), ...this.expression(test)]);
    return [...super.head({ ...head, guard: [] }, name?.replace(/^'(.*)'$/, '$1')), ...tests];
  }

  override segment<Content>(segment: BitSegment<Content>, content: Preview): Preview {
    const { type, size, unit, signed, little } = segment;
    const isDefaultSize = size === undefined || (type === 'integer' && constantIn(size) === 8);
    const flags = [
      ...(type === 'integer' ? [] : [mark(type === 'binary' && unit !== 8 ? 'bitstring' : type)]),
      ...(signed ? [mark('signed')] : []),
      ...(little ? [mark('little')] : []),
      ...(isDefaultSize ? [] : [enclosed('size(', [this.expression(size)], ')')]),
    ];
    return this.marking(segment, [...content, ...(flags.length > 0 ? [...mark('::'), ...separated(flags, '-')] : [])]);
  }

  protected override plainPattern(pattern: Pattern): Preview {
    if (pattern.kind === 'variable') return part('variable', sourceNameOf(pattern.name));
    if (pattern.kind !== 'map') return super.plainPattern(pattern);
    const tag = pattern.fields.find(([key]) => constantIn(key) === STRUCT)?.[1];
    const name = tag?.kind === 'equal' ? constantIn(tag.expression) : undefined;
    const isStruct = tag !== undefined && name instanceof Atom;
    const fields = pattern.fields
      .filter(([, value]) => !isStruct || value !== tag)
      .map(([key, value]) => {
        const constant = constantIn(key);
        return constant !== undefined && isKeywordKey(constant)
          ? [...part('field', `${elixirKey(constant)} `), ...this.pattern(value)]
          : separated([this.expression(key), this.pattern(value)], ' => ');
      });
    return [
      ...(isStruct ? this.marking(tag, part('record', `%${elixirAtom(name)}`)) : mark('%')),
      ...enclosed('{', fields, '}'),
    ];
  }

  protected override plainExpression(expression: Expression): Preview {
    return expression.kind === 'variable'
      ? part('variable', sourceNameOf(expression.name))
      : super.plainExpression(expression);
  }

  protected override spelling(operator: string): string {
    return OPERATORS.get(operator)?.[0] ?? operator;
  }
}
