import '../tool-window.css';
import './trace.css';
import type { TraceDetail, TracePage, TraceRow } from '@beamscope/session';
import { ChevronRight, History } from 'lucide-react';
import { type CSSProperties, type KeyboardEvent, useCallback, useEffect, useRef, useState } from 'react';
import { showModule } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { PidLink, Preview } from '../../terms/preview.tsx';
import { TermTree } from '../../terms/term-tree.tsx';
import { goToTraced } from '../../time/actions.ts';
import { useTraceForm } from './actions.ts';
import { TraceForm, TraceSwitch } from './trace-form.tsx';
import { useRowsInView } from './use-rows-in-view.ts';

const ROW_HEIGHT = 22;
/** Deeper calls stay at this indent, with their depth beside them. */
const MOST_INDENTS = 16;

function statusText({ status, eventCount, functionCount }: TracePage): string {
  const events = eventCount === 1 ? '1 event' : `${eventCount.toLocaleString('en')} events`;
  const functions = functionCount === 0 ? '' : functionCount === 1 ? ' 1 function' : ` ${functionCount} functions`;
  return {
    none: '',
    running: `Tracing${functions}: ${events}`,
    stopped: `Stopped after ${events}`,
    timeout: `Stopped at its time limit, after ${events}`,
    count: `Stopped at its limit of ${events}`,
  }[status];
}

export default function Trace() {
  const { arity, printsReturn } = useTraceForm();
  const scroller = useRef<HTMLDivElement>(null);
  const fetchRows = useCallback(
    (from: number, count: number) => session().traceRows(from, count, { arity, printsReturn }),
    [arity, printsReturn],
  );
  const { page, from } = useRowsInView(scroller, ROW_HEIGHT, fetchRows);
  const [chosenId, choose] = useState<number>();
  const rows = page?.rows ?? [];
  const chosen = rows.find(({ id }) => id === chosenId);

  function onKeyDown(event: KeyboardEvent): void {
    const at = chosen ? rows.indexOf(chosen) : -1;
    const move = (to: TraceRow | undefined) => {
      choose(to?.id ?? chosenId);
      document.getElementById(`traced-${to?.id}`)?.scrollIntoView({ block: 'nearest' });
    };
    const actions: Record<string, (() => unknown) | undefined> = {
      ArrowDown: () => move(rows[at + 1]),
      ArrowUp: () => move(rows[at - 1]),
      ArrowLeft: () => chosen && session().foldTraceRow(chosen.id, true),
      ArrowRight: () => chosen && session().foldTraceRow(chosen.id, false),
      Enter: () => chosen && goToTraced(chosen.id),
    };
    if (actions[event.key] === undefined || event.target !== event.currentTarget) return;
    event.preventDefault();
    actions[event.key]?.();
  }

  return (
    <div className="window tool-window">
      <TraceForm />
      <div className="tool-summary">
        <span role="status">{page && statusText(page)}</span>
        {page?.status === 'running' && (
          <button type="button" className="link-button" onClick={() => session().stopTrace()}>
            End the trace
          </button>
        )}
        <TraceSwitch name="includesPast">Start from the beginning of the run</TraceSwitch>
        <TraceSwitch name="arity">Arity only</TraceSwitch>
        <TraceSwitch name="printsReturn">Print results</TraceSwitch>
      </div>
      <div className="trace-body">
        <div
          ref={scroller}
          className="trace-rows"
          role="tree"
          aria-label="Traced events"
          aria-activedescendant={chosen && `traced-${chosen.id}`}
          tabIndex={0}
          onKeyDown={onKeyDown}
        >
          <div style={{ height: (page?.total ?? 0) * ROW_HEIGHT, paddingTop: from * ROW_HEIGHT }}>
            {rows.map((row) => (
              <Row key={row.id} row={row} isChosen={row === chosen} onChoose={() => choose(row.id)} />
            ))}
          </div>
        </div>
        {page?.status === 'none' && <Help />}
        {chosenId !== undefined && <Detail id={chosenId} hasEnded={chosen?.outcome !== undefined} />}
      </div>
    </div>
  );
}

function Row({ row, isChosen, onChoose }: { row: TraceRow; isChosen: boolean; onChoose: () => void }) {
  const { id, pid, depth, hasChildren, isFolded, what, outcome, isFuture } = row;
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: the tree has the keys.
    <div
      id={`traced-${id}`}
      className="tree-row trace-row"
      role="treeitem"
      tabIndex={-1}
      aria-level={depth + 1}
      aria-selected={isChosen}
      aria-expanded={hasChildren ? !isFolded : undefined}
      data-future={isFuture || undefined}
      style={{ '--level': 0, '--indent': Math.min(depth, MOST_INDENTS) } as CSSProperties}
      onClick={onChoose}
      onDoubleClick={() => goToTraced(id)}
    >
      <span className="trace-pid">
        <PidLink pid={pid} />
      </span>
      {depth > MOST_INDENTS && <span className="tag">{depth}</span>}
      <span aria-hidden className="twisty" onClick={() => hasChildren && session().foldTraceRow(id, !isFolded)}>
        {hasChildren && <ChevronRight />}
      </span>
      <span className="tree-value">
        <Preview preview={what} />
        {outcome && (
          <>
            <span className={outcome.isException ? 'failure' : 'term-punctuation'}>
              {outcome.isException ? ' raised ' : ' → '}
            </span>
            <Preview preview={outcome.preview} />
          </>
        )}
      </span>
    </div>
  );
}

function Detail({ id, hasEnded }: { id: number; hasEnded: boolean }) {
  const [detail, setDetail] = useState<TraceDetail>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: a call that ends has a result to show.
  useEffect(() => void session().describeTraced(id).then(setDetail), [id, hasEnded]);
  if (detail === undefined) return null;
  return (
    <aside className="trace-detail" aria-label="Chosen event">
      <button type="button" className="button quiet" onClick={() => goToTraced(id)}>
        <History />
        Go to this moment
      </button>
      <TermTree key={id} label="Its terms" roots={detail.terms} />
      {detail.callers.length > 0 && <h3>Called from</h3>}
      {detail.callers.map(({ text, module, line }, position) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a function can be there twice.
        <button key={position} type="button" className="logged code truncated" onClick={() => showModule(module, line)}>
          {text} {line !== undefined && <span className="fine-print">line {line}</span>}
        </button>
      ))}
    </aside>
  );
}

const SAMPLES = [
  ['lists', 'every function of a module'],
  ['lists:sort/1 -> return;stack', 'with its result and its callers'],
  ['lists:sort([1,_,5])', 'only with such arguments'],
  ['maps:get(K, #{id := _}) when is_atom(K)', 'with a guard'],
  ['send', 'messages; also receive'],
];

function Help() {
  return (
    <div className="placeholder trace-help">
      <dl>
        {SAMPLES.map(([pattern, meaning]) => (
          <div key={pattern}>
            <dt className="code">{pattern}</dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
