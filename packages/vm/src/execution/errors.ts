import { type Atom, atom, charlistOf, ERROR, type Term } from '@beamscope/term';
import { machine, Reason, type Unwinding, unwind } from './machine.ts';

export const THROW = atom('throw');
export const EXIT = atom('exit');
const BADARG = atom('badarg');
const BADARITH = atom('badarith');
const BADMAP = atom('badmap');
const BADKEY = atom('badkey');

/** Notes an exception and gives the marker to return. A guard just ignores the note. */
export function raise(exceptionClass: Atom, reason: Term): Unwinding {
  machine.exceptionClass = exceptionClass;
  machine.exceptionReason = reason;
  machine.cause = undefined;
  machine.failedCall = undefined;
  machine.callArguments = undefined;
  machine.errorInfo = undefined;
  machine.givenTrace = undefined;
  return unwind(Reason.Exception);
}

/** `cause` goes into the BIF's `error_info`, where OTP's `erl_*_errors` modules read it. */
export function raiseError(reason: Term, cause?: Term | string): Unwinding {
  const marker = raise(ERROR, reason);
  machine.cause = typeof cause === 'string' ? atom(cause) : cause;
  return marker;
}

export const badarg = (cause?: Term | string): Unwinding => raiseError(BADARG, cause);
export const badarith = (): Unwinding => raise(ERROR, BADARITH);
export const badmap = (term: Term): Unwinding => raise(ERROR, [BADMAP, term]);
export const badkey = (key: Term): Unwinding => raise(ERROR, [BADKEY, key]);
export const systemLimit = (): Unwinding => raise(ERROR, atom('system_limit'));

/** For what ERTS has and Beamscope lacks. It must never pass for an ordinary `badarg`. */
export const notImplemented = (what: string): Unwinding =>
  raise(ERROR, [atom('not_implemented'), charlistOf(`Beamscope does not implement ${what}`)]);
