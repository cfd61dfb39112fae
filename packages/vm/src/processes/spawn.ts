import type { Atom, Term, TermMap } from '@beamscope/term';
import { PENDING_CALL } from '../execution/stack.ts';
import type { Node } from '../node.ts';
import { Process } from './process.ts';
import type { Priority } from './run-queue.ts';

export interface SpawnSettings {
  readonly priority?: Priority;
  readonly tuning?: TermMap;
  readonly isSystem?: boolean;
}

export function spawnProcess(
  node: Node,
  parent: Pick<Process, 'pid' | 'groupLeader'> | undefined,
  module: Atom,
  name: Atom,
  callArguments: readonly Term[],
  { priority, tuning, isSystem }: SpawnSettings,
): Process {
  const entry = node.code.exportOf(module, name, callArguments.length);
  const process = new Process(
    node,
    node.processes.newPid(),
    parent?.pid,
    parent?.groupLeader ?? node.processes.initPid,
    entry,
  );
  process.stack = [entry, callArguments, PENDING_CALL];
  if (priority !== undefined) process.priority = priority;
  if (tuning !== undefined) process.tuning = tuning;
  if (isSystem) process.isSystem = true;
  node.processes.add(process);
  for (const listener of node.hooks.spawn) listener(process);
  process.schedule();
  return process;
}
