import type { Handle, Value } from './values.ts';

export interface StartOptions {
  /** The release of OTP to boot. The default is 27. */
  readonly release?: number;
  /** Where a copy of the package's `dist/otp` folder is served. A page needs it, and Node.js does not. */
  readonly otpUrl?: string | URL;
  /** By module, and then by `name/arity`. Each takes the place of that function when its module is loaded. */
  readonly nifs?: Readonly<Record<string, Readonly<Record<`${string}/${number}`, Nif>>>>;
  /** Gets what the node prints. Without it, that goes to the standard streams, or to a page's console. */
  readonly onOutput?: (text: string, stream: 'stdout' | 'stderr') => void;
}

/** If it returns a promise, its process waits while the others run. It raises by throwing an `ErlangError`. */
export type Nif = (callArguments: readonly Value[], context: NifContext) => Value | PromiseLike<Value>;

export interface NifContext {
  readonly node: ErlangNode;
  /** The pid of the calling process. */
  readonly caller: Handle;
  /** Aborted if the process ends, or the node stops, while it waits for the NIF. */
  readonly signal: AbortSignal;
}

export interface ErlangNode {
  /** Loads the bytes of a `.beam` file, and gives the name of its module. */
  load(beam: Uint8Array | ArrayBuffer): Promise<string>;
  /** Calls a function in a new process, which the signal kills. An exception rejects with an `ErlangError`. */
  call(
    module: string,
    name: string,
    callArguments?: readonly Value[],
    options?: { readonly signal?: AbortSignal },
  ): Promise<Value>;
  /** Sends to a pid, or to a registered name. */
  send(to: Handle | string, message: Value): void;
  openMailbox(): Mailbox;
  /** Calls `onDown` when the process has ended, as to free a resource. The function that it returns removes the monitor. */
  monitor(pid: Handle, onDown: (reason: Value) => void): () => void;
  /** Ends the node at once. Whatever still waits for it is rejected. */
  stop(): void;
  /** Gives the status of `erlang:halt/1`, 0 after `stop()`, and 1 if the node failed. */
  readonly stopped: Promise<number>;
}

/** A process whose messages JavaScript receives. It traps exits. */
export interface Mailbox {
  readonly pid: Handle;
  /** Waits for the oldest message. If the signal is aborted first, no message is taken. */
  receive(options?: { readonly signal?: AbortSignal }): Promise<Value>;
  /** Ends the process with the reason `normal`. */
  close(): void;
}
