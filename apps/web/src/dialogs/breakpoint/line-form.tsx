import type { BreakpointField, BreakpointOutcome, HitRule, TriggerAction } from '@beamscope/session';
import { useRef, useState } from 'react';
import { deleteBreakpoint, requestBreakpoint } from '../../actions/breakpoints.ts';
import { type BreakpointSubject, closeDialog, withProgress } from '../../store/page.ts';
import { Choice, Field, FormEnding } from '../fields.tsx';
import { likelyModule, ModuleField } from './module-field.tsx';

type Refusal = Extract<BreakpointOutcome, { kind: 'refused' }>;

const HIT_RULES = {
  always: 'Every time',
  from: 'From hit N on',
  only: 'Only at hit N',
  every: 'Every Nth hit',
};
const ACTIONS = { enable: 'Stays enabled', disable: 'Is disabled', delete: 'Is deleted' };

const countIn = (text: string): number => (/^\s*\d+\s*$/.test(text) ? Number(text) : 0);

export function LineForm({ initial, replaces, startsAt }: BreakpointSubject & { kind: 'line' }) {
  const [values, setValues] = useState<Record<BreakpointField, string>>(() => ({
    module: initial.module ?? likelyModule(),
    line: String(initial.line ?? ''),
    condition: initial.condition ?? '',
    log: initial.log ?? '',
    hitRule: String(initial.hitRule?.count ?? ''),
    process: initial.process ?? '',
  }));
  const [rule, setRule] = useState<HitRule['kind'] | 'always'>(initial.hitRule?.kind ?? 'always');
  const [action, setAction] = useState<TriggerAction>(initial.action ?? 'enable');
  const [refusal, setRefusal] = useState<Refusal>();
  const [isWaiting, setWaiting] = useState(false);
  const form = useRef<HTMLFormElement>(null);

  function change(name: BreakpointField, value: string): void {
    setValues((before) => ({ ...before, [name]: value }));
    if (refusal?.field === name) setRefusal(undefined);
  }

  async function submit(): Promise<void> {
    const { condition, log, process } = values;
    const module = values.module.trim();
    const hitRule = rule === 'always' ? undefined : { kind: rule, count: countIn(values.hitRule) };
    const request = { module, line: countIn(values.line), active: true, action, condition, log, hitRule, process };
    setWaiting(true);
    const outcome = await withProgress('Checking the breakpoint', () => requestBreakpoint(request)).finally(() =>
      setWaiting(false),
    );
    if (outcome.kind === 'refused') {
      setRefusal(outcome);
      return (form.current?.elements.namedItem(outcome.field) as HTMLElement | null)?.focus();
    }
    closeDialog();
    if (replaces && (replaces.module !== module || replaces.line !== outcome.line)) await deleteBreakpoint(replaces);
  }

  const isElixir = /^\s*[A-Z]/.test(values.module);
  const first =
    values.module === '' ? 'module' : values.line === '' ? 'line' : (startsAt ?? (initial.log ? 'log' : 'condition'));
  const field = (name: BreakpointField) => ({
    name,
    value: values[name],
    'aria-invalid': refusal?.field === name,
    'data-first': name === first || undefined,
    onChange: ({ target }: { target: HTMLInputElement }) => change(name, target.value),
  });

  return (
    <form
      ref={form}
      className="field-form"
      onSubmit={(event) => {
        event.preventDefault();
        if (!isWaiting) void submit();
      }}
    >
      <div className="fields place-fields">
        <ModuleField {...field('module')} onChoose={(name) => change('module', name)} />
        <Field label="Line" inputMode="numeric" {...field('line')} />
      </div>
      <Field label="Condition" placeholder="Always" {...field('condition')}>
        {isElixir ? (
          <>
            An Elixir expression, such as <code>state.count &gt; 3</code>.
          </>
        ) : (
          <>
            An expression, such as <code>S#state.count &gt; 3</code>, or a <code>module:function</code> that gets the
            bindings.
          </>
        )}
      </Field>
      <Field label="Log message" placeholder="None: stop here" {...field('log')}>
        Printed in place of stopping, with expressions in braces:{' '}
        <code>{isElixir ? 'total is {sum}' : 'total is {Sum}'}</code>
      </Field>
      <div className="fields">
        <Choice label="Triggers" value={rule} choices={HIT_RULES} onChange={setRule} />
        {rule !== 'always' && <Field label="Hit count N" inputMode="numeric" {...field('hitRule')} />}
        <Choice label="Afterwards" value={action} choices={ACTIONS} onChange={setAction} />
        <Field label="Process" placeholder="Any" title="A pid, or a registered name" {...field('process')} />
      </div>
      <FormEnding
        problem={refusal?.problem}
        isWaiting={isWaiting}
        onDelete={replaces && (() => deleteBreakpoint(replaces))}
      />
    </form>
  );
}
