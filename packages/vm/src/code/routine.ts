import { BeamFileError, type BeamFunction, type Location } from '@beamscope/beam';
import type { Atom, Term } from '@beamscope/term';
import { raiseError } from '../execution/errors.ts';
import type { FunctionBuilder } from '../generate/builder.ts';
import { badFile } from '../interpret/lowering.ts';
import { Program } from '../interpret/program.ts';
import { translate } from '../translate/index.ts';
import { Callable, type Compiled, type FunctionName } from './callable.ts';
import type { LoadedModule } from './loaded-module.ts';

/** A function of one version of a module. It becomes JavaScript when it is linked. */
export abstract class Routine extends Callable {
  private builder: FunctionBuilder | undefined = undefined;

  constructor(
    private readonly home: LoadedModule,
    name: Atom,
    arity: number,
  ) {
    super(home.name, name, arity);
  }

  override get version(): LoadedModule {
    return this.home;
  }

  protected abstract build(): FunctionBuilder;

  /** Its blocks and sites, which are made once. */
  built(): FunctionBuilder {
    this.builder ??= this.build();
    return this.builder;
  }

  link(): Compiled {
    this.code ??= this.generate(0);
    return this.code;
  }

  /** With a `freeCount`, the code is for calls through a fun. */
  generate(freeCount: number): Compiled {
    const traced = this.home.node.tracing.breakpoints.interceptRoutine(this, freeCount);
    return traced ?? this.generateUntraced(freeCount);
  }

  generateTraced(): Compiled {
    return this.generateWith((builder) => builder.generateTraced());
  }

  /** The function of the module's file that trace patterns know it as. */
  get tracedAs(): FunctionName {
    return this;
  }

  /** What that function would have been called with. */
  tracedArguments(callArguments: readonly Term[]): readonly Term[] {
    return callArguments;
  }

  protected generateUntraced(freeCount: number): Compiled {
    return this.generateWith((builder) => builder.generate(freeCount));
  }

  protected generateWith(generate: (builder: FunctionBuilder) => Compiled, fallback?: Compiled): Compiled {
    try {
      return generate(this.built());
    } catch (error) {
      if (!(error instanceof BeamFileError)) throw error;
      return fallback ?? (() => raiseError(badFile(this, error)));
    }
  }
}

export class BeamRoutine extends Routine {
  private ownProgram: Program | undefined = undefined;

  constructor(
    home: LoadedModule,
    private readonly beamFunction: BeamFunction,
  ) {
    super(home, beamFunction.name, beamFunction.arity);
  }

  override get location(): Location | undefined {
    return this.version.file.locationOf(this.beamFunction);
  }

  override findProgram(): Program | undefined {
    if (this.version.node.tracing.breakpoints.mayIntercept(this.module)) return undefined;
    try {
      return this.programOfFile();
    } catch (error) {
      // Linking reports the damage.
      if (error instanceof BeamFileError) return undefined;
      throw error;
    }
  }

  protected build(): FunctionBuilder {
    return translate(this.programOfFile());
  }

  /** Damaged code stays interpreted, so that it fails only where it did before it grew hot. */
  protected override generateUntraced(freeCount: number): Compiled {
    const program = this.findProgram();
    program?.retire();
    return this.generateWith(
      (builder) => builder.generate(freeCount),
      program && ((room, ...callArguments) => program.call(room, callArguments, this.arity - freeCount)),
    );
  }

  private programOfFile(): Program {
    this.ownProgram ??= new Program(this, this.beamFunction);
    return this.ownProgram;
  }
}
