import type { Term } from '@beamscope/term';
import type { LoadedModule } from './code/loaded-module.ts';
import type { Result } from './execution/machine.ts';
import type { Sampler } from './execution/sampling.ts';
import type { RawTrace } from './execution/stacktrace.ts';
import type { Addressee } from './processes/addressee.ts';
import type { Process } from './processes/process.ts';

/** How the runtime lets others watch it. Each is a list of listeners, which are called in order. */
export class Hooks {
  /** There is at most one. */
  sampler: Sampler | undefined = undefined;
  /** A time slice has ended. */
  readonly slice: ((process: Process, reductions: number) => void)[] = [];
  /** A message has been put in a mailbox. */
  readonly send: ((receiver: Process, message: Term, from: Term | undefined) => void)[] = [];
  /** A message is about to leave for another node, whose `send` then has a copy of it. */
  readonly sendAway: ((sender: Process, message: Term) => void)[] = [];
  readonly link: ((from: Addressee, to: Addressee) => void)[] = [];
  /** An exit signal is about to end a process. One that is trapped is a message. */
  readonly fatalSignal: ((receiver: Process, from: Term, reason: Term) => void)[] = [];
  readonly spawn: ((process: Process) => void)[] = [];
  /** A process is ending. Its stack is still there, and its links and monitors have not been told. */
  readonly exit: ((process: Process, reason: Term) => void)[] = [];
  /** A version of a module has become current, or waits for its `on_load` function. */
  readonly load: ((version: LoadedModule) => void)[] = [];
  /** An exception has been raised. The stack is flat and whole. */
  readonly exception: ((process: Process, exception: RawTrace) => void)[] = [];

  // A debugger sets these only while it needs them. The first two may give an action, which runs on the
  // flat stack and may end the slice. The exception or the send then goes on when the process does.
  beforeHandler: ((process: Process, exception: RawTrace) => (() => Result) | undefined) | undefined = undefined;
  /** It is asked again after its action. */
  beforeSend: ((sender: Process, to: Term, message: Term) => (() => Result) | undefined) | undefined = undefined;
  /** A `receive` has chosen a message. */
  afterReceive: ((process: Process, message: Term) => void) | undefined = undefined;
  /** A process has passed one of our limits. `true` means that this ends the cause, so it need not be killed. */
  sparesRunaway: ((process: Process, why: string) => boolean) | undefined = undefined;
}
