import './attach-process.css';
import type { PidText, ProcessDetail, ProcessView } from '@beamscope/session';
import { useMemo, useState } from 'react';
import { Section } from '../../controls/section.tsx';
import { CodeView } from '../../editor/code-view.tsx';
import type { CurrentLine } from '../../editor/decorations.ts';
import { selectProcess, useSession } from '../../store/session.ts';
import { TermTree } from '../../terms/term-tree.tsx';
import { ExampleHint } from '../example-hint.tsx';
import { CallStack } from './call-stack.tsx';
import { Evaluator } from './evaluator.tsx';
import { Toolbar } from './toolbar.tsx';
import { useDetail } from './use-detail.ts';

const NO_DETAIL: ProcessDetail = {
  frames: [],
  hasMoreFrames: false,
  frame: undefined,
  bindings: [],
  mailbox: [],
  messageCount: 0,
  evaluations: [],
};

export function AttachProcess({ pid }: { pid: PidText }) {
  const process = useSession(selectProcess(pid));
  const isStopped = process?.status === 'break';
  // A chosen frame holds for one stop; the next one starts at the innermost again.
  const [choice, setChoice] = useState<{ stop: number | undefined; level: number }>();
  const fetched = useDetail(pid, choice?.stop === process?.stop ? choice?.level : undefined);
  const detail = fetched ?? NO_DETAIL;
  const { frame, frames, bindings, mailbox, messageCount } = detail;

  const isInnermost = frame?.level === frames.at(0)?.level;
  const current = useMemo<CurrentLine | undefined>(
    () =>
      frame && !frame.includedFile
        ? { line: frame.line, kind: isStopped && isInnermost ? 'stopped' : 'caller', bindings }
        : undefined,
    [frame, isStopped, isInnermost, bindings],
  );
  // The code stays in view while the process runs, and after it has returned.
  const [module, setModule] = useState<string>();
  if (frame !== undefined && frame.module !== module) setModule(frame.module);

  return (
    <div className="window">
      <Toolbar pid={pid} process={process} isAlive={fetched !== null} />
      <div className="attach">
        <div className="attach-main">
          {module === undefined ? (
            <div className="placeholder">{fetched !== undefined && whyNoCode(process, fetched !== null)}</div>
          ) : (
            <>
              <ExampleHint module={module} isRunning />
              <CodeView module={module} current={current} />
            </>
          )}
          <Evaluator pid={pid} level={isStopped ? frame?.level : undefined} evaluations={detail.evaluations} />
        </div>
        <div className="attach-side">
          <Section title="Bindings" className="bindings">
            <TermTree label="Variables" roots={bindings} />
            {bindings.length === 0 && (
              <p className="empty">{frame ? 'No variables are bound yet.' : 'Shown at a stop.'}</p>
            )}
          </Section>
          <CallStack detail={detail} onChoose={(level) => setChoice({ stop: process?.stop, level })} />
          <Section title="Mailbox" count={messageCount} className="mailbox">
            {messageCount === 0 ? <p className="empty">No messages.</p> : <TermTree label="Messages" roots={mailbox} />}
          </Section>
        </div>
      </div>
    </div>
  );
}

function whyNoCode(process: ProcessView | undefined, isAlive: boolean): string {
  if (process?.status === 'exit' || !isAlive) return 'This process has exited.';
  if (process?.status === 'running') return 'This process is running. Stop it to see where it is.';
  return 'This process is not in debugged code.';
}
