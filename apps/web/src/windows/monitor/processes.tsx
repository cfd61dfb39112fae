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
          {processes.map(({ pid, initialCall, name, status, information }) => (
            <tr key={pid} aria-current={pid === selected} data-status={status} onClick={() => showProcess(pid)}>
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
          ))}
        </tbody>
      </table>
      {count === 0 && <p className="empty">A process is listed once it runs debugged code.</p>}
      {count > processes.length && <p className="empty">and {(count - processes.length).toLocaleString('en')} more</p>}
    </Section>
  );
}
