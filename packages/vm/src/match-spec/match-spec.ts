// https://www.erlang.org/doc/apps/erts/match_spec.html
import { Cons, elementsOf, isList, isTuple, lengthOf, listOf, type Term, TRUE } from '@beamscope/term';
import type { Node } from '../node.ts';
import {
  compileExpression,
  type Dialect,
  evaluate,
  type Instruction,
  type MatchContext,
  type Scope,
} from './expressions.ts';
import { compileHead, type Head, isVariable, Refusal } from './head.ts';

type Code = readonly Instruction[];

export interface Clause {
  /** As it was written. */
  readonly source: { readonly pattern: Term; readonly body: Term };
  readonly head: Head;
  readonly guards: readonly Code[];
  readonly body: readonly Code[];
}

/** A compiled match specification. It never changes, so it can be the resource of a reference. */
export class MatchSpec {
  /** Scratch space: nothing in it outlives one run. */
  private readonly registers: Term[];

  private constructor(
    readonly clauses: readonly Clause[],
    /** The functions of the trace dialect that it calls, as `message/1`. */
    readonly traceFunctions: ReadonlySet<string>,
  ) {
    this.registers = new Array(clauses.reduce((most, { head }) => Math.max(most, head.registerCount), 1)).fill(TRUE);
  }

  static compile(node: Node, source: Term, dialect: Dialect): MatchSpec | Refusal {
    if (!isList(source)) return new Refusal('Match programs are not in a list.');
    const sources = elementsOf(source);
    if (sources === undefined) return new Refusal('Match programs are not in a proper list.');
    const traceFunctions = new Set<string>();
    const clauses = compileEach(sources, (clause) => compileClause(clause, { node, dialect, traceFunctions }));
    return clauses instanceof Refusal ? clauses : new MatchSpec(clauses, traceFunctions);
  }

  /** The value of the first clause that matches. The trace dialect takes the list of a call's arguments. */
  run(term: Term, context: MatchContext): Term | undefined {
    const { registers } = this;
    registers[0] = term;
    for (const clause of this.clauses) {
      if (!matches(clause, registers, context)) continue;
      let value: Term | undefined = TRUE;
      for (const code of clause.body) value = evaluate(code, registers, context, false);
      return value;
    }
    return undefined;
  }
}

function matches({ head, guards }: Clause, registers: Term[], context: MatchContext): boolean {
  for (const test of head.tests) if (!test(registers)) return false;
  for (const guard of guards) if (evaluate(guard, registers, context, true) !== TRUE) return false;
  return true;
}

function compileEach<Compiled>(
  sources: readonly Term[],
  compile: (source: Term) => Compiled | Refusal,
): Compiled[] | Refusal {
  const results: Compiled[] = [];
  for (const source of sources) {
    const result = compile(source);
    if (result instanceof Refusal) return result;
    results.push(result);
  }
  return results;
}

function compileClause(
  source: Term,
  { node, dialect, traceFunctions }: Omit<Scope, 'head' | 'inGuard'>,
): Clause | Refusal {
  if (!isTuple(source) || source.length !== 3) return new Refusal('Match program part is not a tuple of arity 3.');
  const [pattern, guardSource, bodySource] = source;
  const headSource = dialect === 'trace' ? argumentsPattern(node, pattern) : pattern;
  const head = headSource instanceof Refusal ? headSource : compileHead(headSource);
  if (head instanceof Refusal) return head;
  const guards = compileSequence(guardSource, { node, dialect, traceFunctions, head, inGuard: true });
  if (guards instanceof Refusal) return guards;
  if (dialect === 'table' && !(bodySource instanceof Cons)) return new Refusal('Body clause does not return anything.');
  const body = compileSequence(bodySource, { node, dialect, traceFunctions, head, inGuard: false });
  return body instanceof Refusal ? body : { source: { pattern, body: bodySource }, head, guards, body };
}

function argumentsPattern({ release }: Node, pattern: Term): Term | Refusal {
  if (isTuple(pattern)) return listOf(pattern);
  if (isVariable(pattern) || lengthOf(pattern) >= 0 || (isList(pattern) && release.tracing.openHeads)) return pattern;
  if (isList(pattern)) return Refusal.quoting('Match expression part ', pattern, ' is not a proper list.');
  return new Refusal('Match head is invalid in this context.');
}

function compileSequence(source: Term, scope: Scope): Code[] | Refusal {
  if (!isList(source)) return new Refusal('Match expression is not a list.');
  const expressions = elementsOf(source);
  if (expressions === undefined) return new Refusal('Match expression is not a proper list.');
  return compileEach(expressions, (expression) => compileExpression(expression, scope));
}
