import type { ShellView } from '@beamscope/session';
import { type KeyboardEvent, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { interruptShell, runInIex, SHELL_INPUT_ID, sendToShell } from '../../actions/shell.ts';
import { useHistory } from '../../controls/use-history.ts';
import { usePage } from '../../store/page.ts';
import { useSession } from '../../store/session.ts';
import { commandsIn, hasElixirPrompt } from './complete.ts';

export function ShellInput({ id, shell }: { id: number; shell: ShellView | undefined }) {
  const [text, setText] = useState('');
  const input = useRef<HTMLTextAreaElement>(null);
  const language = shell?.reading === 'expression' ? 'erlang' : (shell?.language ?? 'erlang');
  const history = useHistory(language === 'elixir' ? 'iexHistory' : 'shellHistory');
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
    const isSent = event.key === 'Enter' && !event.shiftKey;
    const isForIex = language === 'erlang' && !takesLines && hasElixirPrompt(text) && useSession.getState().hasElixir;
    // With Ctrl, the text goes as it is, however unfinished it looks.
    const commands = !isSent
      ? undefined
      : takesLines || event.ctrlKey || event.metaKey
        ? [text]
        : commandsIn(text, isForIex ? 'elixir' : language);
    if (commands) {
      if (isForIex) void runInIex(commands);
      for (const command of isForIex ? [] : commands) {
        history.add(command);
        sendToShell(id, command);
      }
      setText('');
      input.current?.scrollIntoView({ block: 'nearest' });
    } else if (isAtEdge && !event.shiftKey) setText(history.move(event.key === 'ArrowUp' ? 'back' : 'forward', text));
    else if (event.key === 'c' && event.ctrlKey && selectionStart === selectionEnd && getSelection()?.isCollapsed) {
      if (shell?.reading === 'command') setText('');
      void interruptShell();
    } else if (event.key !== 'Enter' || text !== '') return;
    event.preventDefault();
  }

  const isUnfinished = text.endsWith('\n') && !takesLines && commandsIn(text, language) === undefined;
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
      {isUnfinished && (
        <span className="shell-hint">
          {language === 'erlang' ? 'End with a full stop to run it' : 'Close it to run it, or press Ctrl+Enter'}
        </span>
      )}
    </div>
  );
}
