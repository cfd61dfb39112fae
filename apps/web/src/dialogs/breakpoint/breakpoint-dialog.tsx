import './breakpoint-dialog.css';
import { useState } from 'react';
import type { BreakpointSubject } from '../../store/page.ts';
import { Modal } from '../modal.tsx';
import { CatchpointForm } from './catchpoint-form.tsx';
import { FunctionForm } from './function-form.tsx';
import { LineForm } from './line-form.tsx';

const KINDS: Record<string, BreakpointSubject> = {
  Line: { kind: 'line', initial: {} },
  Function: { kind: 'function' },
  Exception: { kind: 'catchpoint', initial: { event: 'uncaught' } },
  Message: { kind: 'catchpoint', initial: { event: 'receive' } },
};

function titleOf(subject: BreakpointSubject): string {
  if (subject.kind !== 'catchpoint') return subject.kind === 'line' ? 'Line' : 'Function';
  return subject.initial.event === 'send' || subject.initial.event === 'receive' ? 'Message' : 'Exception';
}

export function BreakpointDialog({ subject: first }: { subject: BreakpointSubject }) {
  const [title, setTitle] = useState(titleOf(first));
  const subject = title === titleOf(first) ? first : KINDS[title];
  const isNew = first.kind === 'function' || (first.kind === 'line' ? !first.replaces : first.initial.id === undefined);
  return (
    <Modal
      title="Breakpoint"
      className="breakpoint-dialog"
      initialFocus={() => document.querySelector('.field-form [data-first]')}
    >
      {isNew && (
        <div className="segments">
          {Object.keys(KINDS).map((kind) => (
            <button key={kind} type="button" aria-pressed={kind === title} onClick={() => setTitle(kind)}>
              {kind}
            </button>
          ))}
        </div>
      )}
      {subject.kind === 'line' && <LineForm {...subject} />}
      {subject.kind === 'function' && <FunctionForm />}
      {subject.kind === 'catchpoint' && <CatchpointForm key={title} initial={subject.initial} />}
    </Modal>
  );
}
