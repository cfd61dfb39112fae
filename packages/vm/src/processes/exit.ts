import { Atom, atom, charlistOf, ERROR, formatTerm, listOf, mapOf, Pid, type Term, TRUE } from '@beamscope/term';
import { systemTime } from '../time.ts';
import type { Addressee } from './addressee.ts';
import { removeMonitor, triggerMonitor } from './monitors.ts';
import { type Process, Status } from './process.ts';
import { resume } from './suspension.ts';

/** Frees what a process holds, and then tells those who watch it, so that they find it all gone. */
export function finishExit(process: Process): void {
  const { node, exitReason } = process;
  for (const listener of node.hooks.exit) listener(process, exitReason);
  process.tracee?.noteExit(exitReason);
  if (process.isSystem) {
    const slogan = `System process ${formatTerm(process.pid)} terminated: ${formatTerm(exitReason, { strings: true, maxLength: 2000 })}`;
    node.halt.value = { status: 1, slogan };
  }
  process.stopTimer();
  process.clearStack();
  node.tables.ownerExited(process);
  node.openFiles.ownerExited(process);
  node.processes.remove(process);
  process.status = Status.Ended;
  for (const { reference } of process.monitors?.values() ?? []) removeMonitor(process, reference);
  for (const [suspended, count] of process.suspending ?? []) resume(process, suspended, count);
  announceExit(process, exitReason);
}

export function announceExit(ended: Addressee, reason: Term): void {
  ended.node.processes.unregister(ended);
  if (ended.node.distribution.isAlive) ended.node.distribution.noteExit(ended, reason);
  for (const monitor of ended.monitoredBy ?? []) {
    if ('trigger' in monitor) monitor.trigger(reason);
    else triggerMonitor(monitor, reason);
  }
  for (const linked of ended.links ?? []) {
    ended.unlink(linked);
    linked.tracee?.noteLinkedExit(ended.id, reason);
    linked.receiveExit(ended.id, reason, 'link', undefined, ended.tracee?.tokenForExit(linked, reason));
  }
}

export function reportCrash(process: Process, reason: Term): void {
  const { name } = process.node.origin;
  if (name === atom('nonode@nohost'))
    logError(process, 'Error in process ~p with exit value:~n~p~n', [process.pid, reason]);
  else logError(process, 'Error in process ~p on node ~p with exit value:~n~p~n', [process.pid, name, reason]);
}

export function logError({ node, pid, groupLeader }: Process, format: string, values: readonly Term[]): void {
  const metadata = mapOf([
    [atom('gl'), groupLeader],
    [atom('pid'), pid],
    [atom('time'), systemTime(node, 1e6)],
    [
      atom('error_logger'),
      mapOf([
        [atom('emulator'), TRUE],
        [atom('tag'), ERROR],
      ]),
    ],
  ]);
  const logger = node.settings.systemLogger;
  const receiver =
    logger instanceof Pid
      ? node.processes.find(logger)
      : logger instanceof Atom
        ? node.processes.whereis(logger)
        : undefined;
  receiver?.deliver([atom('log'), ERROR, charlistOf(format), listOf(values), metadata]);
}
