import type { Term } from '@beamscope/term';
import type { LoadedModule } from './code/loaded-module.ts';
import type { RawTrace } from './execution/stacktrace.ts';
import type { Process } from './processes/process.ts';

/** How the runtime lets others watch it. Each is a list of listeners, which are called in order. */
export class Hooks {
  /** A time slice has ended. */
  readonly slice: ((process: Process, reductions: number) => void)[] = [];
  /** A message has been put in a mailbox. */
  readonly send: ((receiver: Process, message: Term) => void)[] = [];
  readonly spawn: ((process: Process) => void)[] = [];
  /** A process is ending. Its stack is still there, and its links and monitors have not been told. */
  readonly exit: ((process: Process, reason: Term) => void)[] = [];
  /** A version of a module has become current, or waits for its `on_load` function. */
  readonly load: ((version: LoadedModule) => void)[] = [];
  /** An exception has been raised. The stack is flat and whole. */
  readonly exception: ((process: Process, exception: RawTrace) => void)[] = [];
}
