import type { Location } from '@beamscope/beam';
import { type Atom, formatAtom, type Term } from '@beamscope/term';
import type { Result } from '../execution/machine.ts';
import type { Program } from '../interpret/program.ts';
import type { LoadedModule } from './loaded-module.ts';

/**
 * The calling convention. `room` is how many words of JavaScript stack the callee may use. A call
 * through a fun passes the fun after the arguments.
 */
export type Compiled = (room: number, ...callArguments: Term[]) => Result;

export interface FunctionName {
  readonly module: Atom;
  readonly name: Atom;
  readonly arity: number;
}

export const nameTuple = ({ module, name, arity }: FunctionName): Term[] => [module, name, arity];

export const functionText = ({ module, name, arity }: FunctionName): string =>
  `${formatAtom(module)}:${formatAtom(name)}/${arity}`;

/** What `enter` takes of the JavaScript stack, in words. */
const ENTER_WEIGHT = 20;

/** What a call names: a function of a module, an export, a fun's body or a native. */
export abstract class Callable implements FunctionName {
  /** A cache. Callers test it themselves, so that the engine sees only the real target at each call. */
  code: Compiled | undefined = undefined;
  /** A cache of `findProgram()`, which counts only while there is no `code`. */
  program: Program | undefined = undefined;

  constructor(
    readonly module: Atom,
    readonly name: Atom,
    readonly arity: number,
  ) {}

  /** Finds or generates the code, and keeps it in `code` if it will stay valid. */
  abstract link(): Compiled;

  /** What the interpreter would run for a call, if it may. */
  findProgram(): Program | undefined {
    return undefined;
  }

  /** A call while there is no `code`. It is interpreted until the function has proved worth translating. */
  enter(room: number, callArguments: readonly Term[]): Result {
    this.program ??= this.findProgram();
    if (this.program?.countCall()) return this.program.call(room, callArguments, this.arity);
    return this.link()(room - ENTER_WEIGHT, ...callArguments);
  }

  unlink(): void {
    this.code = undefined;
    this.program = undefined;
  }

  /** The version of a module that this belongs to, if it is bound to one. */
  get version(): LoadedModule | undefined {
    return undefined;
  }

  /** Where its source begins. */
  get location(): Location | undefined {
    return undefined;
  }
}

export const invoke = (callable: Callable, room: number, callArguments: readonly Term[]): Result =>
  callable.code === undefined ? callable.enter(room, callArguments) : callable.code(room, ...callArguments);

export const formatFunctionName = ({ module, name, arity }: FunctionName): string =>
  `${module.name}:${name.name}/${arity}`;
