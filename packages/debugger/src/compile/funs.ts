import { atom, type FunDefinition, hashTerm, LocalFun, type Term } from '@beamscope/term';
import { Block, type Callable, type Code, commaSeparated, type FunctionName } from '@beamscope/vm/extension';
import { ABSENT, originsInside, type Passed, variablesBehind } from '../counterparts/origins.ts';
import { freeVariablesOf } from '../syntax/free-variables.ts';
import type { ExpressionOf } from '../syntax/tree.ts';
import { Compiler, type CompilerOptions } from './compiler.ts';
import { readVariable } from './expressions.ts';
import { compileFunction } from './functions.ts';
import { DebuggedRoutine } from './routine.ts';

/** A fun that also remembers the variables around it that are not in its environment, so that they can be shown. */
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

  constructor(
    options: CompilerOptions,
    private readonly compiled: Callable | undefined,
  ) {
    super(options.module, options.name, options.argumentCount + 1, options.definition !== undefined);
    this.compiler = new Compiler(this, options);
    this.compiler.shownAs = compiled ?? this;
  }

  override get tracedAs(): FunctionName {
    return this.compiled ?? this;
  }

  override tracedArguments(callArguments: readonly Term[]): readonly Term[] {
    return [...callArguments.slice(0, -1), ...(callArguments.at(-1) as LocalFun).environment];
  }

  protected build(): Compiler {
    return this.compiler;
  }
}

/** `isAwaited`: it is called on the spot, and returns to `outer`. */
export function closureOf(outer: Compiler, expression: ExpressionOf<'fun'>, isAwaited = false): Code {
  const { module, definition } = outer;
  const { clauses, selfName, at } = expression;
  const arity = clauses[0].patterns.length;
  const isInlined = expression.isInlined && outer.counterpart !== undefined;
  const counterpart = isInlined
    ? undefined
    : definition && module.compiledFuns.claim(definition, expression, outer.counterpart);
  const compiled = counterpart?.entry;
  const name =
    compiled?.name ??
    atom(`-${definition === undefined ? 'expression' : `${definition.name.name}/${definition.arity}`}-fun-`);
  const body = new FunBody({ module, definition, name, argumentCount: arity }, compiled && module.callableOf(compiled));
  const code = body.compiler;

  code.counterpart = counterpart;
  if (isInlined) showAsPartOf(outer, code, isAwaited);
  const use = counterpart?.use;
  const origins = outer.scope.visibleOrigins;
  if (selfName !== undefined) origins.delete(selfName);
  const behind = use && variablesBehind(use, origins, freeVariablesOf(expression));
  const asCompiled = behind?.every((other) => other !== undefined) ? behind : undefined;

  // Which variables it uses is known only once its body is compiled, so the entry is written last.
  const visible = [...origins.keys()].sort();
  const inside = originsInside(origins, behind ?? [], arity);
  for (const other of visible) code.scope.bind(other, inside.get(other));
  if (selfName !== undefined) code.scope.bind(selfName, ABSENT);
  const start = code.aside(new Block(), () => compileFunction(code, clauses, at, selfName));
  outer.probes.push(...code.probes);
  const read = visible.filter((other) => code.scope.used.has(code.scope.variable(other)));
  const held: readonly Passed[] = asCompiled ?? read;
  const around = visible.filter((other) => !held.includes(other));
  const fun = code.parameters[arity];
  for (const [index, other] of held.entries())
    if (typeof other === 'string') code.emit`${code.scope.variable(other)} = ${fun}.environment[${index}];`;
  // A fun that has been through the external format has lost its surroundings.
  for (const [index, other] of around.entries())
    code.emit`${code.scope.variable(other)} = ${fun}.surroundings?.[${index}];`;
  if (selfName !== undefined) code.emit`${code.scope.variable(selfName)} = ${fun};`;
  code.jump(start);
  code.finish();

  // The identity of a typed fun comes from its text, since merely checking a condition must not change a run.
  const lambda =
    definition === undefined
      ? module.defineLambda(body, { arity, index: hashTerm(expression.form) >>> 1, oldUniq: 0 }, 0)
      : module.defineFun(body, expression, compiled, arity, {
          freeCount: held.length,
          isAsCompiled: asCompiled !== undefined,
          isComplete: read.every((other) => held.includes(other)),
        });
  for (const other of read) outer.scope.use(other);
  const environment = held.map((other) =>
    typeof other === 'string' ? readVariable(outer, other, expression) : outer.code(other.literal),
  );
  const surroundings = around.map((other) => outer.scope.variable(other));
  return outer.js`new ${Closure}(${lambda}, [${commaSeparated(environment)}], [${commaSeparated(surroundings)}])`;
}

function showAsPartOf(outer: Compiler, code: Compiler, isAwaited: boolean): void {
  code.shownAs = outer.shownAs;
  code.isInlined = isAwaited || outer.isInlined;
  code.counterpart = outer.counterpart && { entry: outer.counterpart.entry, isCertain: false };
  code.enclosing = outer.enclosing;
  code.claimed = outer.claimed;
}

/** `fun name/arity`. */
export const localFunOf = (code: Compiler, { name, arity }: ExpressionOf<'localFun'>): Code =>
  code.code(new LocalFun(code.module.funOfFunction(name, arity), []));
