// The head of a clause as the debugger has lowered it, printed back with some of its parts marked.
import {
  type BitSegment,
  type DebuggedModule,
  type Expression,
  type Head,
  isEmptyList,
  type Pattern,
} from '@beamscope/debugger';
import { Atom, formatAtom, NIL, type Term } from '@beamscope/term';
import type { Preview, PreviewPart } from '../api.ts';
import { INFIX } from '../source/precedence.ts';
import { type Notation, previewOf } from '../terms/preview.ts';

const LITERAL_ROOM = 60;

export const part = (kind: PreviewPart['kind'], text: string): Preview => [{ kind, text }];
export const mark = (text: string): Preview => part('punctuation', text);

export const separated = (items: readonly Preview[], separator = ', '): Preview =>
  items.flatMap((item, index) => (index === 0 ? item : [...mark(separator), ...item]));

export const enclosed = (open: string, items: readonly Preview[], close: string): Preview => [
  ...mark(open),
  ...separated(items),
  ...mark(close),
];

export class ClausePrinter {
  constructor(
    private readonly module: DebuggedModule,
    private readonly notation: Notation,
    private readonly marked: ReadonlySet<object> = new Set(),
  ) {}

  /** `name` is that of the function, if the clause is one of a function's. */
  head({ patterns, guard }: Head, name: string | undefined): Preview {
    const printed = patterns.map((pattern) => this.pattern(pattern));
    const front = name === undefined ? separated(printed) : [...part('function', name), ...enclosed('(', printed, ')')];
    const tests = guard.map((alternative) => separated(alternative.map((test) => this.expression(test))));
    const when = front.length > 0 && tests.length > 0 ? part('keyword', ' when ') : [];
    return [...front, ...when, ...separated(tests, '; ')];
  }

  pattern(pattern: Pattern): Preview {
    return this.marking(pattern, this.plainPattern(pattern));
  }

  expression(expression: Expression, least = 0): Preview {
    const printed = this.plainExpression(expression);
    return this.marking(expression, strengthOf(expression) < least ? enclosed('(', [printed], ')') : printed);
  }

  segment<Content>(segment: BitSegment<Content>, content: Preview): Preview {
    const { type, size, unit, signed, little } = segment;
    const isBytes = type === 'binary' && unit === 8;
    const flags = [
      ...(type === 'integer' ? [] : [type === 'binary' && !isBytes ? 'bits' : type]),
      ...(signed ? ['signed'] : []),
      ...(little ? ['little'] : []),
      ...(size && unit !== 1 && !isBytes ? [`unit:${unit}`] : []),
    ];
    const isDefaultSize = size?.kind === 'constant' && size.term === (type === 'float' ? 64 : 8) && type !== 'binary';
    const sized = size && !isDefaultSize ? [...mark(':'), ...this.expression(size, Number.POSITIVE_INFINITY)] : [];
    return this.marking(segment, [...content, ...sized, ...(flags.length > 0 ? mark(`/${flags.join('-')}`) : [])]);
  }

  term(term: Term): Preview {
    return previewOf(term, this.notation, LITERAL_ROOM);
  }

  /** The record that a tuple pattern was written as, or could have been. */
  recordOf(pattern: Pattern): { readonly name: Atom; readonly fields: readonly Atom[] } | undefined {
    const first = pattern.kind === 'tuple' ? pattern.elements.at(0) : undefined;
    const tag = first?.kind === 'equal' && first.expression.kind === 'constant' ? first.expression.term : undefined;
    const record = tag instanceof Atom ? this.module.tree.declarations.records.get(tag) : undefined;
    return pattern.kind === 'tuple' && record?.size === pattern.elements.length ? record : undefined;
  }

  protected plainPattern(pattern: Pattern): Preview {
    const all = (patterns: readonly Pattern[]) => patterns.map((each) => this.pattern(each));
    switch (pattern.kind) {
      case 'anything':
        return part('variable', '_');
      case 'variable':
        return part('variable', pattern.name);
      case 'equal':
        return this.expression(pattern.expression);
      case 'both':
        return separated(all([pattern.left, pattern.right]), ' = ');
      case 'tuple': {
        const record = this.recordOf(pattern);
        if (record === undefined) return enclosed('{', all(pattern.elements), '}');
        const [tag, ...fields] = pattern.elements;
        return this.record(
          tag,
          record.name,
          record.fields.map((field, index) => [field, fields[index]]),
        );
      }
      case 'nativeRecord':
        return this.record(pattern, pattern.record.name, pattern.fields);
      case 'list':
        return this.list(all(pattern.elements), isEmptyList(pattern.tail) ? undefined : this.pattern(pattern.tail));
      case 'map': {
        const fields = pattern.fields.map(([key, value]) =>
          separated([this.expression(key), this.pattern(value)], ' := '),
        );
        return enclosed('#{', fields, '}');
      }
      case 'bits':
        return enclosed(
          '<<',
          pattern.segments.map((each) => this.segment(each, this.pattern(each.content))),
          '>>',
        );
    }
  }

  private record(tag: object, name: Atom | undefined, fields: readonly (readonly [Atom, Pattern])[]): Preview {
    const named = fields
      .filter(([, field]) => field.kind !== 'anything')
      .map(([label, field]) => separated([part('field', formatAtom(label)), this.pattern(field)], ' = '));
    return [...this.marking(tag, part('record', `#${name ? formatAtom(name) : '_'}`)), ...enclosed('{', named, '}')];
  }

  private list(elements: readonly Preview[], tail: Preview | undefined): Preview {
    return [...mark('['), ...separated(elements), ...(tail ? [...mark(' | '), ...tail] : []), ...mark(']')];
  }

  protected plainExpression(expression: Expression): Preview {
    const all = (expressions: readonly Expression[]) => expressions.map((each) => this.expression(each));
    switch (expression.kind) {
      case 'constant':
        return this.term(expression.term);
      case 'variable':
        return part('variable', expression.name);
      case 'tuple':
        return enclosed('{', all(expression.elements), '}');
      case 'list': {
        const { elements, tail } = expression;
        return this.list(
          all(elements),
          tail.kind === 'constant' && tail.term === NIL ? undefined : this.expression(tail),
        );
      }
      case 'map': {
        const fields = expression.fields.map(({ key, value, mustExist }) =>
          separated(all([key, value]), mustExist ? ' := ' : ' => '),
        );
        return [...(expression.base ? this.expression(expression.base) : []), ...enclosed('#{', fields, '}')];
      }
      case 'bits':
        return enclosed(
          '<<',
          expression.segments.map((each) => this.segment(each, this.expression(each.content))),
          '>>',
        );
      case 'recordField':
      case 'nativeField': {
        const { subject, record } = expression;
        const field =
          expression.kind === 'nativeField'
            ? expression.field
            : this.module.tree.declarations.records.get(expression.record.name)?.fields[expression.index - 1];
        return [
          ...this.expression(subject),
          ...part('record', `#${record.name?.name ?? '_'}`),
          ...part('field', `.${field?.name}`),
        ];
      }
      case 'shortCircuit':
        return this.operation(expression.operator, [expression.left, expression.right]);
      case 'guardBif': {
        const { name, operands, isOperator } = expression;
        if (isOperator) return this.operation(name.name, operands);
        return [...part('function', formatAtom(name)), ...enclosed('(', all(operands), ')')];
      }
      default:
        // No guard holds any other kind.
        return mark('…');
    }
  }

  protected spelling(operator: string): string {
    return operator;
  }

  private operation(name: string, [left, right]: readonly Expression[]): Preview {
    const operator = this.spelling(name);
    const kind = /^\w/.test(operator) ? 'keyword' : 'punctuation';
    const [leftStrength, , rightStrength] = INFIX.get(name) ?? [0, 0, 0];
    if (right === undefined)
      return [
        ...part(kind, kind === 'keyword' ? `${operator} ` : operator),
        ...this.expression(left, Number.POSITIVE_INFINITY),
      ];
    return [
      ...this.expression(left, leftStrength),
      ...part(kind, ` ${operator} `),
      ...this.expression(right, rightStrength),
    ];
  }

  protected marking(node: object, printed: Preview): Preview {
    return this.marked.has(node) ? printed.map((each) => ({ ...each, isMarked: true })) : printed;
  }
}

function strengthOf(expression: Expression): number {
  const isInfix = expression.kind === 'guardBif' && expression.isOperator && expression.operands.length === 2;
  const operator = expression.kind === 'shortCircuit' ? expression.operator : isInfix ? expression.name.name : '';
  return INFIX.get(operator)?.[1] ?? Number.POSITIVE_INFINITY;
}
