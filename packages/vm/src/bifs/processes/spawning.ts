import {
  type Atom,
  atom,
  EMPTY_MAP,
  ERROR,
  elementsOf,
  isTuple,
  lengthOf,
  listOf,
  NIL,
  OK,
  type Term,
  type TermMap,
} from '@beamscope/term';
import { badarg, systemLimit } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { OnNode, Process } from '../../processes/process.ts';
import { PRIORITIES, type Priority } from '../../processes/run-queue.ts';
import { spawnProcess } from '../../processes/spawn.ts';
import { traceSpawn } from '../../tracing/spawning.ts';
import { anAtom, anyTerm, defineBifs, processBif } from '../define.ts';
import { flagsOf, oneOf, optionsOf } from '../options.ts';
import { type MonitorOptions, monitorOptionsOf, PROCESS, setLinkPriority, startMonitor } from './signals.ts';
import { tuned } from './tuning.ts';

export interface SpawnOptions {
  link?: boolean;
  isPriorityLink?: boolean;
  monitor?: MonitorOptions;
  priority?: Priority;
  tuning?: TermMap;
  isSystem?: boolean;
}

/** Takes in one option, and tells whether it is valid. */
export function applyOption(parent: OnNode, options: SpawnOptions, name: string, value: Term | undefined): boolean {
  switch (name) {
    case 'link': {
      const flags =
        value === undefined ? [] : parent.node.release.priorityMessages ? flagsOf(value, 'priority') : undefined;
      options.link = true;
      options.isPriorityLink = flags?.includes('priority');
      return flags !== undefined;
    }
    case 'monitor':
      options.monitor = monitorOptionsOf(parent, value ?? NIL);
      return options.monitor !== undefined;
    case 'priority':
      options.priority = oneOf(value, PRIORITIES);
      return options.priority !== undefined;
    case 'scheduler':
      return value === 0 || value === 1;
    case 'save_calls':
    case 'sensitive':
      return false;
    default:
      options.tuning = tuned(options.tuning ?? EMPTY_MAP, name, value);
      return options.tuning !== undefined;
  }
}

export const isFull = ({ node }: OnNode): boolean => node.processes.size >= node.settings.processLimit;

function start(
  parent: Process,
  module: Atom,
  name: Atom,
  callArguments: readonly Term[],
  options: SpawnOptions,
): Process {
  const child = spawnProcess(parent.node, parent, module, name, callArguments, options);
  if (options.link) parent.link(child);
  if (options.isPriorityLink) setLinkPriority(parent, child.pid, true);
  return child;
}

function spawn(parent: Process, module: Atom, name: Atom, list: Term, options: SpawnOptions, optionList: Term): Result {
  const callArguments = elementsOf(list);
  if (callArguments === undefined) return badarg();
  if (isFull(parent)) return systemLimit();
  const child = start(parent, module, name, callArguments, options);
  const reference = options.monitor && startMonitor(parent, PROCESS, child, child.pid, options.monitor).reference;
  if (parent.node.tracing.concernsSpawnBy(parent)) traceSpawn(parent, child, { callArguments, optionList, reference });
  return reference === undefined ? child.pid : [child.pid, reference];
}

export const REPLY_CHOICES = ['yes', 'no', 'error_only', 'success_only'] as const;

/** A bad option is reported in the reply, and only a list that is none is refused at once. */
function spawnRequest(parent: Process, module: Term, name: Term, list: Term, optionList: Term): Term {
  const callArguments = elementsOf(list);
  if (!anAtom(module) || !anAtom(name) || callArguments === undefined) return atom('badarg');
  if (lengthOf(optionList) < 0) return atom('badopt');
  const options: SpawnOptions = {};
  let tag: Term = atom('spawn_reply');
  let reply: (typeof REPLY_CHOICES)[number] = 'yes';
  let isValid = true;
  for (const option of elementsOf(optionList) ?? []) {
    const [key, value] = isTuple(option) && option.length === 2 ? option : [option];
    const choice = key === atom('reply') ? oneOf(value, REPLY_CHOICES) : undefined;
    if (choice !== undefined) reply = choice;
    else if (key === atom('reply_tag') && value !== undefined) tag = value;
    else if (!anAtom(key) || !applyOption(parent, options, key.name, value)) isValid = false;
  }

  if (!isValid || isFull(parent)) {
    const request = parent.node.makeReference();
    if (reply === 'yes' || reply === 'error_only')
      parent.deliver([tag, request, ERROR, atom(isValid ? 'system_limit' : 'badopt')]);
    return request;
  }
  const child = start(parent, module, name, callArguments, options);
  const request =
    options.monitor === undefined
      ? parent.node.makeReference()
      : startMonitor(parent, PROCESS, child, child.pid, options.monitor).reference;
  const token = parent.node.tracing.concernsSpawnBy(parent)
    ? traceSpawn(parent, child, { callArguments, optionList, reference: request, replyTag: tag })
    : NIL;
  if (reply === 'yes' || reply === 'success_only')
    parent.deliver([tag, request, OK, child.pid], false, child.pid, token);
  return request;
}

const spawnWith = (options: SpawnOptions, optionList: Term = NIL) =>
  processBif([anAtom, anAtom, anyTerm], (parent, module, name, list) =>
    spawn(parent, module, name, list, options, optionList),
  );

export const spawningBifs = [
  ...defineBifs('erlang', {
    'spawn/3': spawnWith({}),
    'spawn_link/3': spawnWith({ link: true }, listOf([atom('link')])),
    'spawn_opt/4': processBif([anyTerm, anyTerm, anyTerm, anyTerm], (parent, module, name, list, optionList) => {
      const options: SpawnOptions = {};
      if (!optionsOf(optionList)?.every(([key, value]) => applyOption(parent, options, key, value)))
        return badarg('badopt');
      return anAtom(module) && anAtom(name) ? spawn(parent, module, name, list, options, optionList) : badarg();
    }),
  }),
  ...defineBifs('erts_internal', {
    'spawn_request/4': processBif([anyTerm, anyTerm, anyTerm, anyTerm], spawnRequest),
    'spawn_system_process/3': spawnWith({ isSystem: true }),
  }),
];
