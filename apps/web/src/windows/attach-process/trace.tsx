import type { PidText, TraceLine } from '@beamscope/session';
import { X } from 'lucide-react';
import { useStickToEnd } from '../../controls/use-stick-to-end.ts';
import { session } from '../../session/client.ts';
import { useAttachment } from '../../store/attachments.ts';

export function Trace({ pid, lines }: { pid: PidText; lines: readonly TraceLine[] }) {
  const { backTraces = [] } = useAttachment(pid);
  const scroller = useStickToEnd();
  const entries = [...lines.map(({ id, text }) => ({ after: id, text })), ...backTraces];
  const text = entries
    .sort((left, right) => left.after - right.after)
    .map((entry) => entry.text)
    .join('\n');
  return (
    <section className="trace" aria-label="Trace">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: keys scroll it. */}
      <div ref={scroller} tabIndex={0}>
        <pre className="code" data-empty={text === '' || undefined}>
          {text || 'Calls, returns and messages are traced here from the first stop on.'}
        </pre>
      </div>
      <button
        type="button"
        className="icon-button"
        title="Hide the Trace area"
        onClick={() => session().configure({ trace: false })}
      >
        <X />
      </button>
    </section>
  );
}
