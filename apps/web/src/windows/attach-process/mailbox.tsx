import type { PidText, ProcessDetail } from '@beamscope/session';
import { Section } from '../../controls/section.tsx';
import { TermTree } from '../../terms/term-tree.tsx';
import { OriginButton } from '../../time/origin-button.tsx';

export function Mailbox({ pid, detail: { mailbox, messageCount } }: { pid: PidText; detail: ProcessDetail }) {
  const note = messageCount === 0 && <span className="section-note">No messages</span>;
  return (
    <Section title="Mailbox" count={messageCount} actions={note} className="mailbox" canFold>
      {messageCount > 0 && (
        <TermTree
          label="Messages"
          roots={mailbox}
          actions={({ label }) => <OriginButton product={{ kind: 'message', pid, position: Number(label) - 1 }} />}
        />
      )}
    </Section>
  );
}
