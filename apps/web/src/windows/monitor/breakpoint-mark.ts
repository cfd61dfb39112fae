import type { BreakpointView, HitRule } from '@beamscope/session';

/** How a breakpoint is drawn, in the gutter and in Monitor alike. */
export function breakpointMark({ active, placement, failure, condition, log, hitRule, only }: BreakpointView): string {
  const shape = log ? ' mark-log' : '';
  if (!active) return `inactive${shape}`;
  if (placement !== 'placed') return `pending${shape}`;
  if (failure !== undefined) return 'failed';
  return `${condition === '' && !hitRule && !only ? 'plain' : 'conditional'}${shape}`;
}

const describeHits = ({ kind, count }: HitRule): string =>
  ({ from: `from hit ${count} on`, only: `at hit ${count} only`, every: `once in ${count} hits` })[kind];

/** What narrows it down, beside its condition. */
export function restrictionsOf({ hitRule, only, process, action }: BreakpointView): string[] {
  return [
    ...(hitRule ? [describeHits(hitRule)] : []),
    ...(only ? [`in ${process ?? 'a process that is gone'}`] : []),
    ...(action === 'enable' ? [] : [`then ${action}d`]),
  ];
}

export const describeFailure = ({ failure, condition, log }: BreakpointView): string =>
  `The ${[...(condition ? ['condition'] : []), ...(log ? ['message'] : [])].join(' or ')} failed: ${failure}`;

export function describeBreakpoint(breakpoint: BreakpointView): string {
  const { active, placement, failure, condition, log } = breakpoint;
  if (!active) return 'Disabled breakpoint';
  if (placement === 'unreachable') return 'Never reached: no expression starts on this line';
  if (failure !== undefined) return describeFailure(breakpoint);
  const when = [...(condition ? [`when ${condition}`] : []), ...restrictionsOf(breakpoint)].join(', ');
  if (log) return `Logs "${log}" ${when}`.trim();
  return when === '' ? 'Breakpoint. Right-click to give it a condition or a log message.' : `Stops ${when}`;
}
