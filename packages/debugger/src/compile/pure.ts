// Guard expressions and patterns as functions that need no process to run them, and change nothing.
import { atom, type Term } from '@beamscope/term';
import { Block, type Compiled, commaSeparated } from '@beamscope/vm/extension';
import type { DebuggedModule } from '../module.ts';
import type { BitSegment, Expression, Pattern } from '../syntax/tree.ts';
import type { Compiler } from './compiler.ts';
import { operand } from './expressions.ts';
import { Matcher } from './patterns.ts';
import { DebuggedRoutine } from './routine.ts';
import { compilerFor } from './snippets.ts';

export type Variables = ReadonlyMap<string, Term>;

/** These functions call nothing that needs the stack's room. */
export const NO_ROOM = 0;

/** A name that no source can have. */
const SUBJECT = '';

class Pure extends DebuggedRoutine {
  readonly compiler: Compiler;
  readonly failure = new Block();

  constructor(module: DebuggedModule, given: readonly string[]) {
    super(module, atom('-guard-'), given.length, false);
    this.compiler = compilerFor(this, module, given);
    this.compiler.guardFailure = this.compiler.aside(this.failure, () => this.compiler.emit`return;`);
  }

  protected build(): Compiler {
    return this.compiler;
  }
}

/** A function of the variables in `given`, which gives nothing where a guard would fail. */
export function compileValue(module: DebuggedModule, expression: Expression, given: readonly string[]): Compiled {
  const code = new Pure(module, given).compiler;
  code.emit`return ${operand(code, expression).code};`;
  return code.generateUncounted();
}

/** By the module, the piece of its tree, and the names that are bound. */
const cache = new WeakMap<DebuggedModule, WeakMap<object, Map<string, unknown>>>();

function cached<Made>(module: DebuggedModule, node: object, variables: Variables, make: (given: string[]) => Made) {
  const byNode = cache.get(module) ?? new WeakMap<object, Map<string, unknown>>();
  const byNames = byNode.get(node) ?? new Map<string, unknown>();
  const given = [...variables.keys()];
  const key = given.join(' ');
  const made = (byNames.get(key) as Made | undefined) ?? make(given);
  cache.set(module, byNode.set(node, byNames.set(key, made)));
  return made;
}

/** The value of a guard expression, unless it fails. Throws a `MalformedForm` if a variable is unbound. */
export function guardValueOf(module: DebuggedModule, expression: Expression, variables: Variables): Term | undefined {
  if (expression.kind === 'constant') return expression.term;
  const evaluate = cached(module, expression, variables, (given) => compileValue(module, expression, given));
  return evaluate(NO_ROOM, ...variables.values()) as Term | undefined;
}

/** The variables after a match, if there is one. Segments alone need only match the start of a bitstring. */
export function matchOf(
  module: DebuggedModule,
  pattern: Pattern | readonly BitSegment<Pattern>[],
  subject: Term,
  variables: Variables,
): Variables | undefined {
  const { names, match } = cached(module, pattern, variables, (given) => {
    const { compiler: code, failure } = new Pure(module, [SUBJECT, ...given]);
    const matcher = new Matcher(code, failure);
    if ('kind' in pattern) matcher.match(pattern, code.scope.variable(SUBJECT));
    else matcher.matchSegments(pattern, code.scope.variable(SUBJECT));
    const names = code.scope.boundNames.filter((name) => name !== SUBJECT);
    code.emit`return [${commaSeparated(names.map((name) => code.scope.variable(name)))}];`;
    return { names, match: code.generateUncounted() };
  });
  const values = match(NO_ROOM, subject, ...variables.values()) as Term[] | undefined;
  return values && new Map(names.map((name, index) => [name, values[index]]));
}
