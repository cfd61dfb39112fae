import { Hooks } from './hooks.ts';
import type { Node } from './node.ts';
import { Cell } from './state/containers.ts';
import type { History } from './state/history.ts';
import { type CallObserver, observeException } from './tracing/observer.ts';

/**
 * Nodes that run together and are watched as one. They share a history and the hooks, and no two of
 * their processes have the same number. A node that is given no group is one by itself.
 */
export class NodeGroup {
  readonly hooks = new Hooks();
  readonly spawnCount: Cell<number>;
  callObserver: CallObserver | undefined = undefined;
  private readonly members: Cell<readonly Node[]>;
  private readonly reductionsOfRemoved: Cell<number>;

  constructor(readonly history: History) {
    this.spawnCount = new Cell(history, 0);
    this.members = new Cell<readonly Node[]>(history, []);
    this.reductionsOfRemoved = new Cell(history, 0);
    this.hooks.exception.push(observeException);
    // A node that the restored state lacks keeps its caches, until another restore brings it back.
    history.onRestore(() => {
      for (const { code, tracing } of this.nodes) {
        code.unlinkAfterRestore();
        tracing.breakpoints.unlinkAfterRestore();
      }
    });
  }

  /** Oldest first. */
  get nodes(): readonly Node[] {
    return this.members.value;
  }

  get reductions(): number {
    let sum = this.reductionsOfRemoved.value;
    for (const node of this.nodes) sum += node.reductions;
    return sum;
  }

  add(node: Node): void {
    this.members.value = [...this.nodes, node];
  }

  remove(node: Node): void {
    this.reductionsOfRemoved.value += node.reductions;
    this.members.value = this.nodes.filter((other) => other !== node);
  }

  observeCalls(observer: CallObserver | undefined): void {
    const before = this.callObserver;
    this.callObserver = observer;
    for (const { tracing } of this.nodes)
      for (const each of [before, observer]) tracing.breakpoints.unlinkObserved(each);
  }
}
