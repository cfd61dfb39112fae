import type { BeamFile } from '@beamscope/beam';
import { areSameBytes, NIL, type Term } from '@beamscope/term';
import { checkDebugInfo, type DebugInfoRefusal, debugInfoIn } from './debug-info.ts';
import { withStatements } from './elixir/statements.ts';
import { Listing } from './instructions/listing.ts';
import { MalformedForm } from './syntax/forms.ts';
import { lowerModule, type ModuleTree } from './syntax/lower-module.ts';

export type Language = 'erlang' | 'elixir';

/** Why a module cannot be debugged. `unsupported`: its abstract code has something that we cannot run. */
export type Undebuggable = DebugInfoRefusal | { readonly kind: 'unsupported'; readonly message: string };

/**
 * A module's file with its abstract code. It belongs to no node and never changes, so runs share it.
 * Decoding and lowering are most of the cost of debugging a module, and wait until something needs them.
 */
export class Program {
  private lowered: { readonly tree: ModuleTree; readonly refusal?: Undebuggable } | undefined;

  private constructor(
    readonly file: BeamFile,
    readonly language: Language,
    private readonly translated?: Term,
    private readonly source?: string,
    /** Set if it is debugged by instruction. */
    readonly listing?: Listing,
  ) {}

  static of(file: BeamFile): Program | DebugInfoRefusal {
    return checkDebugInfo(file.chunks) ?? new Program(file, 'erlang');
  }

  /** With the abstract code that Elixir's backend gave. The source tells which lines its literals are on. */
  static fromElixir(file: BeamFile, forms: Term, source?: string): Program {
    return new Program(file, 'elixir', forms, source);
  }

  /** For a module whose abstract code is missing or unusable. Throws a `BeamFileError` for damaged code. */
  static byInstruction(file: BeamFile): Program {
    const listing = new Listing(file);
    const program = new Program(file, 'erlang', NIL, undefined, listing);
    program.lowered = { tree: listing.tree };
    return program;
  }

  /** Decoded afresh each time, since it takes far more memory than the tree. `[]` if the chunk proves damaged. */
  forms(): Term {
    const info = this.debugInfo();
    return info.kind === 'abstractCode' ? info.forms : NIL;
  }

  /** Without functions if there is a `refusal`, so the module then runs compiled. */
  get tree(): ModuleTree {
    return this.lower().tree;
  }

  get refusal(): Undebuggable | undefined {
    return this.lower().refusal;
  }

  /** Whether `tree` costs nothing. It depends on what has been looked at, so no run may depend on it. */
  get isLowered(): boolean {
    return this.lowered !== undefined;
  }

  /** Whether a file is this code again. A loader may have stripped it. */
  isCodeOf({ md5, chunks }: BeamFile): boolean {
    const debugInfo = chunks.get('Dbgi');
    return (
      areSameBytes(md5, this.file.md5) &&
      (debugInfo === undefined || areSameBytes(debugInfo, this.file.chunks.get('Dbgi') ?? new Uint8Array()))
    );
  }

  private debugInfo() {
    return this.translated === undefined
      ? debugInfoIn(this.file.chunks)
      : ({ kind: 'abstractCode', forms: this.translated } as const);
  }

  private lower(): NonNullable<Program['lowered']> {
    if (this.lowered !== undefined) return this.lowered;
    const { name } = this.file;
    const info = this.debugInfo();
    const refused = (refusal: Undebuggable) => ({ tree: lowerModule(name, NIL), refusal });
    try {
      this.lowered =
        info.kind === 'abstractCode'
          ? {
              tree: lowerModule(
                name,
                this.language === 'elixir' ? withStatements(info.forms, this.source) : info.forms,
              ),
            }
          : refused(info);
    } catch (error) {
      if (!(error instanceof MalformedForm)) throw error;
      this.lowered = refused({ kind: 'unsupported', message: error.message });
    }
    return this.lowered;
  }
}
