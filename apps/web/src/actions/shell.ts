import { showWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';

export const SHELL_INPUT_ID = 'shell-input';

let earlier: Promise<unknown> = Promise.resolve();

/** A command that is typed while files are being read must not overtake them. */
export function holdInputUntil(filesAreRead: Promise<unknown>): void {
  earlier = Promise.all([earlier, filesAreRead]);
}

export function sendToShell(shell: number, text: string): void {
  earlier = earlier.then(() => void session().sendToShell(shell, text));
}

/** Puts text in the shell's input, ready to be run. */
export function fillShell(text: string, caret = text.length): void {
  showWindow('shell');
  usePage.setState({ shellDraft: { text, caret } });
}

export function focusShell(): void {
  showWindow('shell');
  requestAnimationFrame(() => document.getElementById(SHELL_INPUT_ID)?.focus());
}

export async function startShell(): Promise<void> {
  usePage.setState({ shell: await session().startShell() });
  focusShell();
}

export const interruptShell = (): Promise<void> => session().interrupt(usePage.getState().shell);
