import type { BreakpointView, CatchpointView } from '@beamscope/session';
import { baseNameOf } from '@beamscope/session/paths';
import { Pencil, Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { deleteBreakpoint, editBreakpoint, editCatchpoint, setBreakpoint } from '../../actions/breakpoints.ts';
import { shortName } from '../../actions/code.ts';
import { Section } from '../../controls/section.tsx';
import { showModule } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { report } from '../../store/notices.ts';
import { useSession } from '../../store/session.ts';
import { PidLink } from '../../terms/preview.tsx';
import { breakpointMark, describeFailure, restrictionsOf } from './breakpoint-mark.ts';

export function Breakpoints() {
  const breakpoints = useSession((state) => state.breakpoints);
  const catchpoints = useSession((state) => state.catchpoints);
  const count = breakpoints.length + catchpoints.length;
  const add = (
    <button type="button" className="button quiet" onClick={() => editBreakpoint()}>
      <Plus />
      Add breakpoint
    </button>
  );
  return (
    <Section title="Breakpoints" count={count} actions={add} className="breakpoints">
      {count === 0 && <p className="empty">Click beside a line of code to stop there.</p>}
      <ul>
        {catchpoints.map((catchpoint) => (
          <Catchpoint key={catchpoint.id} catchpoint={catchpoint} />
        ))}
        {breakpoints.map((breakpoint) => (
          <Breakpoint key={`${breakpoint.module}:${breakpoint.line}`} breakpoint={breakpoint} />
        ))}
      </ul>
    </Section>
  );
}

interface RowProps {
  readonly label: string;
  readonly mark: string;
  readonly active: boolean;
  readonly hits: number;
  readonly onToggle: () => unknown;
  readonly onEdit: () => unknown;
  readonly onDelete: () => unknown;
  readonly children: ReactNode;
}

function Row({ label, mark, active, hits, onToggle, onEdit, onDelete, children }: RowProps) {
  return (
    <div className="row">
      <input
        type="checkbox"
        className={`breakpoint-switch mark-${mark}`}
        aria-label={label}
        title={active ? 'Disable' : 'Enable'}
        checked={active}
        onChange={onToggle}
      />
      {children}
      {hits > 0 && (
        <span className="hits">
          {hits.toLocaleString('en')} {hits === 1 ? 'hit' : 'hits'}
        </span>
      )}
      <button type="button" className="icon-button" title="Edit" onClick={onEdit}>
        <Pencil />
      </button>
      <button type="button" className="icon-button" title="Delete" onClick={onDelete}>
        <X />
      </button>
    </div>
  );
}

const Detail = ({ keyword, text }: { keyword: string; text: string | undefined }) =>
  text && (
    <p className="breakpoint-detail code">
      <span className="term-keyword">{keyword}</span> {text}
    </p>
  );

function Breakpoint({ breakpoint }: { breakpoint: BreakpointView }) {
  const { module, line, included, active, condition, log, placement, failure, hits, busy } = breakpoint;
  const restrictions = restrictionsOf(breakpoint);
  return (
    <li>
      <Row
        label={`${log ? 'Log' : 'Stop'} at ${module}:${line}`}
        mark={breakpointMark(breakpoint)}
        active={active}
        hits={hits}
        onToggle={() => setBreakpoint({ ...breakpoint, active: !active })}
        onEdit={() => editBreakpoint(breakpoint)}
        onDelete={() => deleteBreakpoint(breakpoint)}
      >
        <button
          type="button"
          className="row-main code"
          onClick={() => (placement === 'pending' ? editBreakpoint(breakpoint) : showModule(module, line))}
        >
          {included ? `${baseNameOf(included.path)}:${included.line}` : `${shortName(module)}:${line}`}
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
      </Row>
      <Detail keyword="when" text={condition} />
      <Detail keyword="log" text={log} />
      {restrictions.length > 0 && <p className="breakpoint-detail fine-print">{restrictions.join(', ')}</p>}
      {busy && (
        <p className="breakpoint-detail delayed">
          <PidLink pid={busy} /> is still evaluating this.{' '}
          <button type="button" className="link-button" onClick={() => session().order(busy, 'stop')}>
            Cancel
          </button>
        </p>
      )}
      {failure && (
        <p className="breakpoint-detail failure" role="alert">
          {describeFailure(breakpoint)}
        </p>
      )}
    </li>
  );
}

function titleOf({ event, exceptionClass }: CatchpointView): string {
  if (event === 'send' || event === 'receive') return event === 'send' ? 'Messages sent' : 'Messages received';
  return `${event === 'uncaught' ? 'Uncaught' : 'All'} ${exceptionClass === 'any' ? 'exception' : exceptionClass}s`;
}

function Catchpoint({ catchpoint }: { catchpoint: CatchpointView }) {
  const { id, active, pattern, hits, failure } = catchpoint;
  const title = titleOf(catchpoint);

  async function toggle(): Promise<void> {
    const problem = await session().setCatchpoint({ ...catchpoint, active: !active });
    if (problem) report(problem);
  }

  return (
    <li>
      <Row
        label={`Stop at ${title.toLowerCase()} ${pattern}`.trim()}
        mark={!active ? 'inactive' : failure ? 'failed' : pattern ? 'conditional' : 'plain'}
        active={active}
        hits={hits}
        onToggle={toggle}
        onEdit={() => editCatchpoint(catchpoint)}
        onDelete={() => session().deleteCatchpoint(id)}
      >
        <button type="button" className="row-main" onClick={() => editCatchpoint(catchpoint)}>
          {title}
        </button>
      </Row>
      <Detail keyword="of" text={pattern} />
      {failure && (
        <p className="breakpoint-detail failure" role="alert">
          The pattern cannot be used: {failure}
        </p>
      )}
    </li>
  );
}
