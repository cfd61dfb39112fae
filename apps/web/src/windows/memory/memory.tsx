import './memory.css';
import type { MemoryFigures, MemorySample, MemoryView, Subject } from '@beamscope/session';
import { History } from 'lucide-react';
import { type CSSProperties, useCallback, useState } from 'react';
import { session } from '../../session/client.ts';
import { Preview, textOf } from '../../terms/preview.tsx';
import { measurePast } from '../../time/actions.ts';
import { ExampleHint } from '../example-hint.tsx';
import { Choice, ProcessName } from '../observe/controls.tsx';
import { formatBytes, formatCount } from '../observe/format.ts';
import { ObserveWindow, Toolbar } from '../observe/observe-window.tsx';
import { observe } from '../observe/store.ts';
import { useObserved } from '../observe/use-observed.ts';
import { Allocators } from './allocators.tsx';
import { Chart } from './chart.tsx';
import { KINDS } from './kinds.ts';

const PAGES = { totals: 'Totals', allocators: 'Allocators' };

const PROVENANCE = {
  node: {
    totals:
      'Measured: the live terms, in the sizes of a 64-bit ERTS. A real node also holds garbage and its own tables.',
    allocators:
      "Blocks are measured. Carriers are a model, by erts_alloc's rules, without the holes that freed blocks leave.",
  },
  dump: {
    totals: 'As the node that wrote the dump gave them.',
    allocators: 'As the node that wrote the dump gave them. A dump has only the sums of the carriers.',
  },
};

const coloured = (colour: string) => ({ '--colour': `var(${colour})` }) as CSSProperties;

export default function Memory() {
  return <ObserveWindow>{(subject) => <Contents subject={subject} />}</ObserveWindow>;
}

function Contents({ subject }: { subject: Subject }) {
  const [page, setPage] = useState<keyof typeof PAGES>('totals');
  const [flags, setFlags] = useState('');
  const view = useObserved(useCallback(() => session().observeMemory(subject), [subject]));
  return (
    <>
      <Toolbar>
        <Choice label="Page" value={page} choices={PAGES} onChange={setPage} />
        {subject === 'node' && page === 'totals' && (
          <button
            type="button"
            className="button quiet"
            title="Play the run again, to chart the time before this window was open"
            onClick={measurePast}
          >
            <History /> Measure the Past
          </button>
        )}
        {subject === 'node' && page === 'allocators' && (
          <input
            className="input code memory-flags"
            aria-label="Flags for the model"
            placeholder="Try flags, such as +MBsbct 64 +MEas bf"
            spellCheck={false}
            onKeyDown={(event) => event.key === 'Enter' && setFlags(event.currentTarget.value)}
            onBlur={(event) => setFlags(event.target.value)}
            defaultValue={flags}
          />
        )}
      </Toolbar>
      {subject === 'node' && <ExampleHint window="memory" />}
      {page === 'allocators' && <Allocators subject={subject} flags={flags} />}
      {page === 'totals' && <div className="observe-scroll">{view && <Totals subject={subject} view={view} />}</div>}
      <p className="banner footnote">{PROVENANCE[subject][page]}</p>
    </>
  );
}

function Totals({ subject, view }: { subject: Subject; view: MemoryView }) {
  const [pointed, setPointed] = useState<MemorySample>();
  return (
    <>
      <div className="memory-top">
        <dl className="memory-totals">
          {KINDS.map(({ key, title, colour }) => (
            <div key={key} style={coloured(colour)}>
              <dt>{title}</dt>
              <dd>{formatBytes((pointed ?? view.totals)[key])}</dd>
            </div>
          ))}
        </dl>
        {subject === 'node' ? (
          <Chart samples={view.samples} time={view.time} onPoint={setPointed} />
        ) : (
          <Shares totals={view.totals} />
        )}
      </div>
      <Largest subject={subject} view={view} />
    </>
  );
}

const Shares = ({ totals }: { totals: MemoryFigures }) => (
  <div className="memory-shares" aria-hidden>
    {KINDS.map(({ key, colour }) => (
      <span key={key} style={{ ...coloured(colour), width: `${(100 * totals[key]) / (totals.total || 1)}%` }} />
    ))}
  </div>
);

const Largest = ({ subject, view: { processes, tables, binaries } }: { subject: Subject; view: MemoryView }) => (
  <div className="memory-largest">
    <table className="observe-table" aria-label="Largest processes">
      <thead>
        <tr>
          <th>Largest processes</th>
          <th data-number>Own</th>
          <th data-number>Binaries</th>
        </tr>
      </thead>
      <tbody>
        {processes.map(({ pid, name, memory, binaries }) => (
          <tr key={pid}>
            <td>
              <ProcessName pid={pid} name={name} />
            </td>
            <td data-number>{formatBytes(memory)}</td>
            <td data-number>{binaries > 0 && formatBytes(binaries)}</td>
          </tr>
        ))}
      </tbody>
    </table>
    <table className="observe-table" aria-label="Largest tables">
      <thead>
        <tr>
          <th>Largest tables</th>
          <th data-number>Memory</th>
        </tr>
      </thead>
      <tbody>
        {tables.map(({ id, name, size, memory }) => (
          <tr key={id} title={`${name}: ${formatCount(size)} objects`}>
            <td>
              <button
                type="button"
                className="pid-link"
                onClick={() => observe(subject, 'tables', { table: { id, name } })}
              >
                {name}
              </button>
            </td>
            <td data-number>{formatBytes(memory)}</td>
          </tr>
        ))}
      </tbody>
    </table>
    <table className="observe-table" aria-label="Largest binaries">
      <thead>
        <tr>
          <th>Largest binaries{subject === 'node' && ', by holder'}</th>
          {subject === 'node' && <th data-number>In use</th>}
          <th data-number>Size</th>
        </tr>
      </thead>
      <tbody>
        {binaries.map(({ memory, used, preview, holder, table, holderCount }, rank) => (
          <tr
            // biome-ignore lint/suspicious/noArrayIndexKey: a binary has no name.
            key={rank}
            title={`${textOf(preview)}${holderCount > 1 ? `, held by ${formatCount(holderCount - 1)} more` : ''}`}
          >
            <td>
              {holder ? (
                <ProcessName pid={holder.pid} name={table ? `table ${table}` : holder.name} />
              ) : (
                <Preview preview={preview} />
              )}
            </td>
            {subject === 'node' && (
              <td data-number className={used < memory / 2 ? 'failure' : undefined}>
                {formatBytes(used)}
              </td>
            )}
            <td data-number>{formatBytes(memory)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);
