import type { Language } from './code.ts';
import type { PidText } from './common.ts';

export interface ShellView {
  /** Counts from 1. */
  readonly id: number;
  readonly node: number;
  /** Set if it evaluates on a real node, and not on its own. */
  readonly remote: string | undefined;
  /** Elixir's shell is IEx. */
  readonly language: Language;
  /** What is being read: the shell's next command, an expression or a line for a program, or nothing. */
  readonly reading: 'command' | 'expression' | 'line' | undefined;
  readonly prompt: string;
  /** The process that runs the current command. */
  readonly evaluator: PidText | undefined;
  /** Input that nothing has read yet. */
  readonly typedAhead: readonly string[];
}

export interface OutputPiece {
  /** Rises through a run. */
  readonly id: number;
  /** `undefined` for what the node writes outside any shell, such as log events. */
  readonly shell: number | undefined;
  readonly kind: 'text' | 'prompt' | 'input' | 'error' | 'notice' | 'log';
  readonly text: string;
}

export interface ShellApi {
  /** Gives the new shell's id. Without a node, it is on the oldest. */
  startShell(language?: Language, node?: number): Promise<number>;
  sendToShell(shell: number, text: string): Promise<void>;
  interrupt(shell: number): Promise<void>;
}
