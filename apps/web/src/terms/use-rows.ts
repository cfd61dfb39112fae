import type { TermHandle, TermView } from '@beamscope/session';
import { useEffect, useMemo, useState } from 'react';
import { session } from '../session/client.ts';

export interface Row {
  /** Made of labels, so that what is open stays open when the process has taken a step. */
  readonly path: string;
  readonly level: number;
  /** Whether it is a term that no other term holds, though it may be in a range. */
  readonly isRoot: boolean;
  readonly isInTerm: boolean;
  readonly view: TermView & { readonly changed?: boolean };
}

type Children = ReadonlyMap<TermHandle, readonly TermView[]>;

function flatten(views: readonly TermView[], open: ReadonlySet<string>, children: Children, parent?: Row): Row[] {
  const seen = new Set<string>();
  return views.flatMap((view, index) => {
    // Long keys of a map can be cut to the same label.
    const label = seen.has(view.label) ? `${view.label} ${index}` : view.label;
    seen.add(view.label);
    const isInTerm = parent !== undefined && (parent.isInTerm || !parent.view.isRange);
    const row = {
      isInTerm,
      isRoot: !isInTerm && !view.isRange,
      path: `${parent?.path ?? ''}\n${label}`,
      level: (parent?.level ?? 0) + 1,
      view,
    };
    return [row, ...(open.has(row.path) ? flatten(children.get(view.handle) ?? [], open, children, row) : [])];
  });
}

/** The rows of a tree that show. Children are fetched as they are opened. */
export function useRows(roots: readonly TermView[], open: ReadonlySet<string>): readonly Row[] {
  // biome-ignore lint/correctness/useExhaustiveDependencies: handles expire with their roots.
  const children = useMemo(() => new Map<TermHandle, readonly TermView[]>(), [roots]);
  const [rows, setRows] = useState(() => flatten(roots, open, children));
  useEffect(() => {
    let isCurrent = true;
    void (async () => {
      while (isCurrent) {
        const next = flatten(roots, open, children);
        const missing = next.filter(
          ({ path, view }) => open.has(path) && view.hasChildren && !children.has(view.handle),
        );
        if (missing.length === 0) return setRows(next);
        await Promise.all(
          missing.map(async ({ view }) => children.set(view.handle, (await session().children(view.handle)) ?? [])),
        );
      }
    })();
    return () => {
      isCurrent = false;
    };
  }, [roots, open, children]);
  return rows;
}
