import { atom, type FunDefinition, listOf, type Term } from '@beamscope/term';
import { trap } from '../execution/control.ts';
import { raiseError } from '../execution/errors.ts';
import { machine, type Result } from '../execution/machine.ts';
import type { Program } from '../interpret/program.ts';
import { Callable, type Compiled } from './callable.ts';
import type { LoadedModule } from './loaded-module.ts';
import { functionOf } from './native-function.ts';
import type { Routine } from './routine.ts';

/** The definition of a fun, with its code. Its arity leaves out the free variables. */
export class Lambda extends Callable implements FunDefinition {
  constructor(
    /** Its body, unless the fun came from outside and its module is not the one that is loaded. */
    readonly routine: Routine | undefined,
    private readonly identity: Pick<FunDefinition, 'module' | 'arity' | 'index' | 'encodedIndex' | 'oldUniq'> & {
      readonly uniq?: Uint8Array;
    },
    readonly freeCount: number,
  ) {
    super(identity.module, routine?.name ?? atom('undefined'), identity.arity);
  }

  get index(): number {
    return this.identity.index;
  }

  get encodedIndex(): number {
    return this.identity.encodedIndex ?? this.index;
  }

  get oldUniq(): number {
    return this.identity.oldUniq;
  }

  get uniq(): Uint8Array {
    return this.identity.uniq ?? (this.version as LoadedModule).file.md5;
  }

  override get version(): LoadedModule | undefined {
    return this.routine?.version;
  }

  link(): Compiled {
    const { routine, freeCount } = this;
    if (routine === undefined || !routine.version.node.code.holds(routine.version)) {
      return (_room, ...callArguments) => this.callWithoutCode(callArguments);
    }
    // `fun name/1` of a function that a NIF replaces calls the NIF.
    const native = routine.version.node.natives.find(routine.module, routine.name, routine.arity);
    this.code = freeCount === 0 ? (native ? functionOf(native) : routine).link() : routine.generate(freeCount);
    return this.code;
  }

  override findProgram(): Program | undefined {
    const { routine } = this;
    if (routine === undefined) return undefined;
    const { code, natives } = routine.version.node;
    const isReplaced = natives.find(routine.module, routine.name, routine.arity) !== undefined;
    return code.holds(routine.version) && !isReplaced ? routine.findProgram() : undefined;
  }

  /** The module may have been loaded since the fun was decoded, or may yet be. */
  private callWithoutCode(callArguments: Term[]): Result {
    const { process } = machine;
    const { code } = process.node;
    const loaded = code.lambdaLike(this, this.freeCount);
    if (loaded.routine !== undefined) return trap(loaded, callArguments);
    const fun = callArguments[this.arity];
    if (code.current(this.module) !== undefined) return raiseError([atom('badfun'), fun]);
    const handler = code.exportOf(process.errorHandler, atom('undefined_lambda'), 3);
    return trap(handler, [this.module, fun, listOf(callArguments.slice(0, this.arity))]);
  }
}
