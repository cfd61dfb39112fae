import { damaged, type Location } from '@beamscope/beam';
import { Block, commaSeparated, functionClause, MatchContext } from '@beamscope/vm/extension';
import { argument } from '../counterparts/origins.ts';
import type { DebuggedModule } from '../module.ts';
import { MalformedForm } from '../syntax/forms.ts';
import type { Clause, FunctionDefinition } from '../syntax/tree.ts';
import { compileClauses } from './clauses.ts';
import { Compiler } from './compiler.ts';
import { emitEntry } from './protocol.ts';
import { DebuggedRoutine } from './routine.ts';

export class DebuggedFunction extends DebuggedRoutine {
  constructor(
    private readonly debugged: DebuggedModule,
    private readonly definition: FunctionDefinition,
  ) {
    super(debugged, definition.name, definition.arity, true);
  }

  override get location(): Location {
    return this.definition.at;
  }

  protected build(): Compiler {
    const { name, arity, clauses, at } = this.definition;
    const code = new Compiler(this, { module: this.debugged, definition: this.definition, name, argumentCount: arity });
    const entry = this.debugged.compiledFunction(name, arity);
    code.counterpart = entry && { entry, isCertain: true };
    // A compiled fun or comprehension of the module may pass on a bitstring that it is in the middle of matching.
    if (entry && this.debugged.file.instructionsOf(entry).some(({ name }) => name.startsWith('bs_start_match')))
      for (const parameter of code.parameters)
        code.emit`if (${parameter} instanceof ${MatchContext}) ${parameter} = ${parameter}.tail();`;
    try {
      compileFunction(code, clauses, at);
    } catch (error) {
      throw error instanceof MalformedForm ? damaged(`in its abstract code, ${error.message}`) : error;
    }
    return code.finish();
  }
}

/** The entry and the clauses of a function or fun. In compiled code, a fun's own name is the one that its head does not hide. */
export function compileFunction(code: Compiler, clauses: readonly Clause[], at: Location, selfName?: string): void {
  const given = code.parameters.slice(0, clauses[0]?.patterns.length);
  for (const [index, parameter] of given.entries()) code.scope.origins.set(parameter, argument(index));
  const list = code.js`[${commaSeparated(given)}]`;
  if (code.definition !== undefined) emitEntry(code, given);
  code.enter(new Block());
  const choice = { heads: clauses, shadows: (name: string) => name !== selfName };
  const noMatch = () => code.raise(code.js`${functionClause}(${list})`, at, choice);
  compileClauses(code, given, clauses, { rise: 0 }, noMatch, choice);
}
