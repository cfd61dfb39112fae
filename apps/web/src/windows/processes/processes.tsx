import type { ProcessRow, Subject } from '@beamscope/session';
import { useState } from 'react';
import { Filter } from '../observe/controls.tsx';
import { counted, formatBytes, formatCount } from '../observe/format.ts';
import { ObserveWindow, Toolbar } from '../observe/observe-window.tsx';
import { type Column, RowGrid } from '../observe/row-grid.tsx';
import { useObserving } from '../observe/store.ts';
import { ProcessDetail } from './process-detail.tsx';

const COLUMNS: readonly Column<ProcessRow>[] = [
  { key: 'pid', title: 'Pid', width: 92 },
  { key: 'name', title: 'Name or initial call' },
  { key: 'currentFunction', title: 'Current function', isMinor: true },
  {
    key: 'status',
    title: 'Status',
    width: 82,
    isMinor: true,
    show: ({ status }) => (
      <>
        <span className="status-dot" data-status={status} />
        {status}
      </>
    ),
  },
  { key: 'reductions', title: 'Reductions', width: 96, isNumber: true, show: (row) => formatCount(row.reductions) },
  { key: 'memory', title: 'Memory', width: 62, isNumber: true, show: (row) => formatBytes(row.memory) },
  { key: 'messageCount', title: 'Queue', width: 68, isNumber: true, show: (row) => formatCount(row.messageCount) },
];

export default function Processes() {
  return <ObserveWindow>{(subject) => <Contents subject={subject} />}</ObserveWindow>;
}

function Contents({ subject }: { subject: Subject }) {
  const [filter, setFilter] = useState('');
  const [total, setTotal] = useState(0);
  const pid = useObserving((state) => state.pid);
  return (
    <>
      <Toolbar>
        <Filter label="Filter processes" value={filter} onChange={setFilter} />
        <span className="fine-print">{counted(total, 'process', 'processes')}</span>
      </Toolbar>
      <div className="observe-split">
        <RowGrid
          label="All processes"
          subject={subject}
          list="processes"
          columns={COLUMNS}
          filter={filter}
          firstOrder={{ column: subject === 'dump' ? 'memory' : 'pid', isDescending: true }}
          isChosen={(row) => row.pid === pid}
          onChoose={(row) => useObserving.setState({ pid: row.pid })}
          onTotal={setTotal}
        />
        {pid && <ProcessDetail key={pid} subject={subject} pid={pid} />}
      </div>
    </>
  );
}
