import type { Problem } from '@beamscope/session';
import { type KeyboardEvent, useState } from 'react';
import { session } from '../../session/client.ts';

interface Props {
  readonly label: string;
  readonly prefix?: string;
  readonly initial?: string;
  readonly placeholder?: string;
  /** A problem keeps the input open. */
  readonly onSubmit: (text: string) => Promise<Problem | undefined>;
  readonly onClose: () => void;
}

function takeFocus(input: HTMLInputElement | null): void {
  if (input === null) return;
  input.focus();
  input.select();
  void session().expectExpression();
}

/** A row of a list that takes one expression. Enter submits it, and Escape or leaving gives it up. */
export function ExpressionInput({ label, prefix, initial = '', placeholder, onSubmit, onClose }: Props) {
  const [text, setText] = useState(initial);
  const [problem, setProblem] = useState<Problem>();

  async function onKeyDown({ key }: KeyboardEvent): Promise<void> {
    if (key !== 'Enter' && key !== 'Escape') return;
    const refusal = key === 'Enter' && text.trim() !== '' ? await onSubmit(text.trim()) : undefined;
    setProblem(refusal);
    if (refusal === undefined) onClose();
  }

  return (
    <div className="expression-input">
      <label className="code">
        {prefix}
        <input
          ref={takeFocus}
          type="text"
          className="input code"
          aria-label={label}
          aria-invalid={problem !== undefined}
          placeholder={placeholder}
          autoComplete="off"
          spellCheck={false}
          value={text}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={onKeyDown}
          onBlur={() => document.hasFocus() && onClose()}
        />
      </label>
      {problem && (
        <p className="field-problem" role="alert">
          <strong>{problem.title}.</strong> {problem.detail}
        </p>
      )}
    </div>
  );
}
