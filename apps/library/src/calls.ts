import { type Atom, atom, OK, type Term } from '@beamscope/term';
import { anAtom, anyTerm, defineNifs, type Process, processBif } from '@beamscope/vm';
import { ErlangError } from './erlang-error.ts';
import type { Parts } from './parts.ts';
import { toValue } from './to-value.ts';
import type { Value } from './values.ts';

/** Our own Erlang module, from apps/library/erlang. */
export const GLUE = 'beamscope_embedded';

/** Calls from JavaScript, each in a process of its own. */
export class Calls {
  private readonly awaited = new Map<Process, (outcome: Value | Error) => void>();

  constructor(private readonly parts: Parts) {
    const value = (term: Term): Value => toValue(term, parts.handles);
    parts.node.natives.add(
      defineNifs(GLUE, {
        'returned/1': processBif([anyTerm], (process, result) => this.settle(process, value(result))),
        'raised/3': processBif([anAtom, anyTerm, anyTerm], (process, { name }, reason, stacktrace) =>
          this.settle(
            process,
            new ErlangError(name as ErlangError['kind'], value(reason), value(stacktrace) as Value[]),
          ),
        ),
      }),
    );
  }

  make(module: Atom, name: Atom, callArguments: Term, signal?: AbortSignal): Promise<Value> {
    const { node, runner, watchers } = this.parts;
    signal?.throwIfAborted();
    const process = node.spawn(atom(GLUE), atom('call'), [module, name, callArguments]);
    runner.wake();
    return new Promise((resolve, reject) => {
      const finish = (outcome: Value | Error): void => {
        this.awaited.delete(process);
        unwatch();
        signal?.removeEventListener('abort', abort);
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      const abort = (): void => {
        reject(signal?.reason);
        node.exit(process, atom('kill'));
        runner.wake();
      };
      const unwatch = watchers.add(process, finish);
      this.awaited.set(process, finish);
      signal?.addEventListener('abort', abort);
    });
  }

  private settle(process: Process, outcome: Value | Error): Term {
    this.awaited.get(process)?.(outcome);
    this.parts.runner.handOver();
    return OK;
  }
}
