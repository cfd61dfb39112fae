import type { CauseView, PidText } from '@beamscope/session';
import { CircleAlert, Hourglass, type LucideIcon, MailOpen, Send } from 'lucide-react';
import { revealInProcess } from '../../actions/processes.ts';
import { Preview } from '../../terms/preview.tsx';
import { TermTree } from '../../terms/term-tree.tsx';

const ICONS: Record<CauseView['kind'], LucideIcon> = {
  exception: CircleAlert,
  send: Send,
  receive: MailOpen,
  unfinished: Hourglass,
};

/** What has stopped or ended the process, and for a failed match why each clause was passed over. */
export function Cause({ pid, cause: { kind, title, terms, clauses } }: { pid: PidText; cause: CauseView }) {
  const Icon = ICONS[kind];
  return (
    <section className="cause" data-kind={kind} aria-label="Cause">
      <header>
        <h2>
          <Icon />
          {title}
        </h2>
        {terms.length > 0 && <TermTree label={title} roots={terms} />}
      </header>
      {clauses.length > 0 && (
        <ol aria-label="Clauses">
          {clauses.map(({ line, head, why }, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: two clauses can share a line.
            <li key={index}>
              <button type="button" className="frame-line" onClick={() => revealInProcess(pid, line)}>
                line {line}
              </button>{' '}
              <code className="clause-head">
                <Preview preview={head} />
              </code>{' '}
              <span className="clause-why code">
                <Preview preview={why} />
              </span>
            </li>
          ))}
        </ol>
      )}
    </section>
  );
}
