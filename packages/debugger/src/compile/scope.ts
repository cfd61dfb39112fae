import type { Code } from '@beamscope/vm/extension';
import { type Origin, UNKNOWN } from '../counterparts/origins.ts';

/** What a name stands for in one place. A JavaScript variable that is `undefined` is unbound. */
export type Names = Map<string, Code>;

/**
 * The variables of one function. Whether one is bound is tested at run time, because the user can
 * skip a match or bind a variable early. What the source says is tracked too, for closures, and to
 * know what to unbind when a clause fails or a comprehension goes round.
 */
export class Scope {
  names: Names = new Map();
  /** The JavaScript variables that have been read or matched against. */
  readonly used = new Set<Code>();
  /** Where the values of variables and temporaries come from, if that is known. */
  origins = new Map<Code, Origin>();
  /** The names that the source has bound on the way here. */
  private bound: string[] = [];
  /** Every variable that some path so far has bound, in order. */
  private readonly bindingLog: Code[] = [];

  constructor(private readonly newVariable: () => Code) {}

  get boundNames(): string[] {
    return [...new Set(this.bound)];
  }

  get visibleOrigins(): Map<string, Origin> {
    return new Map(this.boundNames.map((name) => [name, this.originOf(this.variable(name))]));
  }

  originOf(variable: Code): Origin {
    return this.origins.get(variable) ?? UNKNOWN;
  }

  isBound(name: string): boolean {
    return this.bound.includes(name);
  }

  variable(name: string): Code {
    let variable = this.names.get(name);
    if (variable === undefined) {
      variable = this.newVariable();
      this.names.set(name, variable);
    }
    return variable;
  }

  use(name: string): Code {
    const variable = this.variable(name);
    this.used.add(variable);
    return variable;
  }

  bind(name: string, origin = UNKNOWN): void {
    if (this.isBound(name)) return;
    this.origins.set(this.variable(name), origin);
    this.bound.push(name);
    this.bindingLog.push(this.variable(name));
  }

  /** Gives a function that lists the variables that have been bound since now. */
  watchBindings(): () => Code[] {
    const start = this.bindingLog.length;
    return () => [...new Set(this.bindingLog.slice(start))];
  }

  /** Compiles parts of which none sees what the others bind. Afterwards all of it is bound. */
  sideBySide<Part, Result>(parts: readonly Part[], compile: (part: Part) => Result): Result[] {
    const start = this.bound.length;
    const added: string[] = [];
    const results = parts.map((part) => {
      const result = compile(part);
      added.push(...this.bound.splice(start));
      return result;
    });
    for (const [index, name] of added.entries())
      if (added.indexOf(name) < index) this.origins.delete(this.variable(name));
    this.bound.push(...added);
    return results;
  }

  /** Compiles code whose bindings stay inside it. In there, the `shadowed` names start afresh. */
  inner<Result>(shadowed: readonly string[], compile: (outer: Names) => Result): Result {
    const { names, bound } = this;
    this.bound = bound.filter((name) => !shadowed.includes(name));
    this.names = new Map(this.bound.map((name) => [name, names.get(name) as Code]));
    const result = compile(names);
    this.names = names;
    this.bound = bound;
    return result;
  }

  /** Compiles an expression that binds nothing, with other meanings for the names. */
  seeing<Result>(names: Names, compile: () => Result): Result {
    const own = this.names;
    this.names = names;
    const result = compile();
    this.names = own;
    return result;
  }
}
