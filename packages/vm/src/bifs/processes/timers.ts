import { Atom, atom, FALSE, NIL, OK, type Reference, type Term } from '@beamscope/term';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import { type Process, TIMEOUT } from '../../processes/process.ts';
import { isTimerLength } from '../../processes/timers.ts';
import { NANOSECONDS_PER_MILLISECOND } from '../../time.ts';
import { anyTerm, aReference, defineBifs, processBif } from '../define.ts';
import { booleanOf, optionsOf } from '../options.ts';
import { isLocalPid } from './scheduling.ts';

/** The defaults with the given options applied, or `undefined` if one is unknown or no boolean. */
function switchesOf<Switches extends Record<string, boolean>>(list: Term, defaults: Switches): Switches | undefined {
  if (list === NIL) return defaults;
  const options = optionsOf(list);
  if (!options?.every(([name, value]) => Object.hasOwn(defaults, name) && booleanOf(value) !== undefined))
    return undefined;
  return { ...defaults, ...Object.fromEntries(options.map(([name, value]) => [name, booleanOf(value)])) };
}

const startTimer =
  (wrap: (reference: Reference, message: Term) => Term) =>
  (process: Process, time: Term, to: Term, message: Term, optionList: Term = NIL): Result => {
    const { node } = process;
    const options = switchesOf(optionList, { abs: false });
    if (options === undefined) return badarg('badopt');
    if (!isTimerLength(options.abs && typeof time === 'number' ? Math.abs(time) : time)) return badarg('time');
    if (!(to instanceof Atom || isLocalPid(process, to))) return badarg();
    const reference = node.makeReference();
    const receiver = to instanceof Atom ? to : node.processes.find(to);
    const deadline = options.abs ? (time as number) : node.timers.deadlineAfter(time as number);
    if (receiver !== undefined) node.timers.startMessageTimer(reference, deadline, receiver, wrap(reference, message));
    return reference;
  };

function accessTimer(
  process: Process,
  action: 'cancel_timer' | 'read_timer',
  reference: Reference,
  optionList: Term,
): Result {
  const { timers, host } = process.node;
  const options = switchesOf<Record<string, boolean>>(
    optionList,
    action === 'cancel_timer' ? { async: false, info: true } : { async: false },
  );
  if (options === undefined) return badarg();
  const timer = timers.find(reference);
  const left =
    timer === undefined
      ? FALSE
      : Math.max(0, Math.floor(timer.deadline - host.clock.now() / NANOSECONDS_PER_MILLISECOND));
  if (timer !== undefined && action === 'cancel_timer') timers.cancel(timer);
  if (options.info === false) return OK;
  if (!options.async) return left;
  process.deliver([atom(action), reference, left]);
  return OK;
}

const sendAfter = startTimer((_reference, message) => message);
const startTagged = startTimer((reference, message) => [TIMEOUT, reference, message]);

export const timerBifs = defineBifs('erlang', {
  'send_after/3': processBif([anyTerm, anyTerm, anyTerm], sendAfter),
  'send_after/4': processBif([anyTerm, anyTerm, anyTerm, anyTerm], sendAfter),
  'start_timer/3': processBif([anyTerm, anyTerm, anyTerm], startTagged),
  'start_timer/4': processBif([anyTerm, anyTerm, anyTerm, anyTerm], startTagged),
  'cancel_timer/1': processBif([aReference], (process, reference) =>
    accessTimer(process, 'cancel_timer', reference, NIL),
  ),
  'cancel_timer/2': processBif([aReference, anyTerm], (process, reference, options) =>
    accessTimer(process, 'cancel_timer', reference, options),
  ),
  'read_timer/1': processBif([aReference], (process, reference) => accessTimer(process, 'read_timer', reference, NIL)),
  'read_timer/2': processBif([aReference, anyTerm], (process, reference, options) =>
    accessTimer(process, 'read_timer', reference, options),
  ),
});
