import { type Breakpoint, type Catchpoint, locationOfBreakLine } from '@beamscope/debugger';
import { atom, formatTerm } from '@beamscope/term';
import type { BreakpointView, CatchpointView } from '../api.ts';
import type { Run } from '../run/run.ts';
import { catchpointSettingOf, settingOf } from '../run/typed-texts.ts';

export function breakpointView({ engine }: Run, breakpoint: Breakpoint): BreakpointView {
  const { line, only, failure } = breakpoint;
  const module = engine.module(atom(breakpoint.module));
  const at = module && locationOfBreakLine(module.tree, line);
  const busy = engine.inspection.busyWith(breakpoint).at(0);
  return {
    ...settingOf(breakpoint),
    process: only?.kind === 'lineage' ? only.pid && formatTerm(only.pid) : only?.name,
    placement: module === undefined ? 'pending' : module.probesAt(line).length > 0 ? 'placed' : 'unreachable',
    included: at?.file !== undefined && at.line !== line ? { path: at.file, line: at.line } : undefined,
    failure,
    hits: engine.breakpoints.hitsOf(breakpoint),
    busy: busy && formatTerm(busy),
  };
}

export const catchpointView = ({ engine: { catchpoints } }: Run, catchpoint: Catchpoint): CatchpointView => ({
  ...catchpointSettingOf(catchpoint),
  hits: catchpoints.hitsOf(catchpoint),
  failure: catchpoint.pattern && catchpoints.check(catchpoint.pattern),
});
