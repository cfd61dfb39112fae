import type { Outcome, Problem } from './common.ts';

export type Language = 'erlang' | 'elixir';

export interface InputFile {
  /** With its folders, if it is part of a project. */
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
  readonly language: Language;
  /** Neither OTP's nor a dependency's. */
  readonly isOwn: boolean;
  /** A module that is not debugged still runs. */
  readonly debugged: boolean;
  readonly whyNotDebuggable: Problem | undefined;
  readonly exports: readonly FunctionName[];
  /** Its source, if that is among the session's files. */
  readonly file: string | undefined;
  /** Whether it has EUnit tests, in itself or in `MODULE_tests`. */
  readonly hasTests: boolean;
  /** Changes whenever the module's code or source does. */
  readonly revision: number;
}

/** One of the user's text files. */
export interface FileView {
  readonly name: string;
  /** Whether it has a draft. */
  readonly edited: boolean;
  /** Whether some module was compiled from it. */
  readonly hasModules: boolean;
  /** Changes whenever it is opened or compiled. */
  readonly revision: number;
}

/** The text of a file as the user has edited or created it, until it is compiled. */
export interface Draft {
  readonly name: string;
  readonly text: string;
}

/** Overrides the rule that the user's own modules are debugged, and no others. */
export interface DebugChoice {
  readonly module: string;
  readonly debugged: boolean;
}

export interface Diagnostic {
  readonly file: string;
  /** Both count from 1, and are 0 where the compiler gave none. */
  readonly line: number;
  readonly column: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
}

export interface Progress {
  /** Such as "Compiling fact.erl". */
  readonly task: string;
  readonly done: number;
  readonly total: number;
  readonly canBeCancelled: boolean;
}

export interface CodeState {
  /** The user's own modules, and any others that are debugged. */
  readonly modules: readonly ModuleView[];
  readonly files: readonly FileView[];
  /** From the last time that each file was compiled. */
  readonly diagnostics: readonly Diagnostic[];
  readonly progress: Progress | undefined;
  /** Whether this build has Elixir for the release that runs. */
  readonly hasElixir: boolean;
}

export interface ModuleSource {
  readonly language: Language;
  /** Printed back from the debug information, unless the file is there and matches. */
  readonly reconstructed: string | undefined;
  /** Set if `reconstructed` is the disassembly, in which a process stops by instruction. */
  readonly whyDisassembled?: Problem;
  readonly file: SourceFile | undefined;
  readonly executableLines: readonly number[];
  /** Added to a line of this file, it gives the `line` of a breakpoint there. It is 0 but for an included file. */
  readonly lineBase: number;
  /** The other debugged modules that were compiled from the same file. */
  readonly neighbours: readonly ModuleLines[];
  /** The files that it includes and that define functions. */
  readonly includedFiles: readonly string[];
}

export interface ModuleLines {
  readonly module: string;
  readonly executableLines: readonly number[];
}

export interface SourceChoice {
  /** Its path or its name. */
  readonly includedFile?: string;
  /** The version before the latest, which a process may still run. */
  readonly isOld?: boolean;
}

export interface SourceFile {
  readonly name: string;
  readonly text: string;
  /** OTP's own sources are not. */
  readonly isEditable: boolean;
  /** The first line at which the text is not what the module was compiled from. */
  readonly differsAt: number | undefined;
}

export interface FileText {
  /** As it was last opened or compiled. A file that has just been created has none. */
  readonly saved: string | undefined;
  readonly draft: string | undefined;
}

export interface OpenedFiles {
  /** Set if the node was first restarted on a later release, which this file needs. */
  readonly switchedFor?: string;
  /** Without those of dependencies. */
  readonly modules: readonly string[];
  /** The sources that did not compile. */
  readonly failed: readonly string[];
  readonly problems: readonly Problem[];
}

export interface Compiled {
  /** The modules that were loaded. If it failed there are none, and the old ones stay. */
  readonly modules: readonly string[];
  readonly hasFailed: boolean;
  /** Errors in the source are among the state's `diagnostics` instead. */
  readonly problems: readonly Problem[];
}

export interface ModuleGroup {
  readonly name: string;
  readonly kind: 'own' | 'dependency' | 'otp';
  readonly modules: readonly { readonly name: string; readonly whyNotDebuggable: Problem | undefined }[];
}

export type InsideView =
  'chunks' | 'exports' | 'literals' | 'preprocessed' | 'expanded' | 'core' | 'assembly' | 'disassembly';

export interface Listing {
  readonly text: string;
  /** For each of its lines, the line of the module's source that it came from, or 0. */
  readonly sourceLines: readonly number[];
}

export interface CodeApi {
  /** Takes single files, the files of a folder with their paths, archives and escripts. */
  openFiles(files: readonly InputFile[]): Promise<OpenedFiles>;
  /** Of any module in the code path. */
  source(module: string, choice?: SourceChoice): Promise<Outcome<ModuleSource>>;
  inside(module: string, view: InsideView): Promise<Outcome<Listing>>;
  /** Every module in the code path, by application. */
  catalogue(): Promise<readonly ModuleGroup[]>;
  /** Makes modules of the code path debugged, and tells why for each that cannot be. */
  debugModules(modules: readonly string[]): Promise<readonly Problem[]>;
  /** Their breakpoints go too. */
  stopDebugging(modules: readonly string[]): Promise<void>;

  /** Gives the name that it got. It is a draft until it is compiled. */
  createFile(name: string): Outcome<string>;
  fileText(name: string): FileText | undefined;
  /** Without a text, it drops the draft. */
  editFile(name: string, text: string | undefined): void;
  /** Compiles a source, or those that include a header, with the drafts that they use, and loads the result. */
  compileFile(name: string): Promise<Compiled>;
  cancelCompiling(): void;
  /** Compiles what a module's EUnit tests need, so that `eunit:test/1` finds them. */
  prepareTests(module: string): Promise<Compiled>;
  /** With the user's edits. */
  exportFile(name: string): InputFile | undefined;
  exportBeam(module: string): Promise<Outcome<InputFile>>;
}
