import type { Language, ShellView } from '@beamscope/session';
import { showWindow } from '../layout/windows.ts';
import { session } from '../session/client.ts';
import { usePage } from '../store/page.ts';
import { selectShell, useSession } from '../store/session.ts';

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
function fillShell(text: string, caret = text.length): void {
  showWindow('shell');
  usePage.setState({ shellDraft: { text, caret } });
}

export function focusShell(): void {
  showWindow('shell');
  requestAnimationFrame(() => document.getElementById(SHELL_INPUT_ID)?.focus());
}

const shellInView = (): ShellView | undefined => selectShell(usePage.getState().shell)(useSession.getState());

/** On the node of the shell that is in view. */
export async function startShell(language?: Language): Promise<void> {
  usePage.setState({ shell: await session().startShell(language, shellInView()?.node) });
  focusShell();
}

/** Brings a shell of that language into view, and starts one if none is free. */
async function chooseShell(language: Language, mustBeFree: boolean): Promise<number> {
  const { shells } = useSession.getState();
  const fits = (shell: ShellView | undefined) =>
    shell?.language === language &&
    !shell.remote &&
    (!mustBeFree || shell.reading === 'command' || shell.evaluator === undefined);
  const shell = [shellInView(), ...shells].find(fits)?.id ?? (await session().startShell(language));
  usePage.setState({ shell });
  showWindow('shell');
  return shell;
}

export async function runInIex(commands: readonly string[]): Promise<void> {
  const shell = await chooseShell('elixir', false);
  for (const command of commands) sendToShell(shell, command);
  focusShell();
}

/** As `fillShell`, in a shell that speaks the language. */
export async function offerInShell(language: Language, text: string, caret?: number): Promise<void> {
  await chooseShell(language, false);
  fillShell(text, caret);
}

export async function runInShell(language: Language, text: string): Promise<void> {
  sendToShell(await chooseShell(language, true), text);
}

export const interruptShell = (): Promise<void> => session().interrupt(shellInView()?.id ?? 1);
