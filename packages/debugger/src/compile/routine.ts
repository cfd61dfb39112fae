import type { Atom } from '@beamscope/term';
import { type Callable, ExportEntry, Lambda, type LoadedModule, Routine } from '@beamscope/vm/extension';

/** Code that is compiled from abstract code. */
export abstract class DebuggedRoutine extends Routine {
  constructor(
    module: LoadedModule,
    name: Atom,
    arity: number,
    /** What the user typed has none. */
    readonly hasProbes: boolean,
  ) {
    super(module, name, arity);
  }
}

/** Whether a call of this leads straight into code that can stop. */
export function isDebugged(callable: Callable): boolean {
  const routine =
    callable instanceof ExportEntry ? callable.target : callable instanceof Lambda ? callable.routine : callable;
  return routine instanceof DebuggedRoutine && routine.hasProbes;
}
