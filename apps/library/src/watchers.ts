import type { Term } from '@beamscope/term';
import type { Node, Process } from '@beamscope/vm';
import { ErlangError } from './erlang-error.ts';
import type { Handles } from './handles.ts';
import type { Runner } from './runner.ts';
import { toValue } from './to-value.ts';

/** Gets an `ErlangError` for the exit of the process, or else why the node has stopped. */
type Watcher = (why: Error) => void;

/** Tells the parts of the library when a process that they wait for is gone. */
export class Watchers {
  private readonly byProcess = new Map<Process, Set<Watcher>>();

  constructor(
    node: Node,
    runner: Runner,
    private readonly handles: Handles,
  ) {
    node.hooks.exit.push((process, reason) => {
      if (!this.byProcess.has(process)) return;
      this.tell(process, this.exitOf(reason));
      runner.handOver();
    });
    runner.signal.addEventListener('abort', () => {
      for (const process of this.byProcess.keys()) this.tell(process, runner.signal.reason);
    });
  }

  /** The watcher is called in the middle of a slice, so it must run no code of the embedding program. */
  add(process: Process, watcher: Watcher): () => void {
    const watchers = this.byProcess.get(process) ?? new Set();
    this.byProcess.set(process, watchers.add(watcher));
    return () => {
      if (watchers.delete(watcher) && watchers.size === 0) this.byProcess.delete(process);
    };
  }

  private exitOf(reason: Term): ErlangError {
    return new ErlangError('exit', toValue(reason, this.handles));
  }

  private tell(process: Process, why: Error): void {
    for (const watcher of this.byProcess.get(process) ?? []) watcher(why);
    this.byProcess.delete(process);
  }
}
