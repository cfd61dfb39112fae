import type { Named, ObservedFrame, Problem } from '@beamscope/session';
import { ChevronFirst, ChevronLast, ChevronLeft, ChevronRight } from 'lucide-react';
import { showModule } from '../../layout/windows.ts';
import { PidLink } from '../../terms/preview.tsx';
import { formatCount } from './format.ts';

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly className?: string;
  readonly value: Value;
  readonly choices: Readonly<Record<Value, string>>;
  readonly onChange: (value: Value) => void;
}

export function Choice<Value extends string>({ label, className = '', value, choices, onChange }: ChoiceProps<Value>) {
  return (
    <fieldset className={`observe-choice ${className}`} aria-label={label}>
      {(Object.keys(choices) as Value[]).map((each) => (
        <button
          key={each}
          type="button"
          className="button quiet"
          aria-pressed={each === value}
          onClick={() => onChange(each)}
        >
          <span className="truncated">{choices[each]}</span>
        </button>
      ))}
    </fieldset>
  );
}

export function Filter({ label, value, onChange }: { label: string; value: string; onChange: (text: string) => void }) {
  return (
    <input
      type="search"
      className="input observe-filter"
      aria-label={label}
      placeholder="Filter"
      spellCheck={false}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

interface PagerProps {
  readonly from: number;
  readonly count: number;
  readonly total: number;
  readonly onChange: (from: number) => void;
}

export function Pager({ from, count, total, onChange }: PagerProps) {
  if (total <= count && from === 0) return null;
  const last = Math.max(Math.ceil(total / count) - 1, 0) * count;
  const button = (title: string, Icon: typeof ChevronLeft, target: number) => (
    <button
      type="button"
      className="icon-button"
      title={title}
      disabled={target === from}
      onClick={() => onChange(target)}
    >
      <Icon />
    </button>
  );
  return (
    <span className="pager">
      {button('First page', ChevronFirst, 0)}
      {button('Earlier page', ChevronLeft, Math.min(Math.max(from - count, 0), last))}
      {from < total ? `${formatCount(from + 1)}–${formatCount(Math.min(from + count, total))}` : 'none'}
      {button('Later page', ChevronRight, Math.min(from + count, last))}
      {button('Last page', ChevronLast, last)}
    </span>
  );
}

/** A port, a name, or a process of another node leads nowhere. */
export const ProcessName = ({ pid, name }: Named) => (
  <span className="process-name" title={`${pid} ${name}`}>
    {pid.startsWith('<0.') ? <PidLink pid={pid} /> : pid} {name}
  </span>
);

export function CallLink({ call, place }: Omit<ObservedFrame, 'values'>) {
  if (place === undefined) return <span className="call-link">{call}</span>;
  return (
    <button
      type="button"
      className="call-link"
      title="Show the source"
      onClick={() => showModule(place.module, place.line)}
    >
      {call} {place.line !== undefined && <span className="call-line">line {place.line}</span>}
    </button>
  );
}

export const Refusal = ({ problem }: { problem: Problem }) => (
  <p role="alert" className="field-problem">
    <strong>{problem.title}.</strong> {problem.detail}
  </p>
);

export const More = ({ count }: { count: number }) =>
  count > 0 && <p className="empty">and {formatCount(count)} more</p>;
