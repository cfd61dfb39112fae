import { type Atom, atom, Reference, type Term } from '@beamscope/term';
import type { RemoteMonitors } from '../distribution/monitors.ts';
import type { Addressee } from './addressee.ts';
import type { OnNode, Process } from './process.ts';
import { aliasOwner, referenceKey, referenceWords } from './references.ts';

export const DOWN = atom('DOWN');
export const NOPROC = atom('noproc');

/** When an alias stops working, by the names of the options of `alias/1` and `monitor/3`. */
export type AliasMode = 'explicit_unalias' | 'reply' | 'demonitor' | 'reply_demonitor';

export interface Monitor {
  readonly reference: Reference;
  readonly watcher: Process;
  /** Absent if there was nothing to watch, and for the time offset. */
  readonly target: Addressee | undefined;
  readonly type: Atom;
  /** How the message names the target: by its identifier, or as `{Name, Node}`. */
  readonly item: Term;
  readonly tag: Term;
  readonly hasPriority: boolean;
  /** Present, instead of a target, if that is on another node. */
  readonly remote?: RemoteMonitors;
}

const keyOf = (process: OnNode, reference: Reference): number => referenceKey(reference, process.node.origin);

export function makeAlias(process: Process, mode: AliasMode): Reference {
  const { node } = process;
  const key = node.uniqueInteger();
  process.willChange();
  process.aliases ??= new Map();
  process.aliases.set(key, mode);
  return new Reference(node.origin, referenceWords(key, process.pid.number + 1));
}

export function removeAlias(process: Process, reference: Reference): boolean {
  process.willChange();
  if (process.prioritized.size > 0) process.prioritized = process.prioritized.remove(reference);
  return process.aliases?.delete(keyOf(process, reference)) ?? false;
}

/** The process that a signal to this alias reaches, if it is active. One that works only once is used up. */
export function useAlias(sender: OnNode, reference: Reference): Process | undefined {
  const key = keyOf(sender, reference);
  const owner = key < 0 ? undefined : sender.node.processes.numbered(aliasOwner(reference));
  const mode = owner?.aliases?.get(key);
  if (owner === undefined || mode === undefined) return undefined;
  if (mode === 'reply') removeAlias(owner, reference);
  else if (mode === 'reply_demonitor') removeMonitor(owner, reference);
  return owner;
}

/** Whether the alias was made with the option `priority`. */
export const isPriorityAlias = ({ node }: OnNode, reference: Reference): boolean =>
  node.processes.numbered(aliasOwner(reference))?.prioritized.has(reference) ?? false;

export function addMonitor(monitor: Monitor): void {
  const { watcher, target, reference } = monitor;
  watcher.willChange();
  watcher.monitors ??= new Map();
  watcher.monitors.set(keyOf(watcher, reference), monitor);
  if (target === undefined) return;
  target.willChange();
  target.monitoredBy ??= new Set();
  target.monitoredBy.add(monitor);
}

/** Tells whether there was such a monitor. An alias that was tied to it goes too. */
export function removeMonitor(watcher: Process, reference: Reference): boolean {
  const key = keyOf(watcher, reference);
  const monitor = watcher.monitors?.get(key);
  if (monitor === undefined) return false;
  watcher.willChange();
  watcher.monitors?.delete(key);
  if (watcher.aliases?.get(key) !== 'explicit_unalias') watcher.aliases?.delete(key);
  if (monitor.target === undefined) monitor.remote?.demonitor(monitor);
  monitor.target?.willChange();
  monitor.target?.monitoredBy?.delete(monitor);
  return true;
}

export function triggerMonitor(
  { watcher, reference, type, item, tag, target, hasPriority }: Monitor,
  reason: Term,
): void {
  removeMonitor(watcher, reference);
  watcher.deliver([tag, reference, type, item, reason], hasPriority, target?.id);
}
