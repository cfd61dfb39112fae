import { Atom, atom, Pid, type Term, UNDEFINED } from '@beamscope/term';
import { trap } from '../../execution/control.ts';
import { badarg } from '../../execution/errors.ts';
import type { Result } from '../../execution/machine.ts';
import type { Process } from '../../processes/process.ts';
import { TRACE_SYSTEM_FLAGS } from '../../tracing/settings.ts';
import { anAtom, anyTerm, defineBifs, processBif } from '../define.ts';
import { booleanOf, oneOf } from '../options.ts';
import { defaultOf, isKnob, tuned } from '../processes/tuning.ts';

const DEEPEST_BACKTRACE = 64;

/** A flag of the schedulers. We have one, so it can only be set and read back. */
interface InertFlag {
  readonly initial: Term;
  readonly allows: (value: Term) => boolean;
}

const INERT_FLAGS = new Map<string, InertFlag>([
  ['cpu_topology', { initial: UNDEFINED, allows: (value) => value === UNDEFINED }],
  ['dirty_cpu_schedulers_online', { initial: 1, allows: (value) => value === 1 }],
  ['outstanding_system_requests_limit', { initial: 2, allows: (value) => typeof value === 'number' && value > 0 }],
  ['scheduler_bind_type', { initial: atom('unbound'), allows: (value) => value === atom('unbound') }],
  ['schedulers_online', { initial: 1, allows: (value) => value === 1 }],
]);

export const inertFlag = ({ node }: Process, name: string): Term =>
  node.settings.tuning.get(atom(name)) ?? (INERT_FLAGS.get(name) as InertFlag).initial;

const MULTI_SCHEDULING = {
  block: 'blocked',
  block_normal: 'blocked_normal',
  unblock: 'enabled',
  unblock_normal: 'enabled',
};

function systemFlag(process: Process, flag: Atom, value: Term): Result {
  if (Object.hasOwn(TRACE_SYSTEM_FLAGS, flag.name)) return TRACE_SYSTEM_FLAGS[flag.name](process.node, value);
  const { settings, release } = process.node;
  const { backtraceDepth, systemLogger } = settings;
  settings.willChange();
  switch (flag.name) {
    case 'backtrace_depth':
      if (typeof value !== 'number' || value < 0) return badarg();
      settings.backtraceDepth = Math.min(value, DEEPEST_BACKTRACE);
      return backtraceDepth;
    case 'system_logger':
      if (!(value instanceof Pid || oneOf(value, ['logger', 'undefined']))) return badarg();
      settings.systemLogger = value;
      return systemLogger;
    case 'multi_scheduling':
      if (!(value instanceof Atom && Object.hasOwn(MULTI_SCHEDULING, value.name))) return badarg();
      settings.tuning = settings.tuning.put(flag, atom(MULTI_SCHEDULING[value.name as keyof typeof MULTI_SCHEDULING]));
      return settings.tuning.get(flag) as Term;
    case 'microstate_accounting': {
      const account = process.node.microstateAccount;
      const isOn = value === atom('reset') ? account.isOn : booleanOf(value);
      return isOn === undefined ? badarg() : account.set(isOn, value === atom('reset'));
    }
    case 'scheduler_wall_time':
      if (booleanOf(value) === undefined) return badarg();
      // `kernel` counts the processes that want it.
      return trap(process.node.code.exportOf(atom('erts_internal'), atom('system_flag_scheduler_wall_time'), 1), [
        value,
      ]);
    case 'time_offset':
      return value === atom('finalize')
        ? atom(release.timeWarpMode === 'no_time_warp' ? 'final' : 'volatile')
        : badarg();
  }
  const inert = INERT_FLAGS.get(flag.name);
  if (inert === undefined && !isKnob(flag.name)) return badarg('badopt');
  const old = inert === undefined ? defaultOf(process, flag) : inertFlag(process, flag.name);
  const tuning =
    inert === undefined
      ? tuned(settings.tuning, flag.name, value)
      : inert.allows(value)
        ? settings.tuning.put(flag, value)
        : undefined;
  if (tuning === undefined) return badarg();
  settings.tuning = tuning;
  return old;
}

export const systemFlagBifs = defineBifs('erlang', { 'system_flag/2': processBif([anAtom, anyTerm], systemFlag) });
