import type { Problem } from '@beamscope/session';
import { type ComponentProps, type ReactNode, useId } from 'react';
import { closeDialog } from '../store/page.ts';

type FieldProps = { label: string; children?: ReactNode } & ComponentProps<'input'>;

export function Field({ label, children, ...input }: FieldProps) {
  const id = useId();
  return (
    <div className="field" data-name={input.name}>
      <label htmlFor={id}>{label}</label>
      <input id={id} type="text" className="input code" autoComplete="off" spellCheck={false} {...input} />
      {children && <p className="fine-print">{children}</p>}
    </div>
  );
}

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly choices: Readonly<Partial<Record<Value, string>>>;
  readonly onChange: (value: Value) => void;
}

export function Choice<Value extends string>({ label, value, choices, onChange }: ChoiceProps<Value>) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select id={id} className="input" value={value} onChange={({ target }) => onChange(target.value as Value)}>
        {Object.entries(choices).map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text as string}
          </option>
        ))}
      </select>
    </div>
  );
}

interface EndingProps {
  readonly problem: Problem | undefined;
  readonly isWaiting?: boolean;
  readonly onDelete?: () => unknown;
}

/** The refusal, if there is one, and the buttons of a form that sets something. */
export function FormEnding({ problem, isWaiting, onDelete }: EndingProps) {
  return (
    <>
      {problem && (
        <p className="field-problem" role="alert">
          <strong>{problem.title}.</strong> {problem.detail}
        </p>
      )}
      <footer>
        {onDelete && (
          <button
            type="button"
            className="button danger"
            onClick={() => {
              closeDialog();
              onDelete();
            }}
          >
            Delete
          </button>
        )}
        <button type="button" className="button" onClick={closeDialog}>
          Cancel
        </button>
        <button type="submit" className="button primary" aria-busy={isWaiting}>
          Set
        </button>
      </footer>
    </>
  );
}
