import type { CauseView, ClauseView, PidText } from '@beamscope/session';
import { CircleAlert, Hourglass, type LucideIcon, MailOpen, Send } from 'lucide-react';
import { useEffect, useState } from 'react';
import { revealInProcess } from '../../actions/processes.ts';
import { showModule } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { Preview } from '../../terms/preview.tsx';
import { TermTree } from '../../terms/term-tree.tsx';

const ICONS: Record<CauseView['kind'], LucideIcon> = {
  exception: CircleAlert,
  send: Send,
  receive: MailOpen,
  unfinished: Hourglass,
};

/** Those of a function that ran compiled may have to be downloaded first. */
function useClauses(pid: PidText, cause: CauseView): readonly ClauseView[] {
  const [fetched, setFetched] = useState<{ cause: CauseView; clauses: readonly ClauseView[] }>();
  useEffect(() => {
    if (cause.compiledModule === undefined) return;
    void session()
      .explain(pid)
      .then((clauses) => setFetched({ cause, clauses }));
  }, [pid, cause]);
  return fetched?.cause === cause ? fetched.clauses : cause.clauses;
}

/** What has stopped or ended the process, and for a failed match why each clause was passed over. */
export function Cause({ pid, cause }: { pid: PidText; cause: CauseView }) {
  const { kind, title, terms, compiledModule } = cause;
  const clauses = useClauses(pid, cause);
  const show = (line: number) => (compiledModule ? showModule(compiledModule, line) : revealInProcess(pid, line));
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
              <button type="button" className="frame-line" onClick={() => show(line)}>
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
