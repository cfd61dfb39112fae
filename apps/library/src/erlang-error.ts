import { printed } from './handles.ts';
import { toTerm } from './to-term.ts';
import type { Value } from './values.ts';

/** An exception of Erlang's. A call rejects with one, and a NIF throws one to raise it. */
export class ErlangError extends Error {
  override readonly name = 'ErlangError';

  constructor(
    /** Its class. A process that an exit signal has ended gives `exit`. */
    readonly kind: 'error' | 'exit' | 'throw',
    readonly reason: Value,
    /** As Erlang gives it. A NIF's own is not used. */
    readonly stacktrace: readonly Value[] = [],
  ) {
    super(`${kind}: ${printed(toTerm(reason, 'reason', undefined))}`);
    if (!['error', 'exit', 'throw'].includes(kind))
      throw new TypeError(`The kind of an ErlangError is error, exit or throw, not ${kind}`);
  }
}
