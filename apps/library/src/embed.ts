import { type Atom, OK } from '@beamscope/term';
import { bif, defineNifs, type Node, type Process } from '@beamscope/vm';
import { Calls, GLUE } from './calls.ts';
import { ErlangError } from './erlang-error.ts';
import { Handles } from './handles.ts';
import { load } from './load.ts';
import { Mailboxes } from './mailboxes.ts';
import { nativesOf } from './nifs.ts';
import type { Parts } from './parts.ts';
import { Runner, type Surroundings } from './runner.ts';
import { toTerm } from './to-term.ts';
import type { ErlangNode, StartOptions } from './types.ts';
import { atom, type Handle, type Value } from './values.ts';
import { Watchers } from './watchers.ts';

/** Boots a node, and gives its public face. */
export function embed(
  node: Node,
  nifs: NonNullable<StartOptions['nifs']>,
  surroundings: Surroundings,
): Promise<ErlangNode> {
  const runner = new Runner(node, surroundings);
  const handles = new Handles(node);
  const parts = { node, runner, handles, watchers: new Watchers(node, runner, handles) };
  const face = faceOf(parts);
  return new Promise((resolve, reject) => {
    const booted = bif([], () => {
      resolve(face);
      return OK;
    });
    node.natives.add(defineNifs(GLUE, { 'booted/0': booted }));
    node.natives.add(nativesOf(nifs, parts, face));
    runner.signal.addEventListener('abort', () => reject(runner.signal.reason));
    node.boot();
    runner.start();
  });
}

/** Closures, so that nothing of the runtime can be reached from it. */
function faceOf(parts: Parts): ErlangNode {
  const { node, runner, handles } = parts;
  const calls = new Calls(parts);
  const mailboxes = new Mailboxes(parts);
  const atomOf = (name: string, what: string): Atom => {
    if (typeof name !== 'string') throw new TypeError(`${what} must be a string`);
    return toTerm(atom(name), what, handles) as Atom;
  };
  const call: ErlangNode['call'] = async (module, name, callArguments = [], { signal } = {}) => {
    runner.signal.throwIfAborted();
    if (!Array.isArray(callArguments)) throw new TypeError('The arguments of a call must be an array');
    const list = toTerm(callArguments, 'arguments', handles);
    return calls.make(atomOf(module, 'The module'), atomOf(name, "The function's name"), list, signal);
  };
  const receiverOf = (to: Handle | string): Process | undefined => {
    if (typeof to !== 'string') return node.processes.find(handles.pidOf(to, 'The receiver'));
    const process = node.processes.whereis(atomOf(to, 'The name'));
    if (process === undefined) throw new Error(`No process is registered as ${to}`);
    return process;
  };
  return Object.freeze<ErlangNode>({
    load: (beam) => load(beam, node, call),
    call,
    send(to, message) {
      runner.signal.throwIfAborted();
      const term = toTerm(message, 'message', handles);
      receiverOf(to)?.deliver(term);
      runner.wake();
    },
    openMailbox() {
      runner.signal.throwIfAborted();
      return mailboxes.open();
    },
    monitor: (pid, onDown) => monitor(parts, pid, onDown),
    stop: () => runner.stop(0, new Error('The node has been stopped')),
    stopped: runner.stopped,
  });
}

function monitor(parts: Parts, pid: Handle, onDown: (reason: Value) => void): () => void {
  const { node, runner, handles, watchers } = parts;
  runner.signal.throwIfAborted();
  if (typeof onDown !== 'function') throw new TypeError('onDown must be a function');
  const process = node.processes.find(handles.pidOf(pid, 'What is to be monitored'));
  let isWanted = true;
  const tell = (reason: Value): void => queueMicrotask(() => isWanted && onDown(reason));
  const unwatch =
    process && watchers.add(process, (why) => tell(why instanceof ErlangError ? why.reason : atom('noconnection')));
  if (process === undefined) tell(atom('noproc'));
  return () => {
    isWanted = false;
    unwatch?.();
  };
}
