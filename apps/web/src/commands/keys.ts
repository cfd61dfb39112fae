import { usePage } from '../store/page.ts';
import { useSession } from '../store/session.ts';
import { allCommands } from './commands.ts';

const isMac = /Mac|iPhone|iPad/.test(navigator.platform);

/** Shift changes the character of these keys, so they go by their place on the keyboard. */
const KEY_BY_CODE: Record<string, string> = { Semicolon: ';', Quote: "'", Backquote: '`' };

function matches(event: KeyboardEvent, binding: string): boolean {
  const parts = binding.replace('Mod', isMac ? 'Meta' : 'Ctrl').split('+');
  return (
    parts.at(-1) === (KEY_BY_CODE[event.code] ?? event.key?.toUpperCase()) &&
    parts.includes('Ctrl') === event.ctrlKey &&
    parts.includes('Meta') === event.metaKey &&
    parts.includes('Shift') === event.shiftKey &&
    !event.altKey
  );
}

export const describeKeys = (binding: string): string =>
  isMac ? binding.replace('Mod+', '⌘').replace('Shift+', '⇧').replace('Ctrl+', '⌃') : binding.replace('Mod', 'Ctrl');

export function listenForKeys(): void {
  addEventListener(
    'keydown',
    (event) => {
      if (!event.ctrlKey && !event.metaKey && !/^F\d/.test(event.key)) return;
      const command = allCommands().find(({ keys }) => keys?.some((binding) => matches(event, binding)));
      if (command === undefined) return;
      // One F5 too many must not reload the page and lose the session.
      if (command.disabled && useSession.getState().modules.length === 0) return;
      event.preventDefault();
      event.stopPropagation();
      if (!command.disabled && usePage.getState().dialog === undefined) command.run?.();
    },
    { capture: true },
  );
}
