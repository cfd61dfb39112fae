import { Atom, atom, booleanAtom, elementsOf, FALSE, isTuple, listOf, OK, Pid, type Term, TRUE } from '@beamscope/term';
import { isSubscription, PLAIN_SUBSCRIPTION } from '../../distribution/node-monitors.ts';
import { Operation } from '../../distribution/protocol.ts';
import { switchOut, withFlatStack } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import { machine, type Result, spendReductions } from '../../execution/machine.ts';
import { NativeSite, PENDING_CALL } from '../../execution/stack.ts';
import { checkHeapLimit } from '../../processes/limits.ts';
import type { Process } from '../../processes/process.ts';
import { PRIORITIES } from '../../processes/run-queue.ts';
import { resume, suspend, timesSuspended } from '../../processes/suspension.ts';
import { aCount, anAtom, anyTerm, aPid, bif, defineBifs, processBif } from '../define.ts';
import { booleanOf, oneOf, optionsOf } from '../options.ts';
import { isKnob, knobOf, tuned } from './tuning.ts';

const BADARG = atom('badarg');
const MONITOR_NODES = atom('monitor_nodes');

export const isLocalPid = ({ node }: Process, term: Term): term is Pid =>
  term instanceof Pid && term.origin.name === node.origin.name;

/** Gives the old value, or `undefined` if the new one is not allowed. */
function setFlag(process: Process, flag: Atom, value: Term): Term | undefined {
  const { trapsExits, priority, errorHandler } = process;
  process.willChange();
  switch (flag.name) {
    case 'trap_exit':
      process.trapsExits = booleanOf(value) ?? trapsExits;
      return booleanOf(value) === undefined ? undefined : booleanAtom(trapsExits);
    case 'priority':
      process.priority = oneOf(value, PRIORITIES) ?? priority;
      return oneOf(value, PRIORITIES) && atom(priority);
    case 'error_handler':
      if (!(value instanceof Atom)) return undefined;
      process.errorHandler = value;
      return errorHandler;
    case 'scheduler':
      return value === 0 || value === 1 ? 0 : undefined;
    default: {
      const tuning = tuned(process.tuning, flag.name, value);
      if (tuning === undefined) return undefined;
      const old = knobOf(process, flag);
      process.tuning = tuning;
      if (flag.name === 'save_calls') process.node.tracing.traceeOf(process).saveCalls(value as number);
      return old;
    }
  }
}

/** Gives how many such subscriptions there were. */
function monitorNodes(process: Process, options: Term, flag: Term): Result {
  if (booleanOf(flag) === undefined || !isSubscription(options)) return badarg();
  const { nodeMonitors } = process;
  const count = (nodeMonitors.get(options) ?? 0) as number;
  process.nodeMonitors = flag === TRUE ? nodeMonitors.put(options, count + 1) : nodeMonitors.remove(options);
  return count;
}

const AWAKENED = new NativeSite(0, () => OK);

/** Waits for any message, and keeps the stack. */
function sleep(process: Process): Result {
  machine.unwound.push(AWAKENED);
  return process.wait();
}

function hibernate(process: Process, module: Atom, name: Atom, list: Term): Result {
  const callArguments = elementsOf(list);
  if (callArguments === undefined) return badarg();
  return withFlatStack(() => {
    process.clearStack();
    process.stack.push(process.node.code.exportOf(module, name, callArguments.length), callArguments, PENDING_CALL);
    return process.mailbox.length === 0 ? process.wait() : switchOut(0);
  });
}

function suspendProcess(process: Process, pid: Term, optionList: Term): Term {
  if (!isLocalPid(process, pid) || pid.number === process.pid.number) return BADARG;
  const options = optionsOf(optionList);
  if (
    !options?.every(([name, value]) => name === 'asynchronous' || (name === 'unless_suspending' && value === undefined))
  )
    return atom('badopt');
  const asynchronous = options.findLast(([name]) => name === 'asynchronous');
  const target = process.node.processes.find(pid);
  const suspends =
    target !== undefined &&
    !(timesSuspended(process, target) > 0 && options.some(([name]) => name === 'unless_suspending'));
  if (suspends) suspend(process, target);
  if (asynchronous?.[1] !== undefined)
    process.deliver([
      asynchronous[1],
      atom(target === undefined ? 'exited' : suspends ? 'suspended' : 'not_suspended'),
    ]);
  if (target === undefined) return asynchronous === undefined ? BADARG : TRUE;
  return booleanAtom(suspends);
}

export const schedulingBifs = [
  ...defineBifs('erlang', {
    'self/0': processBif([], ({ pid }) => pid),
    'processes/0': processBif([], ({ node }) => listOf(node.processes.all().map(({ pid }) => pid))),
    'group_leader/0': processBif([], ({ groupLeader }) => groupLeader),
    'is_process_alive/1': processBif([aPid], (process, pid) =>
      isLocalPid(process, pid) ? booleanAtom(process.node.processes.find(pid) !== undefined) : badarg(),
    ),
    'process_flag/2': processBif([anyTerm, anyTerm], (process, flag, value) => {
      if (flag === MONITOR_NODES) return monitorNodes(process, PLAIN_SUBSCRIPTION, value);
      if (isTuple(flag) && flag.length === 2 && flag[0] === MONITOR_NODES) return monitorNodes(process, flag[1], value);
      const isKnown =
        flag instanceof Atom &&
        !process.node.release.absentProcessItems.includes(flag.name) &&
        (isKnob(flag.name) || oneOf(flag, ['trap_exit', 'priority', 'error_handler', 'scheduler']));
      return isKnown
        ? (setFlag(process, flag, value) ?? badarg(flag.name === 'save_calls' ? 'none' : undefined))
        : badarg('badopt');
    }),

    'yield/0': bif([], () => switchOut(TRUE)),
    'bump_reductions/1': bif([aCount], (count) => {
      spendReductions(count);
      return TRUE;
    }),
    'hibernate/0': processBif([], (process) => (process.mailbox.length === 0 ? sleep(process) : OK)),
    'hibernate/3': processBif([anAtom, anAtom, anyTerm], hibernate),
    'resume_process/1': processBif([aPid], (process, pid) => {
      const target = process.node.processes.find(pid);
      if (target === undefined || timesSuspended(process, target) === 0) return badarg();
      resume(process, target, 1);
      return TRUE;
    }),
  }),
  // These report errors as values, which their callers in `erlang` raise.
  ...defineBifs('erts_internal', {
    'suspend_process/2': processBif([anyTerm, anyTerm], suspendProcess),
    'group_leader/2': processBif([anyTerm, anyTerm], ({ node }, leader, pid) => {
      // A node that is not alive drops the signal to another.
      if (leader instanceof Pid && pid instanceof Pid && pid.origin.name !== node.origin.name) {
        node.distribution.reach(pid.origin.name)?.send([Operation.GroupLeader, leader, pid]);
        return TRUE;
      }
      const target = pid instanceof Pid ? node.processes.find(pid) : undefined;
      if (target === undefined || !(leader instanceof Pid)) return BADARG;
      target.willChange();
      target.groupLeader = leader;
      return TRUE;
    }),
    'process_flag/3': processBif([anyTerm, anyTerm, anyTerm], ({ node }, pid, flag, value) => {
      const target = pid instanceof Pid ? node.processes.find(pid) : undefined;
      if (target === undefined) return atom('badtype');
      return (flag === atom('save_calls') ? setFlag(target, flag, value) : undefined) ?? BADARG;
    }),
    // The first batch holds them all.
    'processes_next/1': processBif([aCount], ({ node }, batch) =>
      batch === 0 ? [1, listOf(node.processes.all().map(({ pid }) => pid))] : batch === 1 ? atom('none') : badarg(),
    ),
    'is_system_process/1': processBif([aPid], ({ node }, pid) =>
      booleanAtom(node.processes.find(pid)?.isSystem ?? false),
    ),
    'is_process_executing_dirty/1': bif([aPid], () => FALSE),
    // The engine collects the garbage when it sees fit, so all that is left to do is the check of the heap's size.
    'garbage_collect/1': processBif([anAtom], (process, kind) =>
      withFlatStack(() => {
        process.node.counters.noteCollection();
        process.tracee?.noteCollection(kind.name === 'major');
        checkHeapLimit(process, true);
        return process.unlessStopped(TRUE);
      }),
    ),
  }),
];
