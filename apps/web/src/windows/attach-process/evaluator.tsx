import type { EvaluationView, PidText, Problem } from '@beamscope/session';
import { ChevronRight } from 'lucide-react';
import { type KeyboardEvent, useMemo, useState } from 'react';
import { useHistory } from '../../controls/use-history.ts';
import { useStickToEnd } from '../../controls/use-stick-to-end.ts';
import { session } from '../../session/client.ts';
import { TermTree } from '../../terms/term-tree.tsx';

interface Props {
  readonly pid: PidText;
  /** The frame to evaluate in, while the process is stopped. */
  readonly level: number | undefined;
  readonly evaluations: readonly EvaluationView[];
}

export function Evaluator({ pid, level, evaluations }: Props) {
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<Problem>();
  const history = useHistory('evaluatorHistory');
  const scroller = useStickToEnd();

  async function onKeyDown(event: KeyboardEvent): Promise<void> {
    if (event.key === 'ArrowUp' || event.key === 'ArrowDown') {
      event.preventDefault();
      setText(history.move(event.key === 'ArrowUp' ? 'back' : 'forward', text));
    }
    if (event.key !== 'Enter' || level === undefined || text.trim() === '') return;
    history.add(text);
    const refusal = await session().evaluate(pid, level, text);
    setProblem(refusal);
    if (refusal === undefined) setText((now) => (now === text ? '' : now));
  }

  return (
    <section className="evaluator" aria-label="Evaluator">
      <div ref={scroller} className="evaluations">
        <div>
          {evaluations.map((evaluation) => (
            <Evaluation
              key={evaluation.id}
              pid={pid}
              evaluation={evaluation}
              isLatest={evaluation === evaluations.at(-1)}
            />
          ))}
        </div>
      </div>
      {problem && (
        <p className="field-problem" role="alert">
          <strong>{problem.title}.</strong> {problem.detail}
        </p>
      )}
      <div className="prompt-row">
        <ChevronRight />
        <input
          type="text"
          aria-label="Evaluate"
          placeholder={level === undefined ? 'Evaluate, when the process is stopped' : 'Evaluate in this frame'}
          autoComplete="off"
          spellCheck={false}
          readOnly={level === undefined}
          value={text}
          onChange={({ target }) => {
            setText(target.value);
            setProblem(undefined);
          }}
          onFocus={() => session().expectExpression()}
          onKeyDown={onKeyDown}
        />
      </div>
    </section>
  );
}

function Evaluation({
  pid,
  evaluation: { text, result },
  isLatest,
}: {
  pid: PidText;
  evaluation: EvaluationView;
  isLatest: boolean;
}) {
  const roots = useMemo(() => (result.kind === 'value' ? [result.value] : []), [result]);
  return (
    <div className="evaluation">
      <p className="code">{text}</p>
      {result.kind === 'value' && <TermTree label={text} roots={roots} />}
      {result.kind === 'pending' && (
        <p className="empty delayed">
          Evaluating…{' '}
          <button type="button" className="link-button" onClick={() => session().order(pid, 'stop')}>
            Cancel
          </button>
        </p>
      )}
      {result.kind === 'failed' && (
        <p className="failure code" role={isLatest ? 'alert' : undefined}>
          {result.message}
        </p>
      )}
    </div>
  );
}
