import type { ProcessView } from '@beamscope/session';
import { memo } from 'react';
import { Section } from '../../controls/section.tsx';
import { showProcess } from '../../layout/windows.ts';
import { usePage } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';
import { PidLink } from '../../terms/preview.tsx';

const COLUMNS = ['Pid', 'Initial Call', 'Name', 'Status', 'Information'];

export function Processes() {
  const processes = useSession((state) => state.processes);
  const count = useSession((state) => state.processCount);
  const selected = usePage((state) => state.process);
  return (
    <Section title="Processes" count={count} className="processes">
      <table>
        <thead>
          <tr>
            {COLUMNS.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {processes.map(({ place, stop, ...cells }) => (
            <Row key={cells.pid} {...cells} isSelected={cells.pid === selected} />
          ))}
        </tbody>
      </table>
      {count === 0 && <p className="empty">A process is listed once it runs debugged code.</p>}
      {count > processes.length && <p className="empty">and {(count - processes.length).toLocaleString('en')} more</p>}
    </Section>
  );
}

const Row = memo(
  ({
    pid,
    initialCall,
    name,
    status,
    information,
    isSelected,
  }: Omit<ProcessView, 'place' | 'stop'> & { isSelected: boolean }) => (
    <tr
      ref={isSelected ? bringIntoView : undefined}
      aria-current={isSelected}
      data-status={status}
      onClick={() => showProcess(pid)}
    >
      <td>
        <PidLink pid={pid} />
      </td>
      <td title={initialCall}>{initialCall}</td>
      <td title={name}>{name}</td>
      <td>
        <span className="status-dot" data-status={status} />
        {status}
      </td>
      <td title={information}>{information}</td>
    </tr>
  ),
);

function bringIntoView(row: HTMLElement | null): void {
  row?.scrollIntoView({ block: 'nearest' });
}
