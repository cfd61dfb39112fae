import type { CatchpointSetting } from './breakpoints.ts';
import type { InputFile } from './code.ts';
import type { Problem } from './common.ts';

/** Which frames are kept: those of tail calls too, only the others, or none. */
export type StackSetting = 'all' | 'no_tail' | 'false';

export type AttachEvent = 'init' | 'break' | 'exit';

/** The options that change a run. `int` reads and sets the first two as well. */
export interface DebuggerSettings {
  /** What a process starts with. */
  readonly stack: StackSetting;
  readonly autoAttach: AttachEvent[];
  /** Whether the Trace area shows. A process is then traced from its first stop on. */
  readonly trace: boolean;
}

/** What a restart keeps of the debugger, beside the breakpoints on lines. */
export interface DebuggingSetup {
  readonly catchpoints: CatchpointSetting[];
  readonly settings: DebuggerSettings;
}

/** A part of the Attach Process window. */
export type Area = 'buttons' | 'evaluator' | 'bindings' | 'watches' | 'stack' | 'mailbox';

/** The options that change only what is shown. */
export interface SessionOptions {
  /** Whether printable lists show as strings. */
  readonly strings: boolean;
  readonly hiddenAreas?: Area[];
  /** Unless it is false, a stop opens a window. */
  readonly attachesOnBreak?: boolean;
  /** How many frames Back Trace prints, if not 100. */
  readonly backTraceSize?: number;
  readonly watches?: string[];
}

export interface SettingsApi {
  configure(changes: Partial<DebuggerSettings>): Promise<void>;
  /** A `.state` file, which OTP's Debugger can load too. */
  saveSettings(): Uint8Array;
  /** Takes a `.state` file of ours or of OTP's, and tells what of it could not be used. */
  loadSettings(file: InputFile): Promise<readonly Problem[]>;
}
