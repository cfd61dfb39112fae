import type { PidText, ProcessDetail, StackRowView } from '@beamscope/session';
import { ChevronsDownUp, ChevronsUpDown } from 'lucide-react';
import { type KeyboardEvent, memo, useCallback, useEffect, useId } from 'react';
import { chooseFrame, moveInStack } from '../../actions/processes.ts';
import { Section } from '../../controls/section.tsx';
import { useLiveQuery } from '../../controls/use-live-query.ts';
import { useVirtualRows } from '../../controls/use-virtual-rows.ts';
import { showModule } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { changeAttachment, useAttachment } from '../../store/attachments.ts';
import { Preview, textOf } from '../../terms/preview.tsx';

export const CallStack = memo(function CallStack({
  pid,
  detail: { stack, frame, position },
}: {
  pid: PidText;
  detail: ProcessDetail;
}) {
  const { isUnfolded = false } = useAttachment(pid);
  const { scroller, from, count, height, topOf, reveal } = useVirtualRows(stack.total);
  const isAtHand = Math.min(from + count, stack.total) <= stack.rows.length;
  const fetched = useLiveQuery(
    useCallback(
      async () => (isAtHand ? undefined : { ...(await session().stackRows(pid, from, count, isUnfolded)), from }),
      [pid, from, count, isUnfolded, isAtHand],
    ),
  );
  const page = isAtHand || !fetched ? { rows: stack.rows, from: 0 } : fetched;
  const id = useId();
  // biome-ignore lint/correctness/useExhaustiveDependencies: each stop brings its frame into view.
  useEffect(() => reveal(position.row), [reveal, position.row, frame]);

  const toggleFolding = () => changeAttachment(pid, { isUnfolded: !isUnfolded });

  function choose(row: StackRowView): void {
    if (row.kind === 'debugged') chooseFrame(pid, row.level);
    else if (row.kind === 'compiled') showModule(row.module, row.line);
    else toggleFolding();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    // The innermost frame is at the top.
    void moveInStack(pid, event.key === 'ArrowDown' ? 'up' : 'down');
  }

  const actions =
    stack.total === 0 ? (
      <span className="section-note">No calls</span>
    ) : (
      <button
        type="button"
        className="icon-button"
        title={`${isUnfolded ? 'Fold' : 'Unfold'} the frames that are not debugged`}
        onClick={toggleFolding}
      >
        {isUnfolded ? <ChevronsDownUp /> : <ChevronsUpDown />}
      </button>
    );
  return (
    <Section
      title="Call stack"
      count={stack.total}
      actions={actions}
      className="call-stack"
      canFold
      scroller={scroller}
    >
      <div
        role="listbox"
        aria-label="Frames"
        aria-activedescendant={`${id}${position.row}`}
        className="virtual-list"
        style={{ height }}
        tabIndex={0}
        hidden={stack.total === 0}
        onKeyDown={onKeyDown}
      >
        {page.rows.map((row, index) => {
          const at = page.from + index;
          return (
            // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and the keys.
            <div
              key={at}
              id={`${id}${at}`}
              role="option"
              className={`frame frame-${row.kind}`}
              aria-selected={row.kind === 'debugged' && row.level === frame?.level}
              aria-posinset={at + 1}
              aria-setsize={stack.total}
              style={{ top: topOf(at) }}
              onClick={() => choose(row)}
            >
              <Row row={row} />
            </div>
          );
        })}
      </div>
    </Section>
  );
});

function placeOf(row: Exclude<StackRowView, { kind: 'folded' }>): string {
  if (row.kind === 'debugged' && row.sourceLine !== undefined) return `source line ${row.sourceLine}`;
  const file = row.kind === 'debugged' && row.includedFile ? `${row.includedFile} ` : '';
  return row.line === undefined ? '' : `${file}line ${row.line}`;
}

function Row({ row }: { row: StackRowView }) {
  if (row.kind === 'folded')
    return (
      <span className="truncated" title="These are not debugged. Click to list them.">
        {row.count.toLocaleString('en')} {row.count === 1 ? 'frame' : 'frames'} in {row.modules.join(', ')}
      </span>
    );
  return (
    <>
      <span className="truncated code" title={row.kind === 'debugged' ? textOf(row.call) : row.call}>
        {row.kind === 'debugged' ? <Preview preview={row.call} linksPids={false} /> : row.call}
      </span>{' '}
      <span className="frame-line">{placeOf(row)}</span>
    </>
  );
}
