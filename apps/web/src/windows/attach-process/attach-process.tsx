import './attach-process.css';
import type { Area, PidText, ProcessDetail, ProcessView, TermView } from '@beamscope/session';
import { useCallback, useMemo, useState } from 'react';
import { previewInFrame } from '../../actions/processes.ts';
import { Section } from '../../controls/section.tsx';
import { useLiveQuery } from '../../controls/use-live-query.ts';
import { CodeView } from '../../editor/code-view.tsx';
import type { CurrentLine } from '../../editor/decorations.ts';
import { session } from '../../session/client.ts';
import { useAttachment } from '../../store/attachments.ts';
import { selectProcess, useSession } from '../../store/session.ts';
import { TermTree } from '../../terms/term-tree.tsx';
import { ExampleHint } from '../example-hint.tsx';
import { Bindings } from './bindings.tsx';
import { CallStack } from './call-stack.tsx';
import { Cause } from './cause.tsx';
import { Evaluator } from './evaluator.tsx';
import { Mailbox } from './mailbox.tsx';
import { Toolbar } from './toolbar.tsx';
import { Trace } from './trace.tsx';
import { Watches } from './watches.tsx';

const NO_DETAIL: ProcessDetail = {
  stack: { rows: [], total: 0 },
  frame: undefined,
  position: { row: 0 },
  bindings: [],
  returns: [],
  cause: undefined,
  mailbox: [],
  messageCount: 0,
  evaluations: [],
  trace: [],
};

const SIDE_AREAS: readonly Area[] = ['bindings', 'watches', 'stack', 'mailbox'];

export function AttachProcess({ pid }: { pid: PidText }) {
  const process = useSession(selectProcess(pid));
  const hiddenAreas = useSession((state) => state.options.hiddenAreas);
  const showsTrace = useSession((state) => state.settings.trace);
  const shows = (area: Area) => !hiddenAreas?.includes(area);
  const { choice, isUnfolded = false } = useAttachment(pid);
  const level = choice?.stop === process?.stop ? choice?.level : undefined;
  const fetched = useLiveQuery(useCallback(() => session().inspect(pid, level, isUnfolded), [pid, level, isUnfolded]));
  const detail = fetched ?? NO_DETAIL;
  const { frame, bindings, returns, cause, position } = detail;

  const isStopped = process?.status === 'break';
  const isInnermost = position.calleeLevel === undefined;
  const kind = !isInnermost ? 'caller' : cause?.kind === 'exception' ? 'raised' : isStopped ? 'stopped' : 'caller';
  const current = useMemo<CurrentLine | undefined>(
    () => frame && { line: frame.line, kind, bindings, evaluate: (text) => previewInFrame(pid, frame.level, text) },
    [pid, frame, kind, bindings],
  );
  // The code stays in view while the process runs, and after it has returned.
  const [shown, setShown] = useState(frame);
  if (frame !== undefined && frame !== shown) setShown(frame);

  return (
    <div className="window" data-process={pid}>
      <Toolbar pid={pid} process={process} isAlive={fetched !== null} hasButtons={shows('buttons')} />
      <div className="attach">
        <div className="attach-main">
          {cause && <Cause pid={pid} cause={cause} />}
          {shown === undefined ? (
            <div className="placeholder">{fetched !== undefined && whyNoCode(process, fetched !== null)}</div>
          ) : (
            <>
              {!cause && <ExampleHint module={shown.module} />}
              <CodeView module={shown.module} includedFile={shown.includedFile} isOld={shown.isOld} current={current} />
            </>
          )}
          {showsTrace && <Trace pid={pid} lines={detail.trace} />}
          {shows('evaluator') && (
            <Evaluator
              pid={pid}
              level={process?.status === 'running' ? undefined : frame?.level}
              evaluations={detail.evaluations}
            />
          )}
        </div>
        {SIDE_AREAS.some(shows) && (
          <div className="attach-side">
            {shows('bindings') && <Bindings pid={pid} detail={detail} isEditable={isStopped} />}
            {shows('bindings') && isInnermost && (
              <>
                <GivenTerms title={`Arguments of ${cause?.call?.name}`} terms={cause?.call?.callArguments} />
                <GivenTerms title="Returned" terms={returns} />
              </>
            )}
            {shows('watches') && <Watches pid={pid} detail={detail} />}
            {shows('stack') && <CallStack pid={pid} detail={detail} />}
            {shows('mailbox') && <Mailbox pid={pid} detail={detail} />}
          </div>
        )}
      </div>
    </div>
  );
}

function GivenTerms({ title, terms }: { title: string; terms: readonly TermView[] | undefined }) {
  if (terms === undefined || terms.length === 0) return null;
  return (
    <Section title={title} className="given-terms" canFold>
      <TermTree label={title} roots={terms} />
    </Section>
  );
}

function whyNoCode(process: ProcessView | undefined, isAlive: boolean): string {
  if (process?.status === 'exit' || !isAlive) return 'This process has exited.';
  if (process?.status === 'running') return 'This process is running. Stop it to see where it is.';
  return 'This process is not in debugged code.';
}
