import type { ShellView } from '@beamscope/session';
import { type KeyboardEvent, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { interruptShell, SHELL_INPUT_ID, sendToShell } from '../../actions/shell.ts';
import { useHistory } from '../../controls/use-history.ts';
import { usePage } from '../../store/page.ts';
import { endsWithFullStop } from './complete.ts';

export function ShellInput({ id, shell }: { id: number; shell: ShellView | undefined }) {
  const [text, setText] = useState('');
  const input = useRef<HTMLTextAreaElement>(null);
  const history = useHistory('shellHistory');
  const draft = usePage((state) => state.shellDraft);
  const takesLines = shell?.reading === 'line';

  useEffect(() => draft && setText(draft.text), [draft]);
  useLayoutEffect(() => {
    if (draft?.text !== text) return;
    input.current?.focus();
    input.current?.setSelectionRange(draft.caret, draft.caret);
    usePage.setState({ shellDraft: undefined });
  }, [draft, text]);

  function onKeyDown(event: KeyboardEvent<HTMLTextAreaElement>): void {
    if (event.nativeEvent.isComposing) return;
    const { selectionStart, selectionEnd } = event.currentTarget;
    const isAtEdge = {
      ArrowUp: !text.slice(0, selectionStart).includes('\n'),
      ArrowDown: !text.slice(selectionEnd).includes('\n'),
    }[event.key];
    if (event.key === 'Enter' && !event.shiftKey && (takesLines || endsWithFullStop(text))) {
      history.add(text);
      sendToShell(id, text);
      setText('');
      input.current?.scrollIntoView({ block: 'nearest' });
    } else if (isAtEdge && !event.shiftKey) setText(history.move(event.key === 'ArrowUp' ? 'back' : 'forward', text));
    else if (event.key === 'c' && event.ctrlKey && selectionStart === selectionEnd && getSelection()?.isCollapsed) {
      if (shell?.reading === 'command') setText('');
      void interruptShell();
    } else if (event.key !== 'Enter' || text !== '') return;
    event.preventDefault();
  }

  const lacksFullStop = text.endsWith('\n') && !takesLines && !endsWithFullStop(text);
  return (
    <div className="shell-input">
      <span className="output-prompt">{shell?.reading ? shell.prompt : ''}</span>
      <textarea
        ref={input}
        id={SHELL_INPUT_ID}
        aria-label="Shell input"
        rows={text.split('\n').length}
        autoCapitalize="off"
        autoComplete="off"
        spellCheck={false}
        value={text}
        onChange={({ target }) => setText(target.value)}
        onKeyDown={onKeyDown}
      />
      {lacksFullStop && <span className="shell-hint">End with a full stop to run it</span>}
    </div>
  );
}
