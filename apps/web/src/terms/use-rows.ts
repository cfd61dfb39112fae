import type { TermHandle, TermView } from '@beamscope/session';
import { useEffect, useMemo, useRef, useState } from 'react';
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
  const [fetches, setFetches] = useState(0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each fetch adds to the children.
  const { rows, missing } = useMemo(() => {
    const rows = flatten(roots, open, children);
    const isMissing = ({ path, view }: Row) => open.has(path) && view.hasChildren && !children.has(view.handle);
    return { rows, missing: rows.filter(isMissing) };
  }, [roots, open, children, fetches]);
  // The last complete rows stay until the next are, so that a step does not flicker.
  const complete = useRef(rows);
  useEffect(() => {
    if (missing.length === 0) complete.current = rows;
    else
      void Promise.all(
        missing.map(async ({ view }) => children.set(view.handle, (await session().children(view.handle)) ?? [])),
      ).then(() => setFetches((count) => count + 1));
  }, [rows, missing, children]);
  return missing.length === 0 ? rows : complete.current;
}
