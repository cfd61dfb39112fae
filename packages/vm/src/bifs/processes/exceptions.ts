import {
  Atom,
  atom,
  Cons,
  ERROR,
  elementsOf,
  isFun,
  isList,
  isTuple,
  lengthOf,
  listOf,
  NIL,
  type Term,
  TermMap,
} from '@beamscope/term';
import { formatFunctionName } from '../../code/callable.ts';
import { withFlatStack } from '../../execution/control.ts';
import { EXIT, notImplemented, raise, THROW } from '../../execution/errors.ts';
import { machine, type Unwinding } from '../../execution/machine.ts';
import { FrameCursor } from '../../execution/stack.ts';
import { raiseWithTrace } from '../../execution/stacktrace.ts';
import type { Process } from '../../processes/process.ts';
import { anyTerm, bif, defineBifs, processBif } from '../define.ts';

export const exceptionBifs = defineBifs('erlang', {
  'throw/1': bif([anyTerm], (reason) => raise(THROW, reason)),
  'exit/1': bif([anyTerm], (reason) => raise(EXIT, reason)),
  'error/1': bif([anyTerm], (reason) => raise(ERROR, reason)),
  'error/2': bif([anyTerm, anyTerm], (reason, callArguments) => errorWith(reason, callArguments, NIL)),
  'error/3': bif([anyTerm, anyTerm, anyTerm], errorWith),
  'raise/3': processBif([anyTerm, anyTerm, anyTerm], (process, exceptionClass, reason, stacktrace) => {
    const entries = elementsOf(stacktrace)?.map(completeEntry);
    if (entries === undefined || entries.includes(undefined)) return atom('badarg');
    return raiseWithTrace(
      exceptionClass,
      reason,
      listOf((entries as Term[]).slice(0, process.node.settings.backtraceDepth)),
    );
  }),
  'nif_error/1': processBif([anyTerm], (process, reason) => nifError(process, reason, atom('none'))),
  'nif_error/2': processBif([anyTerm, anyTerm], nifError),
});

function errorWith(reason: Term, callArguments: Term, options: Term): Unwinding {
  const marker = raise(ERROR, reason);
  if (lengthOf(callArguments) >= 0) machine.callArguments = callArguments;
  if (options instanceof Cons && options.tail === NIL && isTuple(options.head)) {
    const [tag, errorInfo] = options.head;
    if (options.head.length === 2 && tag === atom('error_info') && errorInfo instanceof TermMap)
      machine.errorInfo = errorInfo;
  }
  return marker;
}

/** An entry of a stacktrace with its location added if it had none, and `undefined` if it is no entry. */
function completeEntry(entry: Term): Term | undefined {
  if (!isTuple(entry) || entry.length < 2) return undefined;
  const shortLength = isFun(entry[0]) ? 2 : entry[0] instanceof Atom && entry[1] instanceof Atom ? 3 : undefined;
  if (shortLength === undefined) return undefined;
  if (entry.length === shortLength) return [...entry, NIL];
  return entry.length === shortLength + 1 && isList(entry[shortLength]) ? entry : undefined;
}

/** OTP's own stubs come here when we lack the native that should have replaced them. */
function nifError(process: Process, reason: Term, callArguments: Term): Unwinding {
  return withFlatStack(() => {
    const frames = new FrameCursor(process);
    const stub = frames.next() ? frames.owner : undefined;
    return stub?.version?.hasNatives ? notImplemented(formatFunctionName(stub)) : errorWith(reason, callArguments, NIL);
  });
}
