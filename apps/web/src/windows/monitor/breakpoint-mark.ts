import type { BreakpointView } from '@beamscope/session';

/** How a breakpoint is drawn, in the gutter and in Monitor alike. */
export function breakpointMark({ active, placement, failure, condition }: BreakpointView): string {
  if (!active) return 'inactive';
  if (placement !== 'placed') return 'pending';
  if (failure !== undefined) return 'failed';
  return condition === '' ? 'plain' : 'conditional';
}

export function describeBreakpoint({ active, placement, failure, condition }: BreakpointView): string {
  if (!active) return 'Disabled breakpoint';
  if (placement === 'unreachable') return 'Never reached: no expression starts on this line';
  if (failure !== undefined) return `The condition ${condition} failed: ${failure}`;
  return condition === '' ? 'Breakpoint. Right-click to give it a condition.' : `Stops when ${condition}`;
}
