import type { PidText, ProcessDetail, TermView } from '@beamscope/session';
import { Pencil } from 'lucide-react';
import { memo, useEffect, useRef, useState } from 'react';
import { Section } from '../../controls/section.tsx';
import { session } from '../../session/client.ts';
import { RowButton, TermTree } from '../../terms/term-tree.tsx';
import { ExpressionInput } from './expression-input.tsx';

/** A longer value is not offered for editing, only for replacing. */
const LONGEST_SOURCE = 5000;

export const Bindings = memo(function Bindings({
  pid,
  detail,
  isEditable,
}: {
  pid: PidText;
  detail: ProcessDetail;
  isEditable: boolean;
}) {
  const { bindings, frame } = detail;
  const [edit, setEdit] = useState<{ name: string; level: number; source: string }>();
  const scroller = useRef<HTMLDivElement>(null);

  // New variables come last, so a long list would hide them. Someone who has opened a term is watching that instead.
  useEffect(() => {
    const list = scroller.current;
    if (!list || !bindings.some(({ changed }) => changed) || list.querySelector('[aria-expanded="true"]')) return;
    [...list.querySelectorAll('[data-changed]')].at(-1)?.scrollIntoView({ block: 'nearest' });
  }, [bindings]);

  async function startEditing({ label, handle }: TermView): Promise<void> {
    const source = (await session().termSource(handle)) ?? '';
    if (frame) setEdit({ name: label, level: frame.level, source: source.length > LONGEST_SOURCE ? '' : source });
  }

  const input = edit !== undefined && edit.level === frame?.level && (
    <ExpressionInput
      key={edit.name}
      label={`New value of ${edit.name}`}
      prefix={`${edit.name} =`}
      initial={edit.source}
      onSubmit={async (text) =>
        (await session().prepareToChange()) ? session().evaluate(pid, edit.level, `${edit.name} = ${text}`) : undefined
      }
      onClose={() => setEdit(undefined)}
    />
  );
  return (
    <Section title="Bindings" className="bindings" canFold scroller={scroller}>
      <TermTree
        label="Variables"
        roots={bindings}
        editor={input ? { label: edit.name, input } : undefined}
        onEdit={isEditable ? startEditing : undefined}
        actions={(view) =>
          isEditable && <RowButton title="Change the value (F2)" icon={Pencil} onClick={() => startEditing(view)} />
        }
      />
      {bindings.length === 0 && <p className="empty">{frame ? 'No variables are bound yet.' : 'Shown at a stop.'}</p>}
    </Section>
  );
});
