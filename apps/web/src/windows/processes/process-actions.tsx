import type { PidText, Problem } from '@beamscope/session';
import { Activity, Bug, CornerUpLeft, Send, Skull } from 'lucide-react';
import { type FormEvent, useState } from 'react';
import { showProcess } from '../../layout/windows.ts';
import { session } from '../../session/client.ts';
import { goToOrigin } from '../../time/actions.ts';
import { Refusal } from '../observe/controls.tsx';
import { traceProcess } from '../trace/actions.ts';

export function ProcessActions({ pid }: { pid: PidText }) {
  const [isSending, setSending] = useState(false);
  return (
    <>
      <div className="process-actions">
        <button type="button" className="button quiet" title="Open it in the debugger" onClick={() => showProcess(pid)}>
          <Bug /> Attach
        </button>
        <button type="button" className="button quiet" onClick={() => traceProcess(pid)}>
          <Activity /> Trace
        </button>
        <button type="button" className="button quiet" aria-pressed={isSending} onClick={() => setSending(!isSending)}>
          <Send /> Send Message
        </button>
        <button
          type="button"
          className="button quiet"
          title="Go back to where it was spawned"
          onClick={() => goToOrigin({ kind: 'process', pid })}
        >
          <CornerUpLeft /> Go to Spawn
        </button>
        <button type="button" className="button quiet danger" onClick={() => session().kill(pid)}>
          <Skull /> Kill
        </button>
      </div>
      {isSending && <MessageForm pid={pid} />}
    </>
  );
}

function MessageForm({ pid }: { pid: PidText }) {
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<Problem>();
  async function send(event: FormEvent): Promise<void> {
    event.preventDefault();
    const refusal = await session().sendMessage(pid, text);
    setProblem(refusal);
    if (refusal === undefined) setText('');
  }
  return (
    <>
      <form className="process-message" onSubmit={send}>
        <input
          // biome-ignore lint/a11y/noAutofocus: the user has just asked for this field.
          autoFocus
          className="input code"
          aria-label="Message"
          aria-invalid={problem !== undefined}
          placeholder="An Erlang expression"
          spellCheck={false}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        <button type="submit" className="button primary" disabled={text.trim() === ''}>
          Send
        </button>
      </form>
      {problem && <Refusal problem={problem} />}
    </>
  );
}
