import { atom } from '@beamscope/term';
import type { Process } from '@beamscope/vm';
import { GLUE } from './calls.ts';
import type { Parts } from './parts.ts';
import { toValue } from './to-value.ts';
import type { Mailbox } from './types.ts';
import type { Value } from './values.ts';

interface Receiver {
  resolve(message: Value): void;
  reject(why: unknown): void;
}

/** Messages stay in a process's own queue until they are asked for, so the node's limits hold for them. */
export class Mailboxes {
  private readonly receivers = new Map<Process, Set<Receiver>>();

  constructor(private readonly parts: Parts) {
    parts.node.hooks.send.push((process) => {
      if (!this.receivers.get(process)?.size) return;
      queueMicrotask(() => this.handOut(process));
      parts.runner.handOver();
    });
  }

  open(): Mailbox {
    const { node, runner, handles, watchers } = this.parts;
    const process = node.spawn(atom(GLUE), atom('mailbox'), []);
    process.trapsExits = true;
    const receivers = new Set<Receiver>();
    this.receivers.set(process, receivers);
    let whyClosed: Error | undefined;
    const end = (why: Error): void => {
      whyClosed ??= why;
      this.handOut(process);
      this.receivers.delete(process);
      for (const receiver of receivers) receiver.reject(whyClosed);
    };
    watchers.add(process, end);
    runner.wake();
    return Object.freeze<Mailbox>({
      pid: handles.handleOf(process.pid),
      receive: async ({ signal } = {}) => {
        if (whyClosed !== undefined) throw whyClosed;
        signal?.throwIfAborted();
        const message = awaitMessage(receivers, signal);
        this.handOut(process);
        return message;
      },
      close() {
        end(new Error('The mailbox is closed'));
        process.exit(atom('normal'));
        runner.wake();
      },
    });
  }

  private handOut(process: Process): void {
    const { mailbox } = process;
    for (const receiver of this.receivers.get(process) ?? []) {
      const message = mailbox.peek();
      if (message === undefined) return;
      mailbox.take();
      receiver.resolve(toValue(message, this.parts.handles));
    }
  }
}

const awaitMessage = (receivers: Set<Receiver>, signal: AbortSignal | undefined): Promise<Value> =>
  new Promise((resolve, reject) => {
    const leaving =
      <Outcome>(settle: (outcome: Outcome) => void) =>
      (outcome: Outcome): void => {
        receivers.delete(receiver);
        signal?.removeEventListener('abort', abort);
        settle(outcome);
      };
    const receiver: Receiver = { resolve: leaving(resolve), reject: leaving(reject) };
    const abort = (): void => receiver.reject(signal?.reason);
    signal?.addEventListener('abort', abort);
    receivers.add(receiver);
  });
