import './processes.css';
import type { ListPage, Named, ObservedFrame, ObservedProcess, PidText, Subject } from '@beamscope/session';
import { X } from 'lucide-react';
import { Fragment, useCallback, useState } from 'react';
import { session } from '../../session/client.ts';
import { TermTree } from '../../terms/term-tree.tsx';
import { OriginButton } from '../../time/origin-button.tsx';
import { CallLink, Choice, More, Pager, ProcessName } from '../observe/controls.tsx';
import { formatBytes, formatCount } from '../observe/format.ts';
import { useObserving } from '../observe/store.ts';
import { useObserved } from '../observe/use-observed.ts';
import { BehaviourState } from './behaviour-state.tsx';
import { ProcessActions } from './process-actions.tsx';

const MESSAGES_AT_ONCE = 50;

type Part = 'about' | 'state' | 'stack' | 'mailbox' | 'dictionary';

/** The same part stays in view from one process to another. */
let lastPart: Part = 'about';

export function ProcessDetail({ subject, pid }: { subject: Subject; pid: PidText }) {
  const [chosenPart, setPart] = useState(lastPart);
  const [from, setFrom] = useState(0);
  const process = useObserved(
    useCallback(() => session().observeProcess(subject, pid, { from, count: MESSAGES_AT_ONCE }), [subject, pid, from]),
  );
  const messageCount = process?.row.messageCount ?? 0;
  const parts = {
    about: 'About',
    ...(process?.hasState && { state: 'State' }),
    stack: 'Stack',
    mailbox: messageCount > 0 ? `Mailbox (${formatCount(messageCount)})` : 'Mailbox',
    dictionary: 'Dictionary',
  } as Record<Part, string>;
  const part = chosenPart in parts ? chosenPart : 'about';
  function choose(chosen: Part): void {
    lastPart = chosen;
    setPart(chosen);
  }
  return (
    <aside className="observe-side" aria-label={`Process ${pid}`}>
      <header>
        {process && <span className="status-dot" data-status={process.row.status} />}
        <span className="code truncated">
          {pid} {process?.row.name}
        </span>
        <button
          type="button"
          className="icon-button"
          title="Hide the details"
          onClick={() => useObserving.setState({ pid: undefined })}
        >
          <X />
        </button>
      </header>
      {process === undefined && <p className="empty delayed">Reading its terms…</p>}
      {process === null && (
        <p className="empty">
          {subject === 'dump' ? 'The dump has no such process.' : 'It is not alive at this moment.'}
        </p>
      )}
      {process && (
        <>
          {subject === 'node' && <ProcessActions pid={pid} />}
          <div className="process-parts">
            <Choice label="Part of the process" value={part} choices={parts} onChange={choose} />
          </div>
          {process.lack && <p className="banner warning">{process.lack}</p>}
          <div className="observe-scroll">
            {part === 'about' && <About process={process} />}
            {part === 'state' && <BehaviourState pid={pid} />}
            {part === 'stack' && <Stack stack={process.stack} />}
            {part === 'dictionary' && <TermTree label="Dictionary" roots={process.dictionary} />}
            {part === 'mailbox' && (
              <>
                <div className="process-pager">
                  <Pager from={from} count={MESSAGES_AT_ONCE} total={messageCount} onChange={setFrom} />
                </div>
                <TermTree
                  label="Messages"
                  roots={process.messages}
                  actions={({ label }) =>
                    subject === 'node' && (
                      <OriginButton product={{ kind: 'message', pid, position: Number(label) - 1 }} />
                    )
                  }
                />
              </>
            )}
            {{
              about: 1,
              state: 1,
              stack: process.stack.total,
              mailbox: messageCount,
              dictionary: process.dictionary.length,
            }[part] === 0 &&
              !process.lack && <p className="empty">It is empty.</p>}
          </div>
        </>
      )}
    </aside>
  );
}

function About({ process: { row, parent, facts, links, monitors, monitoredBy } }: { process: ObservedProcess }) {
  const figures = [
    ['Status', row.currentFunction ? `${row.status} in ${row.currentFunction}` : row.status],
    ['Memory', formatBytes(row.memory)],
    ['Reductions', formatCount(row.reductions)],
  ];
  return (
    <dl className="observe-facts">
      {[...figures, ...facts].map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd className="code">{value}</dd>
        </Fragment>
      ))}
      <Related title="Spawned by" list={{ rows: parent ? [parent] : [], total: parent ? 1 : 0 }} />
      <Related title="Links" list={links} />
      <Related title="Monitors" list={monitors} />
      <Related title="Monitored by" list={monitoredBy} />
    </dl>
  );
}

const Related = ({ title, list: { rows, total } }: { title: string; list: ListPage<Named> }) => (
  <>
    <dt>{title}</dt>
    <dd className="process-related">
      {rows.map((named, at) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: one process can be monitored twice.
        <ProcessName key={at} {...named} />
      ))}
      {total === 0 && <span className="observe-faint">none</span>}
      <More count={total - rows.length} />
    </dd>
  </>
);

const Stack = ({ stack: { rows, total } }: { stack: ListPage<ObservedFrame> }) => (
  <>
    <ol className="process-stack" aria-label="Frames">
      {rows.map(({ call, place, values }, depth) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a frame is known by its depth.
        <li key={depth}>
          <CallLink call={call} place={place} />
          {values.length > 0 && <TermTree label={`Values of ${call}`} roots={values} />}
        </li>
      ))}
    </ol>
    <More count={total - rows.length} />
  </>
);
