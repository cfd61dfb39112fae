import type { BreakpointView } from '@beamscope/session';
import { Pencil, Plus, X } from 'lucide-react';
import { deleteBreakpoint, editBreakpoint, setBreakpoint } from '../../actions/breakpoints.ts';
import { Section } from '../../controls/section.tsx';
import { showModule } from '../../layout/windows.ts';
import { useSession } from '../../store/session.ts';
import { breakpointMark } from './breakpoint-mark.ts';

export function Breakpoints() {
  const breakpoints = useSession((state) => state.breakpoints);
  const add = (
    <button type="button" className="button quiet" onClick={() => editBreakpoint()}>
      <Plus />
      Add breakpoint
    </button>
  );
  return (
    <Section title="Breakpoints" count={breakpoints.length} actions={add} className="breakpoints">
      {breakpoints.length === 0 && <p className="empty">Click beside a line of code to stop there.</p>}
      <ul>
        {breakpoints.map((breakpoint) => (
          <Breakpoint key={`${breakpoint.module}:${breakpoint.line}`} breakpoint={breakpoint} />
        ))}
      </ul>
    </Section>
  );
}

function Breakpoint({ breakpoint }: { breakpoint: BreakpointView }) {
  const { module, line, active, condition, placement, failure } = breakpoint;
  return (
    <li>
      <div className="row">
        <input
          type="checkbox"
          className={`breakpoint-switch mark-${breakpointMark(breakpoint)}`}
          aria-label={`Stop at ${module}:${line}`}
          title={active ? 'Disable' : 'Enable'}
          checked={active}
          onChange={() => setBreakpoint({ ...breakpoint, active: !active })}
        />
        <button
          type="button"
          className="row-main code"
          onClick={() => (placement === 'pending' ? editBreakpoint(breakpoint) : showModule(module, line))}
        >
          {module}:{line}
        </button>
        {placement === 'pending' && (
          <span className="tag" title={`It takes effect when ${module} is opened.`}>
            pending
          </span>
        )}
        {placement === 'unreachable' && (
          <span className="tag" title="No expression starts on this line.">
            never reached
          </span>
        )}
        <button type="button" className="icon-button" title="Edit" onClick={() => editBreakpoint(breakpoint)}>
          <Pencil />
        </button>
        <button type="button" className="icon-button" title="Delete" onClick={() => deleteBreakpoint(breakpoint)}>
          <X />
        </button>
      </div>
      {condition && (
        <p className="breakpoint-detail code">
          <span className="term-keyword">when</span> {condition}
        </p>
      )}
      {failure && (
        <p className="breakpoint-detail failure" role="alert">
          The condition failed: {failure}
        </p>
      )}
    </li>
  );
}
