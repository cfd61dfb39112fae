import { type BeamFile, type BeamFunction, type Export, entryOf } from '@beamscope/beam';
import type { Atom, FunDefinition } from '@beamscope/term';
import type { Node } from '../node.ts';
import type { Callable } from './callable.ts';
import { Lambda } from './lambda.ts';
import { LocalNative } from './local-native.ts';
import { functionOf } from './native-function.ts';
import { BeamRoutine, type Routine } from './routine.ts';

/** ERTS preloads these. We lack all their NIFs, so they load only when a program asks for a socket. */
export const SOCKET_MODULES = ['prim_socket', 'prim_net', 'socket_registry'];

/** One version of a module on one node. It holds only its file and caches, so it is no state of a run. */
export class LoadedModule {
  readonly name: Atom;
  /** This, and what has stood in for it or it for, such as its debugged form. They count as one version. */
  forms: LoadedModule[] = [this];
  private readonly exportsByName = new Map<Atom, readonly Export[]>();
  private readonly routines = new Map<BeamFunction, Routine>();
  private readonly localNatives = new Map<BeamFunction, LocalNative>();
  private readonly beamLambdas: Lambda[] = [];
  private readonly lambdas: Lambda[] = [];

  constructor(
    readonly node: Node,
    readonly file: BeamFile,
    readonly isPreloaded = false,
  ) {
    this.name = file.name;
  }

  /** Whether we stand in for C code of this module. Where we lack a function of it, its stub fails by name. */
  get hasNatives(): boolean {
    return this.isPreloaded || SOCKET_MODULES.includes(this.name.name) || this.node.natives.of(this.name).length > 0;
  }

  exported(name: Atom, arity: number): Callable | undefined {
    const entry = this.exportsNamed(name)?.find((candidate) => candidate.arity === arity);
    if (entry === undefined) return undefined;
    const native = this.node.natives.find(this.name, name, arity);
    return native === undefined ? this.callableOf(this.file.functionAt(entry.label)) : functionOf(native);
  }

  private exportsNamed(name: Atom): readonly Export[] | undefined {
    if (this.exportsByName.size === 0)
      for (const each of this.file.exports)
        this.exportsByName.set(each.name, [...(this.exportsByName.get(each.name) ?? []), each]);
    return this.exportsByName.get(name);
  }

  /** A native of the same name takes the place of a function, also for calls within the module. */
  callableOf(beamFunction: BeamFunction): Callable {
    const native = this.node.natives.find(this.name, beamFunction.name, beamFunction.arity);
    if (native === undefined) return this.routineOf(beamFunction);
    const local = this.localNatives.get(beamFunction) ?? new LocalNative(this, functionOf(native));
    this.localNatives.set(beamFunction, local);
    return local;
  }

  unlinkNatives(): void {
    for (const native of this.localNatives.values()) native.unlink();
  }

  /** By its position in the file's table of funs. */
  lambdaAt(position: number): Lambda {
    const { label, arity, freeCount, index, oldUniq } = entryOf(this.file.lambdas, position, 'fun');
    this.beamLambdas[position] ??= this.defineLambda(
      this.routineOf(this.file.functionAt(label)),
      { arity: arity - freeCount, index, oldUniq },
      freeCount,
    );
    return this.beamLambdas[position];
  }

  /** The definition of a fun that was decoded. */
  findLambda(index: number, freeCount: number): Lambda | undefined {
    const position = this.file.lambdas.findIndex((entry) => entry.index === index && entry.freeCount === freeCount);
    return position < 0 ? undefined : this.lambdaAt(position);
  }

  defineLambda(routine: Routine, identity: Omit<FunDefinition, 'module' | 'uniq'>, freeCount: number): Lambda {
    const lambda = new Lambda(routine, { module: this.name, ...identity }, freeCount);
    this.lambdas.push(lambda);
    return lambda;
  }

  /** Makes each fun check, at its next call, that this version is still loaded. */
  unlinkLambdas(): void {
    for (const lambda of this.lambdas) lambda.unlink();
  }

  /** Makes these functions, and their funs, generate their code anew. */
  unlinkRoutines(isChosen: (routine: Routine) => boolean): void {
    for (const routine of this.routines.values()) if (isChosen(routine)) routine.unlink();
    for (const lambda of this.lambdas) {
      if (lambda.routine?.version !== this || !isChosen(lambda.routine)) continue;
      lambda.unlink();
      lambda.routine.unlink();
    }
  }

  protected createRoutine(beamFunction: BeamFunction): Routine {
    return new BeamRoutine(this, beamFunction);
  }

  protected routineOf(beamFunction: BeamFunction): Routine {
    let routine = this.routines.get(beamFunction);
    if (routine === undefined) {
      routine = this.createRoutine(beamFunction);
      this.routines.set(beamFunction, routine);
    }
    return routine;
  }
}
