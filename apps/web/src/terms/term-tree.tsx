import './terms.css';
import type { TermView } from '@beamscope/session';
import { ChevronRight, Copy, type LucideIcon } from 'lucide-react';
import { type CSSProperties, Fragment, type KeyboardEvent, type ReactNode, useState } from 'react';
import { copyText } from '../actions/clipboard.ts';
import { Glyph } from '../controls/glyph.tsx';
import { session } from '../session/client.ts';
import { note, report } from '../store/notices.ts';
import { Preview, textOf } from './preview.tsx';
import { type Row, useRows } from './use-rows.ts';

interface Props {
  readonly label: string;
  readonly roots: readonly TermView[];
  /** These three are for the terms that the tree was given, not for their parts. */
  readonly actions?: (view: TermView) => ReactNode;
  readonly onEdit?: (view: TermView) => void;
  readonly onDelete?: (view: TermView) => void;
  /** Takes the place of the row with that label. */
  readonly editor?: { readonly label: string; readonly input: ReactNode };
}

export function TermTree({ label, roots, actions: actionsOf, onEdit, onDelete, editor }: Props) {
  const [open, setOpen] = useState<ReadonlySet<string>>(new Set());
  const [focused, setFocused] = useState<string>();
  const rows = useRows(roots, open);
  const tabStop = rows.some(({ path }) => path === focused) ? focused : rows.at(0)?.path;

  function toggle({ path, view }: Row): void {
    const next = new Set(open);
    if (view.hasChildren && !next.delete(path)) next.add(path);
    setOpen(next);
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>, index: number): void {
    if (event.target !== event.currentTarget) return;
    const row = rows[index];
    const isOpen = open.has(row.path);
    const focus = (at: number) => (event.currentTarget.parentElement?.children[at] as HTMLElement | undefined)?.focus();
    const actions: Record<string, (() => unknown) | undefined> = {
      ArrowDown: () => focus(index + 1),
      ArrowUp: () => focus(index - 1),
      ArrowRight: () => (isOpen ? focus(index + 1) : toggle(row)),
      ArrowLeft: () =>
        isOpen ? toggle(row) : focus(rows.findLastIndex(({ level }, at) => at < index && level < row.level)),
      Home: () => focus(0),
      End: () => focus(rows.length - 1),
      Enter: () => toggle(row),
      F2: () => row.isRoot && onEdit?.(row.view),
      Delete: () => row.isRoot && onDelete?.(row.view),
      c: (event.ctrlKey || event.metaKey) && getSelection()?.isCollapsed ? () => copyAsSource(row.view) : undefined,
    };
    if (actions[event.key]) event.preventDefault();
    actions[event.key]?.();
  }

  return (
    <div className="tree" role="tree" aria-label={label}>
      {rows.map((row, index) => {
        const { path, level, view, isRoot } = row;
        if (isRoot && view.label === editor?.label) return <Fragment key={path}>{editor.input}</Fragment>;
        return (
          <div
            key={path}
            className="tree-row"
            role="treeitem"
            aria-level={level}
            aria-expanded={view.hasChildren ? open.has(path) : undefined}
            aria-description={view.changed ? 'changed' : undefined}
            data-changed={view.changed || undefined}
            tabIndex={path === tabStop ? 0 : -1}
            style={{ '--level': level - 1 } as CSSProperties}
            onFocus={() => setFocused(path)}
            onClick={() => toggle(row)}
            onDoubleClick={() => isRoot && onEdit?.(view)}
            onKeyDown={(event) => onKeyDown(event, index)}
          >
            <span className="twisty">{view.hasChildren && <Glyph icon={ChevronRight} />}</span>
            <span className="tree-label" data-position={/^\d/.test(view.label) || undefined}>
              {view.label}
            </span>{' '}
            <span className="tree-value" title={textOf(view.preview)}>
              <Preview preview={view.preview} />
            </span>
            {!view.isRange && <RowButton title="Copy as source" icon={Copy} onClick={() => copyAsSource(view)} />}
            {isRoot && actionsOf?.(view)}
          </div>
        );
      })}
    </div>
  );
}

/** It shows while the pointer is on its row. */
export function RowButton({ title, icon, onClick }: { title: string; icon: LucideIcon; onClick: () => unknown }) {
  return (
    <button
      type="button"
      className="icon-button"
      title={title}
      tabIndex={-1}
      onClick={(event) => {
        event.stopPropagation();
        onClick();
      }}
    >
      <Glyph icon={icon} />
    </button>
  );
}

async function copyAsSource({ handle }: TermView): Promise<void> {
  const source = await session().termSource(handle);
  if (source === undefined) return;
  if (await copyText(source)) note('Copied as source');
  else
    report({
      title: 'The value was not copied',
      detail: 'The browser denies this page the clipboard. Allow it in the site settings.',
    });
}
