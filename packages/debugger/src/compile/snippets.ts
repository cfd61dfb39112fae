import { atom, FALSE, type Term, TRUE } from '@beamscope/term';
import { Block, type Callable, type Compiled, commaSeparated } from '@beamscope/vm/extension';
import { isTemporary, variablesByName } from '../elixir/names.ts';
import { isRegisterName } from '../instructions/registers.ts';
import type { DebuggedModule } from '../module.ts';
import { MalformedForm } from '../syntax/forms.ts';
import type { Body, Expression } from '../syntax/tree.ts';
import { Compiler } from './compiler.ts';
import { operand } from './expressions.ts';
import { DebuggedRoutine } from './routine.ts';

/** What a snippet returns: its value, and then those of its `results`, of which any may be unbound. */
export type SnippetResult = readonly [Term, ...(Term | undefined)[]];

/**
 * Expressions that the user typed, as a function of the variables in `given`. It sees the module's
 * records and all of its functions. Making one throws a `MalformedForm` if they cannot be run.
 */
export class Snippet extends DebuggedRoutine {
  /** The variables that it was given, and those that it binds. */
  readonly results: readonly string[];
  private readonly compiler: Compiler;

  constructor(module: DebuggedModule, body: Body, given: readonly string[]) {
    super(module, atom('-expression-'), given.length, false);
    const code = compilerFor(this, module, given);
    const { scope } = code;
    const aliases = aliasesOf(module, given);
    const value = code.temporary();
    for (const expression of body) {
      // As in OTP's Debugger, `X = ...` at the top gives X a new value, even if it has one.
      const rebinds =
        expression.kind === 'match' && expression.pattern.kind === 'variable' ? expression.pattern.name : undefined;
      code.emit`${value} = ${operand(code, rebinds !== undefined && expression.kind === 'match' ? expression.value : expression).code};`;
      if (rebinds === undefined) continue;
      if (module.program.listing !== undefined && isRegisterName(rebinds))
        throw new MalformedForm(
          'a register cannot be changed, since compiled code relies on the tests that it has made',
        );
      scope.bind(rebinds);
      for (const name of [rebinds, aliases.get(rebinds) ?? []].flat()) code.emit`${scope.variable(name)} = ${value};`;
    }
    const isElixir = module.program.language === 'elixir';
    this.results = scope.boundNames.filter((name) => !aliases.has(name) && !(isElixir && isTemporary(name)));
    code.emit`return [${commaSeparated([value, ...this.results.map((name) => scope.variable(name))])}];`;
    this.compiler = code.finish();
  }

  protected build(): Compiler {
    return this.compiler;
  }
}

/** Typed Elixir says `total` where the frame has `_total@2`. */
const aliasesOf = ({ program }: DebuggedModule, given: readonly string[]): Map<string, string> =>
  new Map(
    program.language === 'elixir' ? [...variablesByName(given)].filter(([name, variable]) => name !== variable) : [],
  );

export function compilerFor(owner: Callable, module: DebuggedModule, given: readonly string[]): Compiler {
  const code = new Compiler(owner, { module, definition: undefined, name: owner.name, argumentCount: given.length });
  for (const [index, name] of given.entries()) {
    code.scope.bind(name);
    code.emit`${code.scope.variable(name)} = ${code.parameters[index]};`;
  }
  for (const [name, variable] of aliasesOf(module, given)) {
    code.scope.bind(name);
    code.emit`${code.scope.variable(name)} = ${code.scope.variable(variable)};`;
  }
  return code;
}

/** A condition that a guard could hold, as a probe's filter. It costs the process no reductions. */
export function compileFilter(
  snippet: Snippet,
  module: DebuggedModule,
  test: Expression,
  given: readonly string[],
): Compiled {
  const code = compilerFor(snippet, module, given);
  code.guardFailure = code.aside(new Block(), () => code.emit`return;`);
  code.emit`return ${operand(code, test).code} === ${TRUE} ? ${TRUE} : ${FALSE};`;
  return code.generateUncounted();
}
