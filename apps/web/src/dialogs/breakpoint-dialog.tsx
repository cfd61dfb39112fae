import type { BreakpointOutcome, BreakpointSetting, Place } from '@beamscope/session';
import { type ComponentProps, type ReactNode, useId, useRef, useState } from 'react';
import { deleteBreakpoint, requestBreakpoint } from '../actions/breakpoints.ts';
import { currentFocus } from '../layout/windows.ts';
import { closeDialog, withProgress } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { Modal } from './modal.tsx';

type Refusal = Extract<BreakpointOutcome, { kind: 'refused' }>;
type FieldName = Refusal['field'];

const SUGGESTION_LIMIT = 4;

export function BreakpointDialog({ initial, replaces }: { initial: Partial<BreakpointSetting>; replaces?: Place }) {
  const modules = useSession((state) => state.modules).filter(({ debugged }) => debugged);
  const [values, setValues] = useState(() => ({
    module: initial.module ?? currentFocus().module ?? modules.at(0)?.name ?? '',
    line: String(initial.line ?? ''),
    condition: initial.condition ?? '',
  }));
  const [refusal, setRefusal] = useState<Refusal>();
  const [isWaiting, setWaiting] = useState(false);
  const form = useRef<HTMLFormElement>(null);
  const inputOf = (name: FieldName) => form.current?.elements.namedItem(name) as HTMLInputElement | null;

  function change(name: FieldName, value: string): void {
    setValues((before) => ({ ...before, [name]: value }));
    if (refusal?.field === name) setRefusal(undefined);
  }

  async function submit(): Promise<void> {
    const module = values.module.trim();
    const line = /^\s*\d+\s*$/.test(values.line) ? Number(values.line) : 0;
    const setting = { module, line, condition: values.condition, active: true, action: initial.action ?? 'enable' };
    setWaiting(true);
    const outcome = await withProgress('Checking the breakpoint', () => requestBreakpoint(setting)).finally(() =>
      setWaiting(false),
    );
    if (outcome.kind === 'refused') {
      setRefusal(outcome);
      return inputOf(outcome.field)?.focus();
    }
    closeDialog();
    if (replaces && (replaces.module !== module || replaces.line !== outcome.line)) await deleteBreakpoint(replaces);
  }

  const field = (name: FieldName) => ({
    name,
    value: values[name],
    'aria-invalid': refusal?.field === name,
    onChange: ({ target }: { target: HTMLInputElement }) => change(name, target.value),
  });
  const isKnown = modules.some(({ name }) => name === values.module.trim());
  const suggestions = modules.filter(({ name }) =>
    isKnown ? name !== values.module.trim() : name.includes(values.module.trim()),
  );
  const firstField = values.module === '' ? 'module' : values.line === '' ? 'line' : 'condition';

  return (
    <Modal title="Breakpoint" initialFocus={() => inputOf(firstField)}>
      <form
        ref={form}
        className="breakpoint-form"
        onSubmit={(event) => {
          event.preventDefault();
          if (!isWaiting) void submit();
        }}
      >
        <Field label="Module" {...field('module')}>
          {suggestions.slice(0, SUGGESTION_LIMIT).map(({ name }) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/noStaticElementInteractions: a shortcut for typing the name.
            <span key={name} className="suggestion" onClick={() => change('module', name)}>
              {name}
            </span>
          ))}
        </Field>
        <Field label="Line" inputMode="numeric" {...field('line')} />
        <Field label="Condition" placeholder="Always" {...field('condition')}>
          An expression over the variables there, such as <code>S#state.count &gt; 3</code>, or a{' '}
          <code>module:function</code> that is called with the bindings.
        </Field>
        {refusal && (
          <p className="field-problem" role="alert">
            <strong>{refusal.problem.title}.</strong> {refusal.problem.detail}
          </p>
        )}
        <footer>
          {replaces && (
            <button
              type="button"
              className="button danger"
              onClick={() => {
                closeDialog();
                void deleteBreakpoint(replaces);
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
      </form>
    </Modal>
  );
}

function Field({ label, children, ...input }: { label: string; children?: ReactNode } & ComponentProps<'input'>) {
  const id = useId();
  return (
    <div className="field" data-name={input.name}>
      <label htmlFor={id}>{label}</label>
      <input id={id} type="text" className="input code" autoComplete="off" spellCheck={false} {...input} />
      <p className="fine-print">{children}</p>
    </div>
  );
}
