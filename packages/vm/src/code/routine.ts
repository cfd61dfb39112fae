import { BeamFileError, type BeamFunction, type Location } from '@beamscope/beam';
import { type Atom, atom, charlistOf, type Term } from '@beamscope/term';
import { raiseError } from '../execution/errors.ts';
import type { FunctionBuilder } from '../generate/builder.ts';
import { translate } from '../translate/index.ts';
import { Callable, type Compiled, type FunctionName, formatFunctionName } from './callable.ts';
import type { LoadedModule } from './loaded-module.ts';

/** A function of one version of a module. It becomes JavaScript when it is first called. */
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
    return traced ?? this.generateWith((builder) => builder.generate(freeCount));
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

  private generateWith(generate: (builder: FunctionBuilder) => Compiled): Compiled {
    try {
      return generate(this.built());
    } catch (error) {
      if (!(error instanceof BeamFileError)) throw error;
      const explanation = charlistOf(`${formatFunctionName(this)} cannot run, because ${error.message}`);
      return () => raiseError([atom('badfile'), explanation]);
    }
  }
}

export class BeamRoutine extends Routine {
  constructor(
    home: LoadedModule,
    private readonly beamFunction: BeamFunction,
  ) {
    super(home, beamFunction.name, beamFunction.arity);
  }

  override get location(): Location | undefined {
    return this.version.file.locationOf(this.beamFunction);
  }

  protected build(): FunctionBuilder {
    return translate(this, this.version, this.beamFunction);
  }
}
