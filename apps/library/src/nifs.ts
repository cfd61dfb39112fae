import { type Atom, atom, binaryOfText, ERROR, type Term, type Tuple } from '@beamscope/term';
import { anyTerm, defineNifs, type Native, type Process, processBif, type Result, raise } from '@beamscope/vm';
import { blame, hold, NativeSite, release, switchOut, withFlatStack } from '@beamscope/vm/extension';
import { ErlangError } from './erlang-error.ts';
import type { Parts } from './parts.ts';
import { toTerm } from './to-term.ts';
import { toValue } from './to-value.ts';
import type { ErlangNode, Nif, StartOptions } from './types.ts';
import type { Value } from './values.ts';

const MOST_ARGUMENTS = 255;

/** A term too, since it waits in the process. */
type Outcome = readonly [result: Term] | readonly [exceptionClass: Atom, reason: Term];

const conclude = (outcome: Outcome): Result => (outcome.length === 1 ? outcome[0] : raise(...outcome));

/** Where a process waits for a promise. Its slot is the call, for the stacktrace. */
const AFTER_PROMISE = new NativeSite(1, (_room, outcome, stack) => {
  const [module, name, callArguments] = stack.pop() as [Atom, Atom, Tuple];
  const result = conclude(outcome as Outcome);
  if (result === undefined) blame(module, name, callArguments);
  return result;
});

/** The embedding program's NIFs, under the runtime's calling convention. */
export function nativesOf(nifs: NonNullable<StartOptions['nifs']>, parts: Parts, node: ErlangNode): Native[] {
  return Object.entries(nifs).flatMap(([module, table]) => {
    if (parts.node.natives.of(atom(module)).length > 0)
      throw new TypeError(`The module ${module} cannot have NIFs, since the runtime has its own for it`);
    return Object.entries<Nif>(table).flatMap(([key, nif]) => {
      const [, name, arity] = /^(.*)\/(\d+)$/s.exec(key) ?? [];
      if (name === undefined || Number(arity) > MOST_ARGUMENTS)
        throw new TypeError(`The NIF ${module}:${key} must be named with its arity, as in "add/2"`);
      if (typeof nif !== 'function') throw new TypeError(`The NIF ${module}:${key} is not a function`);
      const signature = Array.from({ length: Number(arity) }, () => anyTerm);
      const implementation = processBif(signature, (process, ...callArguments) =>
        callNif(nif, [atom(module), atom(name), callArguments], process, parts, node),
      );
      return defineNifs(module, { [key]: implementation });
    });
  });
}

function callNif(nif: Nif, call: [Atom, Atom, Tuple], process: Process, parts: Parts, node: ErlangNode): Result {
  const { handles, runner, watchers } = parts;
  const returned = (value: Value): Outcome => [toTerm(value, 'result', handles)];
  const waiting = new AbortController();
  let promise: PromiseLike<Value>;
  try {
    const result = nif(
      call[2].map((term) => toValue(term, handles)),
      {
        node,
        caller: handles.handleOf(process.pid),
        // Making a signal takes longer than most NIFs do.
        get signal() {
          return waiting.signal;
        },
      },
    );
    if (!isPromise(result)) return conclude(returned(result));
    promise = result;
  } catch (error) {
    return conclude(thrown(error, parts));
  }
  const unwatch = watchers.add(process, (why) => queueMicrotask(() => waiting.abort(why)));
  void Promise.resolve(promise)
    .then(returned)
    .catch((error) => thrown(error, parts))
    .then((outcome) => {
      // The abort is still due to a process that has been killed and has not had its last turn.
      if (process.isAlive) unwatch();
      release(process, outcome);
      runner.wake();
    });
  hold(process);
  runner.handOver();
  return withFlatStack(() => {
    process.stack.push(call, AFTER_PROMISE);
    return switchOut(0);
  });
}

const isPromise = (result: unknown): result is PromiseLike<Value> =>
  typeof (result as PromiseLike<Value> | undefined)?.then === 'function';

function thrown(error: unknown, { handles }: Parts): Outcome {
  const failure = (cause: unknown): Outcome => [ERROR, [atom('nif_failed'), binaryOfText(textOf(cause))]];
  try {
    return error instanceof ErlangError ? [atom(error.kind), toTerm(error.reason, 'reason', handles)] : failure(error);
  } catch (misfit) {
    return failure(misfit);
  }
}

function textOf(error: unknown): string {
  try {
    return String(error);
  } catch {
    return 'something that has no text';
  }
}
