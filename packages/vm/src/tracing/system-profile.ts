import { atom, listOf, NIL, type Term, UNDEFINED } from '@beamscope/term';
import { anyTerm, defineBifs, processBif } from '../bifs/define.ts';
import { flagsOf } from '../bifs/options.ts';
import { badarg } from '../execution/errors.ts';
import type { Result } from '../execution/machine.ts';
import type { Node } from '../node.ts';
import type { Process } from '../processes/process.ts';
import { Flag } from './flags.ts';
import { placeOf } from './scheduling.ts';
import { isAlive, isLocalIdentifier, listensTo, sendToTracer, type Tracer, timestampFor } from './tracer.ts';

/** In the order in which they are listed. Our ports do their work at once, so they are never runnable. */
const SUBJECTS = ['exclusive', 'scheduler', 'runnable_procs', 'runnable_ports'] as const;
const TIMESTAMPS = ['timestamp', 'strict_monotonic_timestamp', 'monotonic_timestamp'] as const;

export interface ProfileSettings {
  readonly profiler: Tracer;
  readonly subjects: readonly (typeof SUBJECTS)[number][];
  readonly timestampFlag: number;
}

function tell(node: Node, { profiler, timestampFlag }: ProfileSettings, ...event: Term[]): void {
  sendToTracer(node, profiler, [atom('profile'), ...event, timestampFor(node, timestampFlag) as Term]);
}

export function profileProcess(process: Process, state: 'active' | 'inactive'): void {
  const { node, pid } = process;
  const { profile } = node.tracing;
  if (profile?.subjects.includes('runnable_procs') && listensTo(node, profile.profiler, pid))
    tell(node, profile, pid, atom(state), placeOf(process) ?? 0);
}

/** Telling the profiler wakes it, so its own turns do not count as work, or the node would never rest. */
export function profileScheduler(node: Node, isActive: boolean): void {
  const { tracing, scheduler } = node;
  const { profile } = tracing;
  if (!profile?.subjects.includes('scheduler') || tracing.isSchedulerIdle !== isActive) return;
  if (scheduler.running !== undefined && !listensTo(node, profile.profiler, scheduler.running.pid)) return;
  tracing.willChange();
  tracing.isSchedulerIdle = !isActive;
  tell(node, profile, atom('scheduler'), 1, atom(isActive ? 'active' : 'inactive'), Number(isActive));
}

function settingsOf(node: Node): Term {
  const { profile } = node.tracing;
  if (profile === undefined || !isAlive(node, profile.profiler)) return UNDEFINED;
  return [profile.profiler, listOf(profile.subjects.map(atom))];
}

function setProfile({ node }: Process, profiler: Term, list: Term): Result {
  let profile: ProfileSettings | undefined;
  if (profiler !== UNDEFINED && list !== NIL) {
    const options: string[] | undefined = flagsOf(list, ...SUBJECTS, ...TIMESTAMPS);
    if (options === undefined || !isLocalIdentifier(node, profiler) || !isAlive(node, profiler)) return badarg();
    const form = options.findLast((option) => option.endsWith('timestamp')) ?? 'timestamp';
    const subjects = SUBJECTS.filter((subject) => options.includes(subject));
    profile = { profiler, subjects, timestampFlag: Flag[form as (typeof TIMESTAMPS)[number]] };
  }
  const old = settingsOf(node);
  node.tracing.willChange();
  node.tracing.profile = profile;
  node.tracing.isSchedulerIdle = false;
  node.tracing.settingsChanged();
  return old;
}

export const systemProfileBifs = defineBifs('erlang', {
  'system_profile/0': processBif([], ({ node }) => settingsOf(node)),
  'system_profile/2': processBif([anyTerm, anyTerm], setProfile),
});
