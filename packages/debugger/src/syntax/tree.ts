// Abstract code after lowering: tuple records are tuples, strings are lists, and every call names its kind.
import type { Location } from '@beamscope/beam';
import type { Atom, Term } from '@beamscope/term';
import type { RecordName, SegmentType } from '@beamscope/vm/extension';

export interface BitSegment<Content> {
  readonly content: Content;
  readonly type: SegmentType;
  /** In units. Absent for a character, and for a binary that is taken whole. */
  readonly size: Expression | undefined;
  readonly unit: number;
  readonly signed: boolean;
  readonly little: boolean;
  /** Its place in the source, counting from 1. */
  readonly position: number;
}

export type NamedFields<Content> = readonly (readonly [Atom, Content])[];

export type Pattern =
  | { readonly kind: 'anything' }
  | { readonly kind: 'variable'; readonly name: string }
  /** A literal, or arithmetic on literals. */
  | { readonly kind: 'equal'; readonly expression: Expression }
  | { readonly kind: 'list'; readonly elements: readonly Pattern[]; readonly tail: Pattern }
  | { readonly kind: 'tuple'; readonly elements: readonly Pattern[] }
  | { readonly kind: 'map'; readonly fields: readonly (readonly [Expression, Pattern])[] }
  | { readonly kind: 'nativeRecord'; readonly record: RecordName; readonly fields: NamedFields<Pattern> }
  | { readonly kind: 'bits'; readonly segments: readonly BitSegment<Pattern>[] }
  | { readonly kind: 'both'; readonly left: Pattern; readonly right: Pattern };

/** It holds if all the tests of some alternative do, or if there are no alternatives. */
export type Guard = readonly (readonly Expression[])[];

export type Body = readonly Expression[];

export interface Head {
  readonly patterns: readonly Pattern[];
  readonly guard: Guard;
  readonly at: Location;
}

export interface Clause extends Head {
  readonly body: Body;
}

export interface RecordShape {
  readonly name: Atom;
  /** With the name. */
  readonly size: number;
}

export interface Generator {
  readonly source: 'list' | 'bits' | 'map';
  /** Whether an element that does not match is an error, as opposed to skipped. */
  readonly isStrict: boolean;
  /** For a map, a pair. */
  readonly pattern: Pattern;
  readonly input: Expression;
  readonly at: Location;
}

export type Qualifier =
  /** Several generators are a zip. */
  | { readonly kind: 'generators'; readonly generators: readonly Generator[] }
  | { readonly kind: 'filter'; readonly test: Expression };

export interface MapField {
  readonly mustExist: boolean;
  readonly key: Expression;
  readonly value: Expression;
}

type Shape =
  | { kind: 'constant'; term: Term }
  | { kind: 'variable'; name: string }
  | { kind: 'list'; elements: Body; tail: Expression }
  | { kind: 'tuple'; elements: Body }
  | { kind: 'map'; base: Expression | undefined; fields: readonly MapField[] }
  | { kind: 'bits'; segments: readonly BitSegment<Expression>[] }
  | { kind: 'recordField'; record: RecordShape; subject: Expression; index: number }
  | { kind: 'recordUpdate'; record: RecordShape; subject: Expression; updates: ReadonlyMap<number, Expression> }
  | { kind: 'nativeRecord'; record: RecordName & { readonly name: Atom }; fields: NamedFields<Expression> }
  | { kind: 'nativeField'; record: RecordName; subject: Expression; field: Atom }
  | { kind: 'nativeUpdate'; record: RecordName; subject: Expression; fields: NamedFields<Expression> }
  /** An operator or a function of `erlang` that guards allow. */
  | { kind: 'guardBif'; name: Atom; operands: Body; isOperator: boolean }
  | { kind: 'shortCircuit'; operator: 'andalso' | 'orelse'; left: Expression; right: Expression }
  | { kind: 'match'; pattern: Pattern; value: Expression }
  | { kind: 'block'; body: Body }
  | { kind: 'case'; subject: Expression; clauses: readonly Clause[] }
  | { kind: 'if'; clauses: readonly Clause[] }
  | { kind: 'receive'; clauses: readonly Clause[]; after: { timeout: Expression; body: Body } | undefined }
  | { kind: 'catch'; expression: Expression }
  /** The patterns of a handler are the class, the reason and the stacktrace. */
  | { kind: 'try'; body: Body; clauses: readonly Clause[]; handlers: readonly Clause[]; after: Body }
  | { kind: 'maybe'; body: Body; otherwise: readonly Clause[] | undefined }
  | { kind: 'maybeMatch'; pattern: Pattern; value: Expression }
  /** For a map, the templates are pairs. */
  | { kind: 'comprehension'; result: 'list' | 'bits' | 'map'; templates: Body; qualifiers: readonly Qualifier[] }
  | { kind: 'localCall'; name: Atom; operands: Body }
  | { kind: 'remoteCall'; module: Expression; name: Expression; operands: Body; operator?: string }
  | { kind: 'funCall'; fun: Expression; operands: Body }
  /** The compiler inlines one that is called on the spot, as the assertion macros do. */
  | { kind: 'fun'; selfName: string | undefined; clauses: readonly Clause[]; form: Term; isInlined: boolean }
  | { kind: 'localFun'; name: Atom; arity: number };

export type Expression = Readonly<Shape> & {
  readonly at: Location;
  /** In a body, the line on which a process stops before it, if that is not `at`'s. With 0 it does not stop. */
  readonly stopsAt?: number;
};

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export interface FunctionDefinition {
  readonly name: Atom;
  readonly arity: number;
  readonly clauses: readonly Clause[];
  readonly at: Location;
  /** The lines on which an expression of some body starts, and so a process can stop. */
  readonly lines: ReadonlySet<number>;
  readonly funs: readonly ExpressionOf<'fun'>[];
}

/** Whether a guard could hold the expression: it calls no code, binds nothing and has no effect. */
export function isGuardExpression(expression: Expression): boolean {
  const all = (parts: readonly (Expression | undefined)[]): boolean =>
    parts.every((part) => part === undefined || isGuardExpression(part));
  switch (expression.kind) {
    case 'constant':
    case 'variable':
      return true;
    case 'list':
      return all([...expression.elements, expression.tail]);
    case 'tuple':
      return all(expression.elements);
    case 'map':
      return all([expression.base, ...expression.fields.flatMap(({ key, value }) => [key, value])]);
    case 'bits':
      return all(expression.segments.flatMap(({ content, size }) => [content, size]));
    case 'recordField':
    case 'nativeField':
      return isGuardExpression(expression.subject);
    case 'guardBif':
      return all(expression.operands);
    case 'shortCircuit':
      return all([expression.left, expression.right]);
    default:
      return false;
  }
}
