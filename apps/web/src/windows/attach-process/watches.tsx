import type { PidText, ProcessDetail, ResultView } from '@beamscope/session';
import { Plus, X } from 'lucide-react';
import { useEffect, useMemo, useState } from 'react';
import { changeOptions } from '../../actions/settings.ts';
import { Section } from '../../controls/section.tsx';
import { session } from '../../session/client.ts';
import { changeAttachment, useAttachment } from '../../store/attachments.ts';
import { useSession } from '../../store/session.ts';
import { RowButton, TermTree } from '../../terms/term-tree.tsx';
import { ExpressionInput } from './expression-input.tsx';

const NO_WATCHES: readonly string[] = [];

/** The last results stay until the next have come, so that a step does not flicker. */
function useResults(pid: PidText, { frame, bindings, evaluations }: ProcessDetail, texts: readonly string[]) {
  const [results, setResults] = useState<ReadonlyMap<string, ResultView>>(new Map());
  const level = frame?.level;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a stop has new bindings, and an evaluation may change anything.
  useEffect(() => {
    if (level === undefined || texts.length === 0) return;
    let isCurrent = true;
    void session()
      .watch(pid, level, texts)
      .then((found) => isCurrent && setResults(new Map(found.map((result, index) => [texts[index], result]))));
    return () => {
      isCurrent = false;
    };
  }, [pid, level, texts, bindings, evaluations]);
  return level === undefined ? undefined : results;
}

export function Watches({ pid, detail }: { pid: PidText; detail: ProcessDetail }) {
  const texts = useSession((state) => state.options.watches ?? NO_WATCHES);
  const results = useResults(pid, detail, texts);
  const { isAddingWatch } = useAttachment(pid);
  const [edited, setEdited] = useState<string>();
  const save = async (watches: readonly string[]) => void (await changeOptions({ watches: [...new Set(watches)] }));
  const add = (
    <button
      type="button"
      className="icon-button"
      title="Add watch"
      onClick={() => changeAttachment(pid, { isAddingWatch: true })}
    >
      <Plus />
    </button>
  );
  return (
    <Section title="Watch" actions={add} className="watches" canFold isNeeded={isAddingWatch}>
      {texts.map((text) =>
        text === edited ? (
          <ExpressionInput
            key={text}
            label="Watch expression"
            initial={text}
            onSubmit={(changed) => save(texts.map((other) => (other === text ? changed : other)))}
            onClose={() => setEdited(undefined)}
          />
        ) : (
          <Watch
            key={text}
            text={text}
            result={results?.get(text)}
            onEdit={() => setEdited(text)}
            onRemove={() => save(texts.filter((other) => other !== text))}
          />
        ),
      )}
      {isAddingWatch && (
        <ExpressionInput
          label="Watch expression"
          placeholder="length(Items)"
          onSubmit={(text) => save([...texts, text])}
          onClose={() => changeAttachment(pid, { isAddingWatch: false })}
        />
      )}
    </Section>
  );
}

interface WatchProps {
  readonly text: string;
  readonly result: ResultView | undefined;
  readonly onEdit: () => void;
  readonly onRemove: () => void;
}

function Watch({ text, result, onEdit, onRemove }: WatchProps) {
  const roots = useMemo(() => (result?.kind === 'value' ? [result.value] : []), [result]);
  const remove = <RowButton title="Remove watch" icon={X} onClick={onRemove} />;
  if (result?.kind === 'value')
    return <TermTree label={text} roots={roots} actions={() => remove} onEdit={onEdit} onDelete={onRemove} />;
  const message = result?.message.replace(/^\*+ /, '');
  return (
    <div role="tree" aria-label={text}>
      <div
        className="tree-row unavailable"
        role="treeitem"
        tabIndex={0}
        onDoubleClick={onEdit}
        onKeyDown={({ key }) => (key === 'F2' ? onEdit() : key === 'Delete' && onRemove())}
      >
        <span className="twisty" />
        <span className="tree-label">{text}</span>{' '}
        <span className="tree-value" title={message}>
          {message}
        </span>
        {remove}
      </div>
    </div>
  );
}
