import { atom, type FunDefinition, hashTerm, LocalFun, type Term } from '@beamscope/term';
import { Block, type Code, commaSeparated, type FunctionName } from '@beamscope/vm/extension';
import type { ExpressionOf } from '../syntax/tree.ts';
import { Compiler, type CompilerOptions } from './compiler.ts';
import { readVariable } from './expressions.ts';
import { compileFunction } from './functions.ts';
import { DebuggedRoutine } from './routine.ts';

/** A fun that also remembers the variables around it that it does not use, so that they can be shown. */
class Closure extends LocalFun {
  constructor(
    definition: FunDefinition,
    environment: readonly Term[],
    readonly surroundings: readonly (Term | undefined)[],
  ) {
    super(definition, environment);
  }
}

/** A fun's body. It takes the fun itself after the arguments, and is built along with the code around it. */
class FunBody extends DebuggedRoutine {
  readonly compiler: Compiler;

  constructor(options: CompilerOptions) {
    super(options.module, options.name, options.argumentCount + 1, options.definition !== undefined);
    this.compiler = new Compiler(this, options);
  }

  override get tracedAs(): FunctionName {
    return this.compiler.shownAs;
  }

  override tracedArguments(callArguments: readonly Term[]): readonly Term[] {
    return [...callArguments.slice(0, -1), ...(callArguments.at(-1) as LocalFun).environment];
  }

  protected build(): Compiler {
    return this.compiler;
  }
}

export function closureOf(outer: Compiler, expression: ExpressionOf<'fun'>): Code {
  const { module, definition } = outer;
  const { clauses, selfName, at } = expression;
  const arity = clauses[0].patterns.length;
  const compiled = definition && module.compiledFuns.find(definition, expression);
  const name =
    compiled?.name ??
    atom(`-${definition === undefined ? 'expression' : `${definition.name.name}/${definition.arity}`}-fun-`);
  const body = new FunBody({ module, definition, name, argumentCount: arity });
  const code = body.compiler;
  if (compiled !== undefined) code.shownAs = module.callableOf(compiled);

  // Which variables it uses is known only once its body is compiled, so the entry is written last.
  const visible = outer.scope.boundNames.filter((other) => other !== selfName).sort();
  for (const bound of selfName === undefined ? visible : [...visible, selfName]) code.scope.bind(bound);
  const start = code.aside(new Block(), () => compileFunction(code, clauses, at, selfName));
  const used = visible.filter((other) => code.scope.used.has(code.scope.variable(other)));
  const unused = visible.filter((other) => !used.includes(other));
  const fun = code.parameters[arity];
  for (const [index, other] of used.entries()) code.emit`${code.scope.variable(other)} = ${fun}.environment[${index}];`;
  // A fun that has been through the external format has lost its surroundings.
  for (const [index, other] of unused.entries())
    code.emit`${code.scope.variable(other)} = ${fun}.surroundings?.[${index}];`;
  if (selfName !== undefined) code.emit`${code.scope.variable(selfName)} = ${fun};`;
  code.jump(start);
  code.finish();

  // The identity of a typed fun comes from its text, since merely checking a condition must not change a run.
  const lambda =
    definition === undefined
      ? module.defineLambda(body, { arity, index: hashTerm(expression.form) >>> 1, oldUniq: 0 }, 0)
      : module.defineFun(body, expression, compiled, arity, used.length);
  const environment = used.map((other) => readVariable(outer, other, expression));
  const surroundings = unused.map((other) => outer.scope.variable(other));
  return outer.js`new ${Closure}(${lambda}, [${commaSeparated(environment)}], [${commaSeparated(surroundings)}])`;
}

/** `fun name/arity`. */
export const localFunOf = (code: Compiler, { name, arity }: ExpressionOf<'localFun'>): Code =>
  code.code(new LocalFun(code.module.funOfFunction(name, arity), []));
