import { BeamFileError, type BeamFunction, type Location } from '@beamscope/beam';
import { type Atom, atom, type Term } from '@beamscope/term';
import type { Node } from '@beamscope/vm';
import { type Callable, type Lambda, LoadedModule, type Routine } from '@beamscope/vm/extension';
import { breakLineOf, locationOfBreakLine } from './break-lines.ts';
import { DebuggedFunction } from './compile/functions.ts';
import type { DebugSite } from './compile/sites.ts';
import { CompiledFuns } from './counterparts/compiled-funs.ts';
import type { Engine } from './engine/engine.ts';
import { SteppedFunction } from './instructions/stepped-function.ts';
import type { Program } from './program.ts';
import { Context } from './syntax/context.ts';
import { MalformedForm } from './syntax/forms.ts';
import { keyOf } from './syntax/lower-calls.ts';
import { lowerBody } from './syntax/lower-expression.ts';
import type { ModuleTree } from './syntax/lower-module.ts';
import type { Body, ExpressionOf, FunctionDefinition } from './syntax/tree.ts';

/** What a fun was made from. `module_info` has no source. */
type FunSource = ExpressionOf<'fun'> | FunctionDefinition | undefined;

/** What a fun holds. */
interface Environment {
  readonly freeCount: number;
  /** Whether it is sure to be what the compiled fun holds, in the same order. */
  readonly isAsCompiled: boolean;
  /** Whether it has all that the body reads. The compiler leaves constants out. */
  readonly isComplete: boolean;
}

/** A fun that holds other things than the compiled one is encoded with an index that compiled code refuses. */
const FIRST_PRIVATE_INDEX = 2 ** 24;

/** A version of a module whose functions are compiled from its abstract code, or else from its instructions, so that they can stop. */
export class DebuggedModule extends LoadedModule {
  readonly compiledFuns: CompiledFuns;
  private readonly functions = new Map<FunctionDefinition, Routine>();
  private readonly probes = new Map<number, DebugSite[]>();
  /** Those that a decoded fun may get. */
  private readonly funs: { readonly lambda: Lambda; readonly freeCount: number }[] = [];
  private readonly functionFuns = new Map<Callable, Lambda>();
  private funPositions: Map<FunSource, number> | undefined;

  constructor(
    readonly engine: Engine,
    node: Node,
    readonly program: Program,
    /** Where its source is on the node's disk, if it is there. */
    readonly sourcePath: string | undefined,
  ) {
    super(node, program.file);
    this.compiledFuns = new CompiledFuns(program.file);
  }

  get tree(): ModuleTree {
    return this.program.tree;
  }

  get exports(): readonly { readonly name: Atom; readonly arity: number }[] {
    return this.file.exports;
  }

  /** The names of each record's fields. */
  get records(): ReadonlyMap<string, readonly string[]> {
    return new Map(
      [...this.tree.declarations.records.values()].map(({ name, fields }) => [
        name.name,
        fields.map((field) => field.name),
      ]),
    );
  }

  /** The lines of its own file where a process can stop, in order. */
  get executableLines(): number[] {
    return this.executableLinesAround(1);
  }

  /** Those of the file that a breakpoint's line is in, counted as for breakpoints. */
  executableLinesAround(breakLine: number): number[] {
    const { file, line } = locationOfBreakLine(this.tree, breakLine);
    const lines = new Set(this.functionsIn(file).flatMap(({ lines }) => [...lines]));
    return [...lines].map((each) => breakLine - line + each).sort((left, right) => left - right);
  }

  /** The `line` of a breakpoint at that place. */
  breakLineOf(at: Location): number {
    return breakLineOf(this.tree, at);
  }

  /** Where each clause's body starts. */
  firstLinesOf(name: Atom, arity: number): number[] | undefined {
    const definition = this.tree.functions.get(keyOf(name, arity));
    if (definition && this.program.listing) return [this.program.listing.startOf(definition)];
    return definition?.clauses.map(({ body }) => body[0].stopsAt || body[0].at.line);
  }

  probesAt(breakLine: number): readonly DebugSite[] {
    const { file, line } = locationOfBreakLine(this.tree, breakLine);
    for (const definition of this.functionsIn(file)) if (definition.lines.has(line)) this.build(definition);
    return this.probes.get(breakLine) ?? [];
  }

  /** Lowers what `erl_parse:parse_exprs/1` gave. Throws a `MalformedForm` for what the module does not know. */
  lowerTyped(expressions: Term): Body {
    const isBuiltIn = (name: Atom, arity: number): boolean =>
      this.node.code.resolve({ module: atom('erlang'), name, arity }) !== undefined;
    return lowerBody(new Context(this.tree.declarations, 'typed', isBuiltIn), expressions);
  }

  // The compiler calls the rest.

  addProbe(site: DebugSite): void {
    const line = this.breakLineOf(site.at);
    this.probes.set(line, [...(this.probes.get(line) ?? []), site]);
  }

  /** The compiler drops a function that it has inlined or that nothing calls, but the source still has it. */
  localFunction(name: Atom, arity: number): Callable {
    const compiled = this.compiledFunction(name, arity);
    const definition = this.tree.functions.get(keyOf(name, arity));
    if (compiled !== undefined) return this.callableOf(compiled);
    if (definition === undefined) throw new MalformedForm(`function ${keyOf(name, arity)} is undefined`);
    return this.functionOf(definition);
  }

  /** A fun whose body reads its own environment. It has the identity of the compiled one, if there is one. */
  defineFun(
    body: Routine,
    source: FunSource,
    compiled: BeamFunction | undefined,
    arity: number,
    { freeCount, isAsCompiled, isComplete }: Environment,
  ): Lambda {
    const entry = this.file.lambdas.find(({ label }) => label === compiled?.entryLabel);
    const index = entry?.index ?? this.file.lambdas.length + this.positionOf(source);
    const encodedIndex = entry && !isAsCompiled ? index + FIRST_PRIVATE_INDEX : index;
    const oldUniq = this.file.lambdas[0]?.oldUniq ?? 0;
    const lambda = this.defineLambda(body, { arity, index, encodedIndex, oldUniq }, 0);
    if (isComplete) this.funs.push({ lambda, freeCount });
    return lambda;
  }

  funOfFunction(name: Atom, arity: number): Lambda {
    const target = this.localFunction(name, arity);
    const lambda =
      this.functionFuns.get(target) ??
      this.defineFun(
        target as Routine,
        this.tree.functions.get(keyOf(name, arity)),
        this.compiledFunction(name, arity),
        arity,
        { freeCount: 0, isAsCompiled: true, isComplete: true },
      );
    this.functionFuns.set(target, lambda);
    return lambda;
  }

  override findLambda(index: number, freeCount: number): Lambda | undefined {
    for (const definition of this.tree.functions.values()) this.build(definition);
    return (
      this.funs.find((fun) => fun.lambda.encodedIndex === index && fun.freeCount === freeCount)?.lambda ??
      super.findLambda(index, freeCount)
    );
  }

  protected override createRoutine(compiled: BeamFunction): Routine {
    const definition = this.tree.functions.get(keyOf(compiled.name, compiled.arity));
    return definition === undefined ? super.createRoutine(compiled) : this.functionOf(definition);
  }

  /** A function that cannot be built says so when it is called. */
  private build(definition: FunctionDefinition): void {
    try {
      this.functionOf(definition).built();
    } catch (error) {
      if (!(error instanceof BeamFileError)) throw error;
    }
  }

  /** Functions are built on demand, in any order, so a fun is numbered by its place in the source. */
  private positionOf(source: FunSource): number {
    if (this.funPositions === undefined) {
      const definitions = [...this.tree.functions.values()];
      const sources = [...definitions.flatMap(({ funs }) => funs), ...definitions];
      this.funPositions = new Map(sources.map((each, position) => [each, position]));
    }
    return this.funPositions.get(source) ?? this.funPositions.size;
  }

  compiledFunction(name: Atom, arity: number): BeamFunction | undefined {
    return this.file.functions.find((entry) => entry.name === name && entry.arity === arity);
  }

  private functionsIn(file: string | undefined): FunctionDefinition[] {
    return [...this.tree.functions.values()].filter(({ at }) => at.file === file);
  }

  private functionOf(definition: FunctionDefinition): Routine {
    const { listing } = this.program;
    const routine =
      this.functions.get(definition) ??
      (listing
        ? new SteppedFunction(this, listing, listing.entryOf(definition))
        : new DebuggedFunction(this, definition));
    this.functions.set(definition, routine);
    return routine;
  }
}
