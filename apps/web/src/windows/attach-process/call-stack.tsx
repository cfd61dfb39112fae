import type { ProcessDetail } from '@beamscope/session';
import { Section } from '../../controls/section.tsx';
import { Preview, textOf } from '../../terms/preview.tsx';

export function CallStack({ detail, onChoose }: { detail: ProcessDetail; onChoose: (level: number) => void }) {
  const { frames, hasMoreFrames, frame } = detail;
  return (
    <Section title="Call stack" count={hasMoreFrames ? undefined : frames.length} className="call-stack">
      {frames.length === 0 && <p className="empty">No debugged calls.</p>}
      <ol>
        {frames.map(({ level, call, line, includedFile }) => (
          <li key={level}>
            <button
              type="button"
              className="frame"
              aria-current={level === frame?.level}
              title={textOf(call)}
              onClick={() => onChoose(level)}
            >
              <span className="truncated code">
                <Preview preview={call} linksPids={false} />
              </span>{' '}
              <span className="frame-line">
                {includedFile} line {line}
              </span>
            </button>
          </li>
        ))}
      </ol>
      {hasMoreFrames && <p className="empty">Only the innermost {frames.length} calls are listed.</p>}
    </Section>
  );
}
