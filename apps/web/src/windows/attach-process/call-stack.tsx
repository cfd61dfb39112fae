import type { ProcessDetail } from '@beamscope/session';
import type { KeyboardEvent } from 'react';
import { Section } from '../../controls/section.tsx';
import { Preview, textOf } from '../../terms/preview.tsx';

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const { previousElementSibling, nextElementSibling } = event.currentTarget;
  const neighbour = { ArrowUp: previousElementSibling, ArrowDown: nextElementSibling }[event.key];
  if (!(neighbour instanceof HTMLElement)) return;
  event.preventDefault();
  neighbour.focus();
  neighbour.click();
}

export function CallStack({ detail, onChoose }: { detail: ProcessDetail; onChoose: (level: number) => void }) {
  const { frames, hasMoreFrames, frame } = detail;
  return (
    <Section title="Call stack" count={hasMoreFrames ? undefined : frames.length} className="call-stack">
      {frames.length === 0 && <p className="empty">No debugged calls.</p>}
      <div role="listbox" aria-label="Frames" hidden={frames.length === 0}>
        {frames.map(({ level, call, line, includedFile }) => (
          <div
            key={level}
            role="option"
            className="frame"
            aria-selected={level === frame?.level}
            tabIndex={level === frame?.level ? 0 : -1}
            title={textOf(call)}
            onClick={() => onChoose(level)}
            onKeyDown={moveFocus}
          >
            <span className="truncated code">
              <Preview preview={call} linksPids={false} />
            </span>{' '}
            <span className="frame-line">
              {includedFile} line {line}
            </span>
          </div>
        ))}
      </div>
      {hasMoreFrames && <p className="empty">Only the innermost {frames.length} calls are listed.</p>}
    </Section>
  );
}
