import type { Subject } from '@beamscope/session';
import { X } from 'lucide-react';
import { type FormEvent, useCallback, useState } from 'react';
import { session } from '../../session/client.ts';
import { TermTree } from '../../terms/term-tree.tsx';
import { Pager, Refusal } from '../observe/controls.tsx';
import { counted } from '../observe/format.ts';
import { useObserving } from '../observe/store.ts';
import { useObserved } from '../observe/use-observed.ts';

const OBJECTS_AT_ONCE = 100;

export function TableContents({ subject, id, name }: { subject: Subject; id: number; name: string }) {
  return (
    <aside className="observe-side" aria-label={`Table ${name}`}>
      <header>
        <span className="code truncated">{name}</span>
        <button
          type="button"
          className="icon-button"
          title="Hide the contents"
          onClick={() => useObserving.setState({ table: undefined })}
        >
          <X />
        </button>
      </header>
      {subject === 'dump' ? (
        <p className="empty">A crash dump does not hold the contents of tables.</p>
      ) : (
        <Objects id={id} />
      )}
    </aside>
  );
}

function Objects({ id }: { id: number }) {
  const [text, setText] = useState('');
  const [{ filter, from }, setQuestion] = useState({ filter: '', from: 0 });
  const outcome = useObserved(
    useCallback(async () => session().observeTable(id, filter, from, OBJECTS_AT_ONCE), [id, filter, from]),
  );
  function apply(event: FormEvent): void {
    event.preventDefault();
    setQuestion({ filter: text, from: 0 });
  }
  return (
    <>
      <form className="table-filter" onSubmit={apply}>
        <input
          className="input code"
          aria-label="Match pattern"
          aria-invalid={outcome?.kind === 'refused'}
          placeholder="{Key, _} when Key > 3"
          spellCheck={false}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        <button type="submit" className="button">
          Match
        </button>
      </form>
      {outcome?.kind === 'refused' && <Refusal problem={outcome.problem} />}
      {outcome?.kind === 'done' && (
        <>
          <p className="table-count fine-print">
            {filter.trim() ? counted(outcome.value.total, 'match', 'matches') : counted(outcome.value.total, 'object')}
            <Pager
              from={from}
              count={OBJECTS_AT_ONCE}
              total={outcome.value.total}
              onChange={(first) => setQuestion({ filter, from: first })}
            />
          </p>
          <div key={from} className="observe-scroll">
            <TermTree label="Objects" roots={outcome.value.rows} />
          </div>
        </>
      )}
    </>
  );
}
