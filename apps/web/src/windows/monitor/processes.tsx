import type { ProcessView } from '@beamscope/session';
import { memo, useCallback, useEffect, useEffectEvent, useState } from 'react';
import { shortName } from '../../actions/cluster.ts';
import { shortName as shortModuleName } from '../../actions/code.ts';
import { attach } from '../../actions/processes.ts';
import { allProcessCommands } from '../../commands/process-menu.ts';
import { CommandMenu } from '../../controls/command-menu.tsx';
import { Section } from '../../controls/section.tsx';
import { useLiveQuery } from '../../controls/use-live-query.ts';
import { useVirtualRows } from '../../controls/use-virtual-rows.ts';
import { showProcess } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { usePage } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';
import { PidLink } from '../../terms/preview.tsx';

const COLUMNS = ['Pid', 'Initial Call', 'Name', 'Status', 'Information'];
/** With fewer processes than this, a filter would only be in the way. */
const FILTERED_FROM = 8;

export function Processes() {
  const processCount = useSession((state) => state.processCount);
  const selected = usePage((state) => state.process);
  const [filter, setFilter] = useState('');
  const [total, setTotal] = useState(0);
  const { scroller, from, count, height, topOf, reveal } = useVirtualRows(total);
  const page = useLiveQuery(
    useCallback(
      async () => ({ ...(await session().listProcesses({ from, count, filter })), from, filter }),
      [from, count, filter],
    ),
  );
  if (page && page.total !== total) setTotal(page.total);

  // Only a new choice scrolls the list, so the user can look elsewhere in it while stepping.
  const revealRow = useEffectEvent(reveal);
  // The row is there to scroll to only once the filter's answer is shown.
  const shownFilter = page?.filter;
  useEffect(() => {
    if (selected === undefined || shownFilter === undefined) return;
    void session()
      .rowOfProcess(selected, shownFilter)
      .then((row) => row !== undefined && requestAnimationFrame(() => revealRow(row)));
  }, [selected, shownFilter]);

  const actions = (
    <>
      {(processCount >= FILTERED_FROM || filter !== '') && (
        <input
          type="search"
          className="input section-filter"
          aria-label="Filter processes"
          placeholder="Filter"
          title="A status, or part of a pid, name, initial call or node"
          spellCheck={false}
          value={filter}
          onChange={({ target }) => setFilter(target.value)}
        />
      )}
      <CommandMenu title="Commands for all processes" groups={() => [allProcessCommands()]} />
    </>
  );
  return (
    <Section
      title="Processes"
      label="Debugged Processes"
      count={total}
      actions={actions}
      className="processes"
      scroller={scroller}
    >
      <table aria-rowcount={total + 1}>
        <thead>
          <tr>
            {COLUMNS.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="virtual-list" style={{ height }}>
          {page?.rows.map(
            ({ pid, node, hasNoConnection, initialCall, name, status, information, isStopping, crashedAt }, index) => (
              <Row
                key={pid}
                {...{ pid, node, hasNoConnection, initialCall, name, status }}
                information={
                  isStopping ? 'will stop' : crashedAt && information === 'normal' ? 'after an exception' : information
                }
                index={page.from + index}
                top={topOf(page.from + index)}
                isSelected={pid === selected}
              />
            ),
          )}
        </tbody>
      </table>
      {total === 0 && (
        <p className="empty">
          {processCount === 0 ? 'A process is listed once it runs debugged code.' : 'No process matches.'}
        </p>
      )}
    </Section>
  );
}

interface RowProps
  extends Pick<ProcessView, 'pid' | 'node' | 'hasNoConnection' | 'initialCall' | 'name' | 'status' | 'information'> {
  readonly index: number;
  readonly top: number;
  readonly isSelected: boolean;
}

const Row = memo(
  ({ pid, node, hasNoConnection, initialCall, name, status, information, index, top, isSelected }: RowProps) => (
    <tr
      aria-rowindex={index + 2}
      aria-current={isSelected}
      data-status={status}
      style={{ top }}
      onClick={() => showProcess(pid)}
      onDoubleClick={() => attach(pid)}
    >
      <td>
        <PidLink pid={pid} />
      </td>
      <td title={initialCall}>{initialCall}</td>
      <td title={node ? `${name} on ${node}`.trim() : name}>
        {node && <span className="tag">{shortName(node)}</span>} {shortModuleName(name)}
      </td>
      <td>
        <span className="status-dot" data-status={status} />
        {hasNoConnection ? 'no_conn' : status}
      </td>
      <td title={information}>{information}</td>
    </tr>
  ),
);
