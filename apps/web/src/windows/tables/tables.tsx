import './tables.css';
import type { PortRow, Subject, TableRow, TimerRow } from '@beamscope/session';
import { useCallback, useState } from 'react';
import { session } from '../../session/client.ts';
import { Choice, Filter, More, ProcessName } from '../observe/controls.tsx';
import { counted, formatBytes, formatCount, formatDuration } from '../observe/format.ts';
import { ObserveWindow, Toolbar } from '../observe/observe-window.tsx';
import { type Column, RowGrid } from '../observe/row-grid.tsx';
import { useObserving } from '../observe/store.ts';
import { useObserved } from '../observe/use-observed.ts';
import { TableContents } from './table-contents.tsx';

const LISTS = { tables: 'ETS', timers: 'Timers', ports: 'Ports', queues: 'Run queues' };

const ownerOf = ({ owner, ownerName }: TableRow | PortRow) => <ProcessName pid={owner} name={ownerName} />;

const TABLE_COLUMNS: readonly Column<TableRow>[] = [
  { key: 'name', title: 'Name' },
  { key: 'type', title: 'Type', width: 96, isMinor: true },
  { key: 'protection', title: 'Protection', width: 70, isMinor: true },
  { key: 'owner', title: 'Owner', show: ownerOf },
  { key: 'size', title: 'Objects', width: 72, isNumber: true, show: ({ size }) => formatCount(size) },
  { key: 'memory', title: 'Memory', width: 64, isNumber: true, show: ({ memory }) => formatBytes(memory) },
];

const TIMER_COLUMNS: readonly Column<TimerRow>[] = [
  { key: 'receiver', title: 'Receiver', show: (row) => <ProcessName pid={row.receiver} name={row.receiverName} /> },
  {
    key: 'message',
    title: 'Message',
    show: ({ message }) => message || <span className="observe-faint">the timeout of a receive</span>,
  },
  {
    key: 'millisecondsLeft',
    title: 'Time left',
    width: 110,
    isNumber: true,
    show: (row) => formatDuration(row.millisecondsLeft),
  },
];

const PORT_COLUMNS: readonly Column<PortRow>[] = [
  { key: 'port', title: 'Port', width: 120 },
  { key: 'description', title: 'Controls' },
  { key: 'owner', title: 'Owner', show: ownerOf },
  { key: 'input', title: 'Input', width: 64, isNumber: true, show: ({ input }) => formatBytes(input) },
  { key: 'output', title: 'Output', width: 64, isNumber: true, show: ({ output }) => formatBytes(output) },
];

export default function Tables() {
  return <ObserveWindow>{(subject) => <Contents subject={subject} />}</ObserveWindow>;
}

function Contents({ subject }: { subject: Subject }) {
  const [otherList, setList] = useState<keyof typeof LISTS>('tables');
  const [filter, setFilter] = useState('');
  const [total, setTotal] = useState(0);
  const table = useObserving((state) => state.table);
  // Another window can choose a table too.
  const list = table ? 'tables' : otherList;
  const common = { subject, filter, onTotal: setTotal };
  function choose(chosen: keyof typeof LISTS): void {
    useObserving.setState({ table: undefined });
    setList(chosen);
    setFilter('');
  }
  return (
    <>
      <Toolbar>
        <Choice label="List" value={list} choices={LISTS} onChange={choose} />
        {list !== 'queues' && <Filter label={`Filter ${list}`} value={filter} onChange={setFilter} />}
        {list !== 'queues' && <span className="fine-print">{counted(total, list.slice(0, -1))}</span>}
      </Toolbar>
      <div className="observe-split">
        {list === 'tables' && (
          <RowGrid
            {...common}
            label="ETS tables"
            list="tables"
            columns={TABLE_COLUMNS}
            firstOrder={{ column: 'memory', isDescending: true }}
            isChosen={({ id }) => id === table?.id}
            onChoose={({ id, name }) => useObserving.setState({ table: { id, name } })}
          />
        )}
        {table && <TableContents key={table.id} subject={subject} {...table} />}
        {list === 'timers' && <RowGrid {...common} label="Timers" list="timers" columns={TIMER_COLUMNS} />}
        {list === 'ports' && <RowGrid {...common} label="Ports" list="ports" columns={PORT_COLUMNS} />}
        {list === 'queues' && <RunQueues subject={subject} />}
      </div>
    </>
  );
}

function RunQueues({ subject }: { subject: Subject }) {
  const answer = useObserved(
    useCallback(async () => {
      const queues = await session().observeRunQueues(subject);
      return queues && { queues };
    }, [subject]),
  );
  return (
    <div className="observe-scroll run-queues">
      {answer?.queues.map(({ priority, length, members }) => (
        <section key={priority} aria-label={`Priority ${priority}`}>
          <h3>
            {priority} <span className="count">{formatCount(length)}</span>
          </h3>
          {members.map((member) => (
            <ProcessName key={member.pid} {...member} />
          ))}
          {length === 0 && <p className="empty">No process is ready to run.</p>}
          {members.length > 0 && <More count={length - members.length} />}
        </section>
      ))}
    </div>
  );
}
