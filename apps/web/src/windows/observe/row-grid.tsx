// biome-ignore-all lint/a11y/useSemanticElements: the rows of a table element cannot be placed freely.
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row.
import type { ListPage, RowQuery, Rows, Subject } from '@beamscope/session';
import { ArrowDown, ArrowUp } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useCallback, useEffect, useId, useState } from 'react';
import { useVirtualRows } from '../../controls/use-virtual-rows.ts';
import { session } from '../../session/client.ts';
import { useObserved } from './use-observed.ts';

export interface Column<Row> {
  readonly key: keyof Row & string;
  readonly title: string;
  /** In pixels. The columns without one share the rest. */
  readonly width?: number;
  readonly isNumber?: boolean;
  /** It gives way when the grid is narrow. */
  readonly isMinor?: boolean;
  readonly show?: (row: Row) => ReactNode;
}

interface Props<List extends keyof Rows> {
  readonly label: string;
  readonly subject: Subject;
  readonly list: List;
  readonly columns: readonly Column<Rows[List]>[];
  readonly filter: string;
  readonly firstOrder?: RowQuery<Rows[List]>['order'];
  readonly isChosen?: (row: Rows[List]) => boolean;
  readonly onChoose?: (row: Rows[List]) => void;
  readonly onTotal: (total: number) => void;
}

/** A list of any length, which the session sorts and filters. Only the rows in view are fetched. */
export function RowGrid<List extends keyof Rows>(props: Props<List>) {
  type Row = Rows[List];
  const { label, subject, list, columns, filter, isChosen, onChoose, onTotal } = props;
  const [order, setOrder] = useState(props.firstOrder);
  const [total, setTotal] = useState(0);
  const { scroller, from, count, height, topOf, reveal } = useVirtualRows(total);
  const page = useObserved(
    useCallback(async () => {
      const query = { from, count, filter, order } as RowQuery<Rows[keyof Rows]>;
      const answer = (await session().observeRows(subject, list, query)) as ListPage<Row> | undefined;
      return answer && { ...answer, from };
    }, [subject, list, from, count, filter, order]),
  );
  const known = page?.total ?? 0;
  useEffect(() => {
    setTotal(known);
    onTotal(known);
  }, [known, onTotal]);
  const chosenId = useId();
  const chosen = page?.rows.findIndex((row) => isChosen?.(row)) ?? -1;

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined || page === undefined || onChoose === undefined) return;
    event.preventDefault();
    const at = chosen < 0 ? 0 : chosen + step;
    if (page.rows[at] === undefined) return;
    onChoose(page.rows[at]);
    reveal(page.from + at);
  }

  function sortBy({ key, isNumber = false }: Column<Row>): void {
    setOrder({ column: key, isDescending: order?.column === key ? !order.isDescending : isNumber });
    scroller.current?.scrollTo({ top: 0 });
  }

  const cell = ({ width, isNumber, isMinor }: Column<Row>) => ({
    style: width ? { flex: `0 0 ${width}px` } : undefined,
    'data-number': isNumber,
    'data-minor': isMinor,
  });
  return (
    <div
      className="row-grid"
      role="grid"
      aria-label={label}
      aria-rowcount={known + 1}
      aria-activedescendant={chosen < 0 ? undefined : chosenId}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div role="row" className="row-grid-head" aria-rowindex={1}>
        {columns.map((column) => {
          const sorted = order?.column === column.key ? (order.isDescending ? 'descending' : 'ascending') : undefined;
          return (
            <div key={column.key} role="columnheader" aria-sort={sorted} {...cell(column)}>
              <button type="button" onClick={() => sortBy(column)}>
                {column.title}
                {sorted && (order?.isDescending ? <ArrowDown /> : <ArrowUp />)}
              </button>
            </div>
          );
        })}
      </div>
      <div ref={scroller} className="row-grid-body" role="rowgroup" tabIndex={-1}>
        <div className="virtual-list" style={{ height }}>
          {page?.rows.map((row, at) => (
            <div
              // biome-ignore lint/suspicious/noArrayIndexKey: a row is a place in the list, whatever stands there now.
              key={page.from + at}
              id={at === chosen ? chosenId : undefined}
              role="row"
              aria-rowindex={page.from + at + 2}
              aria-selected={onChoose && at === chosen}
              style={{ top: topOf(page.from + at) }}
              // A list that is being sorted anew can move before the button comes up again.
              onPointerDown={(event) => (event.target as Element).closest('button') || onChoose?.(row)}
            >
              {columns.map((column) => (
                <div key={column.key} role="gridcell" title={String(row[column.key])} {...cell(column)}>
                  {column.show?.(row) ?? String(row[column.key])}
                </div>
              ))}
            </div>
          ))}
        </div>
        {page?.total === 0 && <p className="empty">{filter ? 'Nothing matches the filter.' : 'There are none.'}</p>}
      </div>
    </div>
  );
}
