// Tries clauses as the code does, but says where each one fails.
import { Bitstring, Cons, exactEqual, isTuple, NIL, type Term, TermMap, TRUE } from '@beamscope/term';
import { guardValueOf, matchOf, type Variables } from '../compile/pure.ts';
import type { DebuggedModule } from '../module.ts';
import { MalformedForm } from '../syntax/forms.ts';
import { variablesOf } from '../syntax/lower-pattern.ts';
import type { Expression, Head, Pattern } from '../syntax/tree.ts';
import { bindingsOf, type SavedFrame } from './frames.ts';

export type Difference =
  /** The value is not the literal, or not of the pattern's type. */
  | { readonly kind: 'value' | 'type' }
  /** The pattern is a variable that has another value. */
  | { readonly kind: 'bound'; readonly value: Term }
  /** A tuple or list has `size` elements. For a list that is too long, they are not counted. */
  | { readonly kind: 'size'; readonly size: number | undefined }
  | { readonly kind: 'key'; readonly key: Term | undefined }
  /** The segments before `index` match. If that is all of them, bits are left over. */
  | { readonly kind: 'segment'; readonly index: number };

/** The innermost part of a pattern that the value in its place does not fit. */
export interface PatternMisfit {
  readonly kind: 'pattern';
  readonly pattern: Pattern;
  readonly value: Term;
  readonly difference: Difference;
}

/** The patterns match. Each alternative of the guard has a test that is not `true`; without a value, it raised. */
export interface GuardMisfit {
  readonly kind: 'guard';
  readonly failures: readonly { readonly test: Expression; readonly value: Term | undefined }[];
  readonly variables: Variables;
}

export type Misfit = PatternMisfit | GuardMisfit;

/** Gives nothing if the clause would be chosen. `variables` are those that are bound before it. */
export function misfitOf(
  module: DebuggedModule,
  { patterns, guard }: Head,
  subjects: readonly Term[],
  variables: Variables,
): Misfit | undefined {
  const trial = new Trial(module, variables);
  return trial.all(patterns, subjects) ?? trial.guard(guard);
}

/** Tries the clauses that a frame's site has noted. */
export function misfitsAt(frame: SavedFrame, subjects: readonly Term[]): (Misfit | undefined)[] {
  const { layout, choice } = frame.site;
  const bindings = bindingsOf(frame);
  return (choice?.heads ?? []).map((head) => {
    const hidden = choice?.shadows ? head.patterns.flatMap(variablesOf).filter(choice.shadows) : [];
    return misfitOf(layout.module, head, subjects, new Map(bindings.filter(([name]) => !hidden.includes(name))));
  });
}

/** It recurses over the pattern, whose depth lowering has limited, and never over the value. */
class Trial {
  private variables: Map<string, Term>;

  constructor(
    private readonly module: DebuggedModule,
    variables: Variables,
  ) {
    this.variables = new Map(variables);
  }

  all(patterns: readonly Pattern[], values: readonly Term[]): PatternMisfit | undefined {
    for (const [index, pattern] of patterns.entries()) {
      const misfit = this.match(pattern, values[index]);
      if (misfit) return misfit;
    }
    return undefined;
  }

  guard(alternatives: Head['guard']): GuardMisfit | undefined {
    const failures = alternatives.flatMap((tests) => {
      const test = tests.flatMap(conjuncts).find((each) => this.evaluate(each) !== TRUE);
      return test === undefined ? [] : [{ test, value: this.evaluate(test) }];
    });
    const fails = alternatives.length > 0 && failures.length === alternatives.length;
    return fails ? { kind: 'guard', failures, variables: this.variables } : undefined;
  }

  private match(pattern: Pattern, value: Term): PatternMisfit | undefined {
    const misfit = (difference: Difference): PatternMisfit => ({ kind: 'pattern', pattern, value, difference });
    switch (pattern.kind) {
      case 'anything':
        return undefined;
      case 'variable': {
        const bound = this.variables.get(pattern.name);
        if (bound === undefined) this.variables.set(pattern.name, value);
        return bound === undefined || exactEqual(bound, value) ? undefined : misfit({ kind: 'bound', value: bound });
      }
      case 'equal': {
        const literal = this.evaluate(pattern.expression);
        return literal !== undefined && exactEqual(literal, value) ? undefined : misfit({ kind: 'value' });
      }
      case 'both':
        return this.all([pattern.left, pattern.right], [value, value]);
      case 'tuple':
        if (!isTuple(value)) return misfit({ kind: 'type' });
        if (value.length !== pattern.elements.length) return misfit({ kind: 'size', size: value.length });
        return this.all(pattern.elements, value);
      case 'list': {
        let rest = value;
        for (const [index, element] of pattern.elements.entries()) {
          if (!(rest instanceof Cons)) return misfit(rest === NIL ? { kind: 'size', size: index } : { kind: 'type' });
          const inElement = this.match(element, rest.head);
          if (inElement) return inElement;
          rest = rest.tail;
        }
        const isTooLong = rest instanceof Cons && isEmptyList(pattern.tail);
        return isTooLong ? misfit({ kind: 'size', size: undefined }) : this.match(pattern.tail, rest);
      }
      case 'map':
        if (!(value instanceof TermMap)) return misfit({ kind: 'type' });
        for (const [expression, field] of pattern.fields) {
          const key = this.evaluate(expression);
          const found = key === undefined ? undefined : value.get(key);
          const inField = found === undefined ? misfit({ kind: 'key', key }) : this.match(field, found);
          if (inField) return inField;
        }
        return undefined;
      case 'nativeRecord':
        return this.binds(pattern, value) ? undefined : misfit({ kind: 'value' });
      case 'bits': {
        if (!(value instanceof Bitstring)) return misfit({ kind: 'type' });
        if (this.binds(pattern, value)) return undefined;
        const { segments } = pattern;
        const index = prefixesOf(segments).findIndex((prefix) => !this.tries(prefix, value));
        return misfit({ kind: 'segment', index: index < 0 ? segments.length : index });
      }
    }
  }

  private binds(pattern: Pattern, value: Term): boolean {
    const after = this.tries(pattern, value);
    if (after) this.variables = new Map(after);
    return after !== undefined;
  }

  private tries(pattern: Parameters<typeof matchOf>[1], value: Term): Variables | undefined {
    return unlessUnbound(() => matchOf(this.module, pattern, value, this.variables));
  }

  private evaluate(expression: Expression): Term | undefined {
    return unlessUnbound(() => guardValueOf(this.module, expression, this.variables));
  }
}

/** Skip can leave a variable unbound, and the code then fails the clause too. */
function unlessUnbound<Value>(attempt: () => Value | undefined): Value | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof MalformedForm) return undefined;
    throw error;
  }
}

export const isEmptyList = (pattern: Pattern): boolean =>
  pattern.kind === 'equal' && pattern.expression.kind === 'constant' && pattern.expression.term === NIL;

const conjuncts = (test: Expression): Expression[] =>
  test.kind === 'shortCircuit' && test.operator === 'andalso' ? [test.left, test.right].flatMap(conjuncts) : [test];

/** Kept, so that each is compiled once. */
const prefixes = new WeakMap<object, unknown>();

function prefixesOf<Segment>(segments: readonly Segment[]): Segment[][] {
  const made = (prefixes.get(segments) as Segment[][]) ?? segments.map((_, index) => segments.slice(0, index + 1));
  prefixes.set(segments, made);
  return made;
}
