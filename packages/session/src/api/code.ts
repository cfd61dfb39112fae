import type { Outcome, Problem } from './common.ts';

export interface InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface FunctionName {
  /** As it is written in Erlang, with quotes if it needs them. */
  readonly name: string;
  readonly arity: number;
}

export interface ModuleView {
  readonly name: string;
  /** As it is written in Erlang. */
  readonly quotedName: string;
  /** A module that is not debugged still runs. */
  readonly debugged: boolean;
  readonly exports: readonly FunctionName[];
  /** Changes whenever the module's code or source does. */
  readonly revision: number;
}

export interface ModuleSource {
  /** Printed back from the abstract code. */
  readonly reconstructed: string;
  readonly file: SourceFile | undefined;
  readonly executableLines: readonly number[];
}

export interface SourceFile {
  readonly name: string;
  readonly text: string;
  /** The first line at which the text is not what the module was compiled from. */
  readonly differsAt: number | undefined;
}

export interface OpenedFiles {
  /** Set if the node was first restarted on a later release, which this file needs. */
  readonly switchedFor?: string;
  readonly modules: readonly string[];
  readonly problems: readonly Problem[];
}

export interface CodeApi {
  openFiles(files: readonly InputFile[]): Promise<OpenedFiles>;
  source(module: string): Outcome<ModuleSource>;
}
