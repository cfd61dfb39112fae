import { Play } from 'lucide-react';
import type { FormEvent, KeyboardEvent } from 'react';
import { type TraceForm as Form, startTrace, useTraceForm } from './actions.ts';

const MOST_EVENTS = 100_000;
const MOST_SECONDS = 86_400;
const MOST_LINES = 5;

type Switch = 'includesPast' | 'arity' | 'printsReturn';

const change = (changes: Partial<Form>): void => useTraceForm.setState(changes);

function submit(event: FormEvent): void {
  event.preventDefault();
  void startTrace();
}

function onPatternKey(event: KeyboardEvent<HTMLTextAreaElement>): void {
  if (event.key !== 'Enter' || event.shiftKey) return;
  event.preventDefault();
  event.currentTarget.form?.requestSubmit();
}

export function TraceForm() {
  const { patterns, processes, seconds, count, refusal } = useTraceForm();
  const lines = patterns.split('\n');
  const place = refusal?.place;
  const faulty = place && lines[place.pattern];
  return (
    <>
      <form onSubmit={submit}>
        <label className="grows">
          Patterns
          <textarea
            className="input code trace-patterns"
            rows={Math.min(lines.length, MOST_LINES)}
            wrap="off"
            spellCheck={false}
            placeholder="lists:sort/1 -> return"
            title="Shift+Enter adds another pattern"
            aria-invalid={place !== undefined}
            value={patterns}
            onChange={({ target }) => change({ patterns: target.value, refusal: undefined })}
            onKeyDown={onPatternKey}
          />
        </label>
        <label>
          In processes
          <input
            className="input code"
            placeholder="the program's"
            title="Pids and registered names, or all"
            value={processes}
            onChange={({ target }) => change({ processes: target.value })}
          />
        </label>
        <label>
          Seconds
          <input
            className="input narrow"
            type="number"
            required
            min={1}
            max={MOST_SECONDS}
            value={seconds || ''}
            onChange={({ target }) => change({ seconds: Number(target.value) })}
          />
        </label>
        <label>
          Events
          <input
            className="input narrow"
            type="number"
            required
            min={1}
            max={MOST_EVENTS}
            value={count || ''}
            onChange={({ target }) => change({ count: Number(target.value) })}
          />
        </label>
        <button type="submit" className="button primary">
          <Play />
          Start tracing
        </button>
      </form>
      {refusal && (
        <div className="field-problem" role="alert">
          <strong>{refusal.problem.title}:</strong> {refusal.problem.detail}
          {place && faulty !== undefined && (
            <div className="code faulty-pattern">
              {faulty.slice(0, place.column - 1)}
              <mark>{faulty.slice(place.column - 1) || ' '}</mark>
            </div>
          )}
        </div>
      )}
    </>
  );
}

export function TraceSwitch({ name, children }: { name: Switch; children: string }) {
  const isOn = useTraceForm((form) => form[name]);
  return (
    <label className="tool-switch">
      <input type="checkbox" checked={isOn} onChange={() => change({ [name]: !isOn })} />
      {children}
    </label>
  );
}
